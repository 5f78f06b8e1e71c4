// A Pareto tail as a few slices, each at its own mean. They narrow geometrically, to reach far out.
export const SLICES = 48;
/** The last slice starts where e^−DEPTH of the tail remains. */
const DEPTH = 18;

/** The share of the tail in a slice and beyond it. */
export function beyond(slice: number): number {
  return slice < SLICES ? Math.exp(-DEPTH * (slice / (SLICES - 1)) ** 2) : 0;
}

/** The slice of a draw that leaves this share of the tail beyond it. */
export function sliceAt(share: number): number {
  return Math.min(Math.floor((SLICES - 1) * Math.sqrt(-Math.log(share) / DEPTH)), SLICES - 1);
}

/** A slice's mean, over the threshold, where P(Y > y) = y^(−1/ξ). */
export function sliceMean(slice: number, shape: number): number {
  const [from, to] = [beyond(slice), beyond(slice + 1)];
  return (from ** (1 - shape) - to ** (1 - shape)) / ((1 - shape) * (from - to));
}
