// The two files of "svyineq replicates": the weights, and the design file that reads them.
import type { ColumnSource } from "@svyineq/core";
import { count, type ResolvedDesign } from "@svyineq/core/internal";
import type { Release } from "@svyineq/designs/internal";
import { csvChunks, forCsv } from "@svyineq/report";
import { Document, visit } from "yaml";

export const FULL_WEIGHT = "full_weight";
export const REPLICATE_PREFIX = "rep_";

/** The rows keep the order of the data, so that the columns can also be pasted beside them. */
export function weightsCsv(data: ColumnSource, ids: readonly string[], { parts, scales }: Release): Generator<string> {
  const labels = ids.map((column) => data.labels(column));
  const next = parts.map(() => 0);
  const names = [...ids, FULL_WEIGHT, ...scales.map((_, r) => REPLICATE_PREFIX + (r + 1))];
  return csvChunks(names, data.rows, (row) => {
    let line = labels.map(({ codes, levels }) => forCsv(levels[codes[row]])).join(",");
    const k = parts.findIndex(({ rows }, part) => rows[next[part]] === row);
    // The unimputed copy is in no implicate.
    if (k < 0) return line + ",0".repeat(scales.length + 1);
    const at = next[k]++;
    line += `,${parts[k].weights[at]}`;
    for (const weight of parts[k].replicates) line += `,${weight(at)}`;
    return line;
  });
}

export function summaryOf({ kind, scales, calibrated }: Release): string {
  return `${count(scales.length, `${kind} replicate`)}${calibrated ? ", each calibrated again" : ""}`;
}

export function designYaml(file: string, ids: readonly string[], made: Release, { keys }: ResolvedDesign): string {
  const { kind, scales, df } = made;
  const rscales = scales.every((scale) => scale === scales[0]) ? scales[0] : scales;
  const document = new Document({
    type: "replicate",
    description: summaryOf(made),
    replicates: {
      file,
      key: ids,
      file_weight: FULL_WEIGHT,
      columns: `${REPLICATE_PREFIX}[0-9]*`,
      count: scales.length,
      ...(kind === "bootstrap" ? { method: "bootstrap", scale: scales[0] } : { method: "jkn", rscales }),
      center: "estimate",
      df,
    },
    implicates: keys.implicates,
  });
  visit(document, { Seq: (_, list) => void (list.flow = true) });
  const multipliers =
    typeof rscales === "number" ? `scale = ${rscales}, rscales = 1` : "scale = 1, rscales = <rscales>";
  document.commentBefore =
    ` In R: svrepdesign(data = d, weights = ~${FULL_WEIGHT}, repweights = "^${REPLICATE_PREFIX}[0-9]+$", type = "other",\n` +
    `   ${multipliers}, mse = TRUE)`;
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
