import { Cumulative } from "../sample/cumulative.ts";
import type { Frame } from "../sample/frame.ts";
import { heapSpacing } from "../sample/heaps.ts";
import { count } from "../wording.ts";
import { REACH } from "./kernel.ts";

/** What smoothing does to a population's incomes that its user may not expect. */
export function smoothingWarnings(frame: Frame, weights: Float64Array, bandwidth: number): string[] {
  const warnings: string[] = [];
  const crossing = frame.countUpTo(REACH * bandwidth, true) - frame.countUpTo(0, true);
  if (crossing > 0) {
    warnings.push(
      `--smooth ${bandwidth} spreads ${frame.variable} partly below zero in ${count(crossing, "row")} at or near zero.`,
    );
  }
  const spacing = frame.n > 0 ? heapSpacing(frame, new Cumulative(frame, weights).quantile(0.5)) : 0;
  if (spacing > 2 * bandwidth) {
    warnings.push(
      `--smooth ${bandwidth} is too narrow to remove the heaps of ${frame.variable}, which are ${spacing} apart at the ` +
        `median. Use --smooth ${spacing / 2} or more.`,
    );
  }
  return warnings;
}
