import { defineMeasure, param } from "@svyineq/core";
import { againstLine, lineMeasure, lineParams, lineTitle } from "./lines.ts";

export const richness = defineMeasure({
  ...lineMeasure,
  name: "richness",
  title: (given) => `Richness (${lineTitle(given, 2)})`,
  summary: "Richness above a line; type=fgt with alpha=0 is the proportion who are rich",
  formula: "the mean over all of I(y > z) times 1 − (z/y)^α (chakravarty) or (1 − z/y)^α (fgt)",
  source: "Peichl, Schaefer and Scheicher (2010)",
  params: {
    type: param.choice(["chakravarty", "fgt"], { default: "chakravarty", description: "The form of the index" }),
    alpha: param.number({ min: 0, description: "Sensitivity to incomes far above the line" }),
    ...lineParams,
    line: {
      ...lineParams.line,
      description: "The multiple (2 if left out), the amount, or the column of each row's own amount",
    },
  },
  examples: ["alpha=2", "type=fgt, alpha=0.5, of=mean, line=1.5"],
  range: [0, 1],
  estimate(rows, { type, alpha, ...given }) {
    const [sample, line] = againstLine(rows, given, 2);
    if (type === "chakravarty") return sample.mean((y, z) => (y > z ? 1 - (z / y) ** alpha : 0), line);
    if (alpha === 0) return sample.cdf(line).subFrom(1);
    const excess = (y: number, z: number): number => (y > z ? (1 - z / y) ** alpha : 0);
    return alpha < 1 ? sample.across(line, (z) => sample.mean(excess, z)) : sample.mean(excess, line);
  },
});
