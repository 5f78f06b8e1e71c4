// What the footnotes say about a row: why it is missing, its flags and its notes.
import type { ResultRow } from "@svyineq/core";
import { type Published, SUPPRESSED } from "../rules/published.ts";
import { thresholdsIn } from "../rules/thresholds.ts";
import { sentence } from "./settings.ts";

const FLAGS = new Map([
  ["heaped", "Values are heaped near a quantile or a cut-off, so the estimate moves in jumps."],
  ["top-coded", "The largest values look top-coded."],
  ["few-rows", "Few rows bear on this result, so its interval may be too short."],
  ["assumed-shape", "Rests on the shapes assumed within the table's groups."],
  ["sides-withheld", "The two sides are withheld: the precision of each is not known."],
  ["small-side", "One side has few degrees of freedom, so the comparison looks surer than it is."],
  ["jackknife-unreliable", "The jackknife is unreliable for a measure that rests on a quantile."],
  ["t-interval", "Too few replicates gave an estimate, so the interval is Student's t."],
  ["unchecked", "It has no u*, so it was not checked for heaps or heavy tails."],
  ["wrong-influence", "Its u* does not match how the estimate moves, so the standard error may be wrong."],
  ["different-rows", "Its terms rest on different rows, as their variables are missing in different ones."],
  ["missing-code", "Some values look like codes for a missing answer, and were counted as amounts."],
  ["no-rows", "No row of the sample is in the domain."],
  ["no-df", "No degrees of freedom are left for an interval."],
  ["replicates-left-out", "Some replicates gave no estimate and were left out."],
]);

function describeFlag(flag: string, row: ResultRow, { rules }: Published): string {
  const thresholds = thresholdsIn((row.proportion && rules?.proportions?.flag) || rules?.flag);
  const rule = thresholds.find((each) => each.flag === flag);
  return rule ? `Use with caution: ${rule.words}.` : (FLAGS.get(flag) ?? `Flagged "${flag}": see the warnings.`);
}

/** A row's reason, flags and notes, a sentence each. */
export function remarksOn(row: ResultRow, result: Published): string[] {
  const { reason, flags = [], notes = [] } = row;
  return [
    ...(reason ? [sentence(reason)] : []),
    ...flags.filter((flag) => flag !== SUPPRESSED).map((flag) => describeFlag(flag, row, result)),
    ...notes.map(sentence),
  ];
}
