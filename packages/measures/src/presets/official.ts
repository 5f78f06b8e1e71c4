// The indicators that official bodies publish. docs/recipes.md gives each one's income, weights and sources.
import { definePreset } from "@svyineq/core";
import { EU_INDICATORS } from "./standard.ts";
import { grid, list } from "./tables.ts";

const ratio = (high: number, low: number): string => `quantile(p=${high}) / quantile(p=${low})`;
const BOTTOM_40 = "group_mean(of=quantile, to=0.4)";

export const euSilcFull = definePreset({
  name: "eu-silc-full",
  summary:
    "eu-silc, with the rates before transfers and the indicators by age and sex; it reads the columns " +
    "before_transfers, before_pensions, age and female",
  tables: [
    EU_INDICATORS,
    list("Transfers and the old", {
      "Rate before social transfers, pensions kept": "poverty_rate(y=before_transfers, at=poverty_line)",
      "Rate before social transfers and pensions": "poverty_rate(y=before_pensions, at=poverty_line)",
      "Reduction of the rate by transfers": "1 - poverty_rate / poverty_rate(y=before_transfers, at=poverty_line)",
      "Relative median income ratio (65 and over)": 'median(where="age >= 65") / median(where="age < 65")',
    }),
    grid(
      "By age and sex",
      "Group",
      {
        "Under 18": "age < 18",
        "18 to 64": "age >= 18 and age < 65",
        "65 and over": "age >= 65",
        Women: "female == 1",
        Men: "female == 0",
      },
      {
        "At-risk-of-poverty rate": (rows) => `poverty_rate(where="${rows}")`,
        "Relative median gap": (rows) => `median_poverty_gap(where="${rows}")`,
        "Median income": (rows) => `median(where="${rows}")`,
      },
    ),
  ],
});

export const oecd = definePreset({
  name: "oecd",
  summary: "The OECD's indicators, for income over the square root of household size, with persons counted",
  tables: [
    list("Income and inequality", {
      Mean: "mean",
      Median: "median",
      Gini: "gini",
      "P90/P10": ratio(0.9, 0.1),
      "P90/P50": ratio(0.9, 0.5),
      "P50/P10": ratio(0.5, 0.1),
      "S80/S20": "qsr",
      Palma: "palma",
    }),
    grid(
      "Poverty",
      "Line",
      { "50% of the median": 0.5, "60% of the median": 0.6 },
      {
        Amount: (line) => `poverty_line(line=${line})`,
        Rate: (line) => `poverty_rate(line=${line})`,
        "Mean gap of the poor": (line) => `fgt(alpha=1, line=${line}) / poverty_rate(line=${line})`,
      },
    ),
  ],
});

export const lis = definePreset({
  name: "lis",
  summary: "The LIS Key Figures for the whole population, for clamped income over the square root of household size",
  tables: [
    list("Inequality and poverty", {
      Mean: "mean",
      Median: "median",
      Gini: "gini",
      "Atkinson, ε = 0.5": "atkinson(epsilon=0.5)",
      "Atkinson, ε = 1": "atkinson(epsilon=1)",
      "P90/P10": ratio(0.9, 0.1),
      "P90/P50": ratio(0.9, 0.5),
      "P80/P20": ratio(0.8, 0.2),
      "Poverty rate at 40% of the median": "poverty_rate(line=0.4)",
      "Poverty rate at 50% of the median": "poverty_rate(line=0.5)",
      "Poverty rate at 60% of the median": "poverty_rate(line=0.6)",
    }),
  ],
});

export const worldBank = definePreset({
  name: "world-bank",
  summary: "The World Bank's indicators, for income or consumption per person and day in 2021 PPP dollars",
  tables: [
    grid(
      "Poverty",
      "Line",
      {
        "$3.00 a day": "of=value, line=3",
        "$4.20 a day": "of=value, line=4.2",
        "$8.30 a day": "of=value, line=8.3",
        Societal: "at=max(3, 1.3 + 0.5 * median)",
      },
      {
        Rate: (line) => `poverty_rate(${line})`,
        Gap: (line) => `fgt(alpha=1, ${line})`,
        Severity: (line) => `fgt(alpha=2, ${line})`,
      },
    ),
    list("Prosperity and inequality", {
      Mean: "mean",
      Median: "median",
      "Mean of the bottom 40%": BOTTOM_40,
      "Societal poverty line": "poverty_line(at=max(3, 1.3 + 0.5 * median))",
      "Prosperity gap": "prosperity_gap",
      Gini: "gini",
    }),
  ],
});

const VENTILES = Array.from({ length: 19 }, (_, k) => 5 * (k + 1));

export const growth = definePreset({
  name: "growth",
  summary: "For compare --years: the growth of the bottom 40% (SDG 10.1.1), and the growth incidence curve",
  tables: [
    list("Shared prosperity", {
      "Mean of the bottom 40%": BOTTOM_40,
      "Mean of all": "mean",
      "The first relative to the second": "relative_mean(of=quantile, to=0.4)",
    }),
    list("Growth incidence", Object.fromEntries(VENTILES.map((rank) => [`P${rank}`, `quantile(p=${rank / 100})`]))),
  ],
});
