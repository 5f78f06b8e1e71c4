import { UndefinedError } from "../../contracts/errors.ts";

export type Integral = (from: number, to: number) => number;

/** Halvings of an interval: after them, what is left of it is below the resolution of a rank. */
const DEEPEST = 48;

/** Integrates φ over ranks by Simpson's rule, halving where it bends or jumps. It may be infinite at 0 or 1, as log p is. */
export function integralOf(weight: (p: number) => number): Integral {
  let scale = 0;
  for (let k = 0.5; k < 64; k++) scale += Math.abs(weight(k / 64)) / 64;
  const refine = (a: number, b: number, fa: number, fm: number, fb: number, depth: number): number => {
    const [width, middle] = [b - a, (a + b) / 2];
    const left = weight((a + middle) / 2);
    const right = weight((middle + b) / 2);
    if (!Number.isFinite(left + right) && Math.abs(width) > 1e-12) return NaN;
    const coarse = (width * (fa + 4 * fm + fb)) / 6;
    const fine = (width * (fa + 4 * left + 2 * fm + 4 * right + fb)) / 12;
    // A wide interval is halved in any case, or a narrow band could lie between the points.
    if (Math.abs(fine - coarse) <= 1e-14 * (scale + Math.abs(fine)) && Math.abs(width) < 1 / 64)
      return fine + (fine - coarse) / 15;
    if (depth < DEEPEST && Math.abs(width) > 64 * Number.EPSILON * Math.abs(middle))
      return refine(a, middle, fa, left, fm, depth + 1) + refine(middle, b, fm, right, fb, depth + 1);
    if (Math.abs(width * fm) <= 1e-6 * scale) return width * fm;
    throw new UndefinedError(
      `its rank weight cannot be integrated near the rank ${Number(middle.toFixed(6))}; give cumulative`,
    );
  };
  return (from, to) => (from === to ? 0 : refine(from, to, weight(from), weight((from + to) / 2), weight(to), 0));
}
