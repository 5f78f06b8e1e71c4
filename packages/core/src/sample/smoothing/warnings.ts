import { count } from "../../contracts/wording.ts";
import { Cumulative } from "../rows/cumulative.ts";
import { heapSpacing } from "../rows/heaps.ts";
import type { Ranking } from "../rows/ranking.ts";
import { REACH } from "./kernel.ts";

/** What smoothing does to a population's incomes that its user may not expect. */
export function smoothingWarnings(ranking: Ranking, weights: Float64Array, bandwidth: number): string[] {
  const warnings: string[] = [];
  const crossing = ranking.countUpTo(REACH * bandwidth, true) - ranking.countUpTo(0, true);
  if (crossing > 0) {
    warnings.push(
      `--smooth ${bandwidth} spreads ${ranking.variable} partly below zero in ${count(crossing, "row")} at or near zero.`,
    );
  }
  const spacing = ranking.n > 0 ? heapSpacing(ranking, new Cumulative(ranking, weights).quantile(0.5)) : 0;
  if (spacing > 2 * bandwidth) {
    warnings.push(
      `--smooth ${bandwidth} is too narrow to remove the heaps of ${ranking.variable}, which are ${spacing} apart at the ` +
        `median. Use --smooth ${spacing / 2} or more.`,
    );
  }
  return warnings;
}
