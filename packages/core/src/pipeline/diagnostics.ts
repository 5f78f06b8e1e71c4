import type { Linearization } from "../variance/linearizer.ts";
import type { Cell, Note } from "./cell.ts";
import type { Study } from "./study.ts";

/** What makes a result's standard error or interval doubtful. */
export function diagnose({ moments, points }: Linearization, _cell: Cell, _study: Study): Note[] {
  const notes: Note[] = [];
  const onHeap = points.some(({ sample, x }) => sample.distribution.heapSpacing(x) > 0);
  if (onHeap) {
    notes.push({
      flag: "heaped",
      message: "Incomes are heaped near a quantile or a cut-off, so the estimate moves in jumps.",
    });
  }
  if (moments.z4 > 0 && moments.z2 ** 2 / moments.z4 < 5) {
    notes.push({
      flag: "few-rows",
      message: "A few rows carry most of the variance, so the interval may be too short.",
    });
  }
  return notes;
}
