// Slopes of a function that has no jump, by a short secant that every row must bear out.
import { dot } from "../rows/sums.ts";
import type { Line } from "./surface.ts";

/** The step up, as a part of the step down. With equal steps, a curve that is odd about the estimate looks straight. */
const LEAN = 0.75;
/** How far the slopes on the two sides may differ. The secant's own error is about the square of that. */
const STRAIGHT = 1e-4;
const [SHRINK, MOST_ROUNDS] = [16, 16];

/** Each row's slope below the estimate and above it. */
export interface Sides {
  readonly left: Float64Array;
  readonly right: Float64Array;
}

/** The sides of each output, across `step` below the estimate and `lean` times that above. */
export function sidesOf(line: Line, step: number, lean = LEAN): Sides[] {
  const { estimate, surface } = line;
  const [low, high] = [estimate - step, estimate + lean * step];
  const [down, up] = [line.valuesAt(low), line.valuesAt(high)];
  const [below, above] = [1 / (estimate - low), 1 / (high - estimate)];
  return surface.values.map((middle, output) => {
    const [left, right] = [down[output], up[output]];
    for (let i = 0; i < middle.length; i++) {
      left[i] = (middle[i] - left[i]) * below;
      right[i] = (right[i] - middle[i]) * above;
    }
    return { left, right };
  });
}

/** Whether a row's two slopes differ by more than this part of their sum. Half means a jump or a sharp corner. */
export function isBent({ left, right }: Sides, row: number, part: number): boolean {
  const bend = Math.abs(left[row] - right[row]);
  return !(bend <= part * Math.abs(left[row] + right[row]) && bend < Infinity);
}

interface Secant {
  readonly slopes: Float64Array;
  readonly total: number;
  /** Σ|w·slope|, how far the sides differ in all, and how far rounding alone would make them. */
  readonly size: number;
  readonly bend: number;
  readonly noise: number;
}

/** The slope of the parabola through each row's three values. It overwrites `left`. */
function secantOf({ left, right }: Sides, middle: Float64Array, weights: Float64Array, step: number): Secant {
  let [size, bend, level] = [0, 0, 0];
  for (let i = 0; i < left.length; i++) {
    const w = Math.abs(weights[i]);
    if (w === 0) left[i] = 0;
    else {
      bend += w * Math.abs(left[i] - right[i]);
      left[i] = (LEAN * left[i] + right[i]) / (1 + LEAN);
      size += w * Math.abs(left[i]);
      level += w * Math.abs(middle[i]);
    }
  }
  return { slopes: left, total: dot(weights, left), size, bend, noise: (8 * Number.EPSILON * level) / step };
}

/**
 * Each row's slope for some outputs, and the step that served them all. A few rows may curve on a far smaller scale
 * than the rest, as those that a dummy picks out do, so the step shrinks until all rows together are straight.
 * An output has no slope if it never is.
 */
export function smoothSlopes(
  line: Line,
  first: number,
  outputs: readonly number[],
): { slopes: (Float64Array | undefined)[]; step: number } {
  const { sample, values } = line.surface;
  const least = 1e-14 * Math.abs(line.estimate);
  const slopes: (Float64Array | undefined)[] = [];
  const tried: Secant[][] = values.map(() => []);
  let pending = outputs;
  let step = Math.max(first, least);
  for (let round = 0; ; round++, step /= SHRINK) {
    const sides = sidesOf(line, step);
    pending = pending.filter((output) => {
      const own = secantOf(sides[output], values[output], sample.weights, step);
      const [widest, last] = [tried[output][0], tried[output].at(-1)];
      // What moved across a longer step, and is still across this one, has jumped.
      if (own.size === 0 && last && last.size > 0) return false;
      const isStraight = own.bend <= STRAIGHT * own.size + (last ? 0 : own.noise) && own.size < Infinity;
      // Rows that lie on a kink stay bent, but their slope settles.
      const change = last ? Math.abs(own.total - last.total) : NaN;
      const isDone = isStraight || (change <= 1e-6 * own.size && own.size < Infinity);
      // Or it fades to nothing. So it seems to where a long step met exp(θ), and a shorter one may yet be straight.
      if (isDone || (!slopes[output] && change <= 1e-6 * (widest?.size || 0))) slopes[output] = own.slopes;
      tried[output] = [widest ?? own, own];
      return !isDone;
    });
    if (pending.length === 0 || round === MOST_ROUNDS || step / SHRINK < least) return { slopes, step };
  }
}
