import { degrees, fixed, forLine, plain } from "@svyineq/report";
import type { ClusterSummary, Range } from "./clusters.ts";
import type { ReplicateSummary } from "./replicates.ts";
import type { Description } from "./survey.ts";
import type { WeightSummary } from "./weights.ts";

type Line = readonly [label: string, value: string];

const span = (low: number, high: number): string =>
  plain(low) === plain(high) ? plain(low) : `${plain(low)} to ${plain(high)}`;
const range = ({ min, median, max }: Range): string => span(min, max) + (min < max ? `, median ${plain(median)}` : "");
const unlessZero = (label: string, value: number): Line[] => (value > 0 ? [[label, plain(value)]] : []);

function clusterLines(clusters: ClusterSummary): Line[] {
  return [
    ["Strata", plain(clusters.strata)],
    ...unlessZero("Certainty strata", clusters.certainty_strata),
    ["PSUs", plain(clusters.psus)],
    ["PSUs in a stratum", range(clusters.psus_per_stratum)],
    ["Rows in a PSU", range(clusters.rows_per_psu)],
  ];
}

function weightLines(weights: WeightSummary): Line[] {
  return [
    ["Sum of weights", plain(weights.sum)],
    ["Positive weights", range(weights)],
    ["Their middle 98%", span(weights.p01, weights.p99)],
    ["Their middle half", span(weights.p25, weights.p75)],
    ["Kish effect", `${fixed(weights.kish, 2)} (as if ${fixed(weights.effective_n, 0)} rows of equal weight)`],
  ];
}

function replicateLines(replicates: ReplicateSummary): Line[] {
  return [
    [
      "Replicates",
      `${plain(replicates.count)}, around ${replicates.center === "mean" ? "their mean" : "the estimate"}`,
    ],
    ["Scale", span(...replicates.scale)],
    ["Their sums", `${span(...replicates.relative_sum)} times that of the full weights`],
    ["Scale check", `${fixed(replicates.scale_check, 2)} (about 1 if the method fits)`],
  ];
}

export function descriptionText(description: Description): string {
  const { file, design, rows, implicates, df, clusters, weights, replicates, warnings } = description;
  const sample: Line[] = [
    ...unlessZero("Implicates", implicates ?? 0),
    [implicates ? "Rows in the first" : "Rows", plain(rows)],
    ...(clusters ? clusterLines(clusters) : []),
    ["Degrees of freedom", degrees(df)],
  ];
  const blocks = [sample, weightLines(weights), replicates ? replicateLines(replicates) : []];
  const width = Math.max(...blocks.flat().map(([label]) => label.length));
  const paragraphs = [
    [`${file}: ${design}`],
    ...blocks.map((lines) => lines.map(([label, value]) => `${label.padEnd(width)}  ${value}`)),
    warnings.length > 0 ? warnings.map((warning) => `Warning: ${warning}`) : ["Nothing looks wrong."],
  ];
  return `${paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(forLine).join("\n"))
    .join("\n\n")}\n`;
}
