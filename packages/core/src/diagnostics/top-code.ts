import type { Frame } from "../sample/frame.ts";
import type { Reading } from "./reading.ts";

const LEAST_ROWS = 10;
const NEIGHBOURS = 5;
/** The mean of a Pareto tail of index 3 is this much above its threshold. */
export const HIDDEN = 0.5;
/** The bias that matters, in standard errors. */
export const MATERIAL = 0.25;

/** Twice as many rows share the largest value as share any of the next few. A count or an indicator fails this. */
function endsInHeap(frame: Frame): boolean {
  return frame.cached("top-coded", () => {
    const startOf = (end: number): number => frame.countUpTo(frame.y[end - 1], true);
    let end = startOf(frame.n);
    const rows = frame.n - end;
    if (rows < LEAST_ROWS) return false;
    for (let k = 0; k < NEIGHBOURS; k++) {
      const start = startOf(end);
      if (end === 0 || 2 * (end - start) > rows) return false;
      end = start;
    }
    return true;
  });
}

/** The population's top code, or else the domain's own; or Infinity. */
export function topCodeOf(frame: Frame, population: Frame): number {
  if (endsInHeap(frame)) return frame.y[frame.n - 1];
  return endsInHeap(population) ? population.y[population.n - 1] : Infinity;
}

export const reachesTopCode = ({ frame, population }: Reading): boolean =>
  frame.y[frame.n - 1] === topCodeOf(frame, population);

/** Whether the result would move if the rows at the top code had the incomes that the code hides. The slope of u* says. */
export function dependsOnTopCode({ frame, weights, squares, at }: Reading): boolean {
  const { y, n } = frame;
  const code = y[n - 1];
  const start = frame.countUpTo(code, true);
  if (start === 0) return true;
  const weight = frame.cached("top weight", () => weights.subarray(start).reduce((sum, w) => sum + w, 0));
  const slope = (at(n - 1) - at(start - 1)) / (code - y[start - 1]);
  return Math.abs(weight * slope * HIDDEN * code) > MATERIAL * Math.sqrt(squares);
}
