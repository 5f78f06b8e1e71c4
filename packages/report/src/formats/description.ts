// What `describe` prints.
import type { ColumnSummary, Description } from "@svyineq/core/internal";
import { degrees, fixed, plain, span } from "../text/digits.ts";
import { forLine, forLines, inParagraphs } from "../text/escape.ts";

type ClusterSummary = NonNullable<Description["clusters"]>;
type Range = ClusterSummary["rows_per_psu"];
type Line = readonly [label: string, value: string];

const range = ({ min, median, max }: Range): string =>
  span([min, max]) + (min < max ? `, median ${plain(median)}` : "");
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

function weightLines(weights: Description["weights"]): Line[] {
  return [
    ["Sum of weights", plain(weights.sum)],
    ["Positive weights", range(weights)],
    ["Their middle 98%", span([weights.p01, weights.p99])],
    ["Their middle half", span([weights.p25, weights.p75])],
    ["Kish effect", `${fixed(weights.kish, 2)} (as if ${fixed(weights.effective_n, 0)} rows of equal weight)`],
  ];
}

function replicateLines(replicates: NonNullable<Description["replicates"]>): Line[] {
  const center = replicates.center === "mean" ? "their mean" : "the estimate";
  return [
    ["Replicates", `${plain(replicates.count)}, around ${center}`],
    ["Scale", span(replicates.scale)],
    ["Their sums", `${span(replicates.relative_sum)} times that of the full weights`],
    ["Scale check", `${fixed(replicates.scale_check, 2)} (about 1 if the method fits)`],
  ];
}

const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

export function valuesOf({ min, max, examples, distinct = 0 }: ColumnSummary): string {
  // Not rounded: a code must be read as it stands.
  const exact = (value: number): string => String(Number(value.toPrecision(12)));
  if (min !== undefined && max !== undefined) return min === max ? exact(min) : `${exact(min)} to ${exact(max)}`;
  return cut([...(examples ?? []), ...(distinct > (examples?.length ?? 0) ? ["…"] : [])].join(", "), 40);
}

function columnLines(columns: readonly ColumnSummary[]): string[] {
  if (columns.length === 0) return [];
  const counted = (n: number | undefined): string => (n === undefined ? "" : fixed(n, 0));
  const cellsOf = (column: ColumnSummary): string[] =>
    [column.name, counted(column.missing), counted(column.distinct), valuesOf(column), column.label ?? ""].map(forLine);
  const header = ["Column", "Missing", "Distinct", "Values", columns.some(({ label }) => label) ? "Label" : ""];
  const rows = [header, ...columns.map(cellsOf)];
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 0));
  const padded = (cell: string, k: number): string =>
    k === 1 || k === 2 ? cell.padStart(widths[k]) : cell.padEnd(widths[k]);
  return rows.map((row) => row.map(padded).join("  ").trimEnd());
}

export function descriptionText(description: Description): string {
  const { file, design, rows, implicates, df, clusters, weights, replicates, columns = [], warnings } = description;
  const sample: Line[] = [
    ...unlessZero("Implicates", implicates ?? 0),
    [implicates ? "Rows in the first" : "Rows", plain(rows)],
    ...(clusters ? clusterLines(clusters) : []),
    ["Degrees of freedom", degrees(df)],
  ];
  const blocks = [sample, weightLines(weights), replicates ? replicateLines(replicates) : []];
  const width = Math.max(...blocks.flat().map(([label]) => label.length));
  return inParagraphs(
    [
      [`${file}: ${design}`],
      ...blocks.map((lines) => lines.map(([label, value]) => `${label.padEnd(width)}  ${value}`)),
      columnLines(columns),
      warnings.length > 0 ? warnings.map((warning) => `Warning: ${warning}`) : ["Nothing looks wrong."],
    ].map(forLines),
  );
}
