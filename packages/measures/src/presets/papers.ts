import { definePreset, type PresetTable } from "@svyineq/core";
import { GROUP_STATISTICS, grid, limitsBetween, list } from "./tables.ts";

const TOP_ORDINATES = [0.96, 0.97, 0.98, 0.99, 0.995, 0.997, 0.998, 0.999, 1];
const ORDINATES = [...Array.from({ length: 19 }, (_, k) => (k + 1) / 20), ...TOP_ORDINATES];

export const kovacevicBinder = definePreset({
  name: "kovacevic-binder",
  summary: "Table 1 of Kovačević and Binder: seven measures, and the Lorenz and polarization curves",
  tables: [
    list("Measures of income inequality", {
      Mean: "mean",
      Median: "median",
      "CV²": "cv2",
      CV: "cv",
      Gini: "gini",
      Exponential: "exponential",
      "Polarization index": "polarization",
    }),
    grid("Lorenz and polarization curves", "p", Object.fromEntries(ORDINATES.map((p) => [p.toFixed(3), p])), {
      "Lorenz curve": (p) => `lorenz(p=${p})`,
      "Polarization curve": (p) => `polarization_curve(p=${p})`,
    }),
  ],
});

const [lower, middle, upper] = limitsBetween("median", [0.5, 2]);
const CUTOFFS = { [lower]: "0.5 * median", [middle]: "median", [upper]: "2 * median" };

export const beachDavidson = definePreset({
  name: "beach-davidson",
  summary: "Tables 1, 9, 10 and 11 of Beach and Davidson: groups cut at half and twice the median",
  tables: [
    grid(
      "Income groups, cut at 0.5 and 2 times the median",
      "Group",
      { "Lower (L)": lower, "Middle (M)": middle, "Upper (H)": upper },
      { "Cut-off or median": (limits) => CUTOFFS[limits], ...GROUP_STATISTICS },
    ),
    grid(
      "Polarization: people outside the middle, and their distance from it",
      "Side",
      {
        "Lower (M − L)": { side: "lower", share: `population_share(${lower})` },
        "Upper (H − M)": { side: "upper", share: `population_share(${upper})` },
        "Both (H − L)": { side: "both", share: `1 - population_share(${middle})` },
      },
      {
        "Population share": ({ share }) => share,
        "Income gap": ({ side }) => `income_gap(side=${side})`,
        "Compound polarization": ({ side }) => `compound_polarization(side=${side})`,
      },
    ),
    list("The middle class", { "Compound measure (share × mean)": "compound_middle" }),
  ],
});

function classes(title: string, of: string, cuts: readonly number[]): PresetTable {
  const [Lower, Middle, Upper] = limitsBetween(of, cuts);
  return grid(title, "Group", { Lower, Middle, Upper }, GROUP_STATISTICS);
}

export const middleClass = definePreset({
  name: "middle-class",
  summary: "Davidson's three definitions of the middle class: by the median, by the mean and by quantiles",
  tables: [
    classes("Middle class: 0.5 to 1.5 times the median", "median", [0.5, 1.5]),
    classes("Middle class: 0.4 to 1.6 times the mean", "mean", [0.4, 1.6]),
    classes("Middle class: the middle 60%", "quantile", [0.2, 0.8]),
  ],
});

export const karolySchroeder = definePreset({
  name: "karoly-schroeder",
  summary: "The six indices of Karoly and Schröder",
  tables: [
    list("Inequality indices", {
      "Atkinson, ε = 1": "atkinson(epsilon=1)",
      "Atkinson, ε = 2": "atkinson(epsilon=2)",
      "Mean log deviation": "mld",
      Theil: "theil",
      "Variance of logs": "log_variance(bessel=true)",
      "Coefficient of variation": "cv(bessel=true)",
    }),
  ],
});
