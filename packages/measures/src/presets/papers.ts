import { definePreset, type PresetTable } from "@svyineq/core";
import { GROUP_STATISTICS, groupTable, limitsBetween, list } from "./tables.ts";

const ORDINATES = [
  ...Array.from({ length: 19 }, (_, k) => (k + 1) / 20),
  0.96,
  0.97,
  0.98,
  0.99,
  0.995,
  0.997,
  0.998,
  0.999,
  1,
];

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
    {
      title: "Lorenz and polarization curves",
      stub: "p",
      columns: ["Lorenz curve", "Polarization curve"],
      rows: ORDINATES.map((p) => ({ label: p.toFixed(3), cells: [`lorenz(p=${p})`, `polarization_curve(p=${p})`] })),
    },
  ],
});

const [lower, middle, upper] = limitsBetween("median", [0.5, 2]);

export const beachDavidson = definePreset({
  name: "beach-davidson",
  summary: "Tables 1, 9, 10 and 11 of Beach and Davidson: groups cut at half and twice the median",
  tables: [
    groupTable(
      "Income groups, cut at 0.5 and 2 times the median",
      [
        { label: "Lower (L)", limits: lower, lead: "0.5 * median" },
        { label: "Middle (M)", limits: middle, lead: "median" },
        { label: "Upper (H)", limits: upper, lead: "2 * median" },
      ],
      GROUP_STATISTICS,
      "Cut-off or median",
    ),
    {
      title: "Polarization: people outside the middle, and their distance from it",
      stub: "Side",
      columns: ["Population share", "Income gap", "Compound polarization"],
      rows: [
        ["Lower (M − L)", "lower", `population_share(${lower})`],
        ["Upper (H − M)", "upper", `population_share(${upper})`],
        ["Both (H − L)", "both", `1 - population_share(${middle})`],
      ].map(([label, side, share]) => ({
        label,
        cells: [share, `income_gap(side=${side})`, `compound_polarization(side=${side})`],
      })),
    },
    list("The middle class", { "Compound measure (share × mean)": "compound_middle" }),
  ],
});

function classes(title: string, of: string, cuts: readonly number[]): PresetTable {
  const groups = limitsBetween(of, cuts).map((limits, k) => ({ label: ["Lower", "Middle", "Upper"][k], limits }));
  return groupTable(title, groups);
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
