import { definePreset, type PresetDefinition } from "@svyineq/core";
import { GROUP_STATISTICS, grid, limitsBetween, list } from "./tables.ts";

export const summary = definePreset({
  name: "summary",
  summary: "What is given when no measure is named",
  measures: [
    "mean",
    "median",
    "gini",
    "income_share(of=quantile, to=0.4)",
    "income_share(of=quantile, from=0.9)",
    "population_share(of=median, from=0.5, to=2)",
    "poverty_rate",
  ],
});

function quantileGroups(name: string, group: string, count: number): PresetDefinition {
  const cuts = Array.from({ length: count - 1 }, (_, k) => (k + 1) / count);
  const limits = limitsBetween("quantile", cuts);
  const groups = Object.fromEntries(limits.map((own, k) => [`${group} ${k + 1}`, own]));
  const cutoffs = new Map(cuts.map((p, k) => [limits[k], `quantile(p=${p})`]));
  const { "Population share": _fixed, ...statistics } = GROUP_STATISTICS;
  const [bottom, middle, top] = [limits[0], "of=quantile, from=0.4, to=0.6", limits[count - 1]].map(statistics.Mean);
  return definePreset({
    name,
    summary: `Cut-offs, income shares and means of the ${count} ${group.toLowerCase()} groups, with the gaps and differentials of Beach (2021)`,
    tables: [
      grid(`${group} groups`, "Group", groups, { "Upper cut-off": (own) => cutoffs.get(own) ?? null, ...statistics }),
      grid(
        "Distances between group means; the middle is the middle fifth",
        "Groups",
        { "Middle and bottom": [middle, bottom], "Top and middle": [top, middle], "Top and bottom": [top, bottom] },
        { Gap: (means) => means.join(" - "), Differential: (means) => means.join(" / ") },
      ),
    ],
  });
}

export const deciles = quantileGroups("deciles", "Decile", 10);
export const quintiles = quantileGroups("quintiles", "Quintile", 5);

export const EU_INDICATORS = list("Income poverty and inequality", {
  "Median income": "median",
  "At-risk-of-poverty threshold": "poverty_line",
  "At-risk-of-poverty rate": "poverty_rate",
  "Rate at 40% of the median": "poverty_rate(line=0.4)",
  "Rate at 50% of the median": "poverty_rate(line=0.5)",
  "Rate at 70% of the median": "poverty_rate(line=0.7)",
  "Median income of the poor": "poor_median",
  "Relative median poverty gap": "median_poverty_gap",
  "S80/S20": "qsr",
  Gini: "gini",
});

export const euSilc = definePreset({
  name: "eu-silc",
  summary: "The EU's indicators of income poverty and inequality",
  tables: [EU_INDICATORS],
});
