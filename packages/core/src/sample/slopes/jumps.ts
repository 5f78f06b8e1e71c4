/** A place where a function's slope is infinite. It lies between `below` and `above`, which are close. */
export interface Break {
  readonly below: number;
  readonly above: number;
  /** How much the function rises across a jump. It is 0 for a cusp, such as that of √x. */
  readonly size: number;
}

/** What is too small to be a break: an amount, and a proportion of the function's smooth rise. */
export interface Negligible {
  readonly amount: number;
  readonly proportion: number;
}

const MOST_LEVELS = 80;
const MOST_BREAKS = 64;
/** Over ten halvings, a kink's excess falls to 2⁻¹⁰ of itself and the cusp of xᵃ to 2⁻¹⁰ᵃ. A jump's stays. */
const [FADED, STAYED] = [2 ** -7.5, 0.7];

/** Of four equal parts, the one whose rise is furthest from the median rise, and by how much, if that matters. */
function oddPart(values: readonly number[], negligible: Negligible): { part: number; excess: number } | undefined {
  const rises = [values[1] - values[0], values[2] - values[1], values[3] - values[2], values[4] - values[3]];
  const typical = (values[4] - values[0] - Math.min(...rises) - Math.max(...rises)) / 2;
  let [part, excess] = [0, 0];
  for (let k = 0; k < 4; k++) {
    // With two jumps in four parts, all are equally far from the median.
    const own = Math.abs(rises[k] - typical) * (Math.abs(rises[k]) > Math.abs(typical) ? 1.01 : 1);
    if (own > excess) [part, excess] = [k, own];
  }
  const rounding = 1e-11 * Math.max(Math.abs(values[0]), Math.abs(values[4]));
  const least = Math.max(rounding, negligible.amount, negligible.proportion * Math.abs(typical));
  return excess > least && excess < Infinity ? { part, excess } : undefined;
}

/** The commonest break is a step between two constants, which takes one value for each halving. */
function flatStep(
  f: (x: number) => number,
  from: number,
  width: number,
  values: readonly number[],
  part: number,
): Break | undefined {
  const [low, high] = [values[0], values[4]];
  if (values.some((value, k) => value !== (k <= part ? low : high))) return undefined;
  let [below, above] = [from + part * width, from + (part + 1) * width];
  for (let level = 0; level < MOST_LEVELS && above - below > 4 * Number.EPSILON * Math.abs(below); level++) {
    const middle = (below + above) / 2;
    const value = f(middle);
    if (value === low) below = middle;
    else if (value === high) above = middle;
    else return undefined;
  }
  return { below, above, size: high - low };
}

/**
 * Narrows an interval to a break of f, if it holds one, by halving it around its odd part. A slope cancels, and a
 * curve or a kink fades quickly. A cusp fades slowly, and a jump not at all.
 */
function findBreak(f: (x: number) => number, from: number, to: number, negligible: Negligible): Break | undefined {
  const excesses: number[] = [];
  const rises: number[] = [];
  const change = (level: number, span: number): number => excesses[level] / excesses[level - span];
  let [below, above] = [from, to];
  for (let level = 0; ; level++) {
    const part = (above - below) / 4;
    const values = [f(below), f(below + part), f(below + 2 * part), f(below + 3 * part), f(above)];
    const odd = oddPart(values, negligible);
    if (!odd) return undefined;
    const step = level === 0 ? flatStep(f, below, part, values, odd.part) : undefined;
    if (step) return step;
    excesses.push(odd.excess);
    rises.push(values[4] - values[0]);
    if ((level === 4 && change(4, 4) < 1 / 64) || (level >= 10 && change(level, 10) < FADED)) return undefined;
    if (level >= 20 && change(level, 10) < STAYED && change(level - 10, 10) < STAYED) return { below, above, size: 0 };
    if (level === MOST_LEVELS || part <= 2 * Number.EPSILON * Math.abs(below)) {
      const size = rises[level];
      return size / rises[Math.max(level - 6, 0)] >= STAYED ? { below, above, size } : undefined;
    }
    const start = below + (odd.part - 0.5) * part;
    [below, above] = [Math.max(start, from), Math.min(start + 2 * part, to)];
  }
}

/** The breaks of f between the first and the last of some ascending points, in order. */
export function findBreaks(f: (x: number) => number, grid: readonly number[], negligible: Negligible): Break[] {
  const breaks: Break[] = [];
  const search = (from: number, to: number, depth: number): void => {
    const found = to > from && depth < MOST_BREAKS ? findBreak(f, from, to, negligible) : undefined;
    if (!found) return;
    if (found.size !== 0) search(from, found.below, depth + 1);
    const last = breaks.at(-1);
    // Halves of one jump, such as those of a sign function, may be found apart.
    if (last && found.below - last.above <= 1e-14 * Math.abs(found.below)) {
      breaks[breaks.length - 1] = { below: last.below, above: found.above, size: last.size + found.size };
    } else breaks.push(found);
    if (found.size !== 0) search(found.above, to, depth + 1);
  };
  for (let k = 1; k < grid.length; k++) search(grid[k - 1], grid[k], 0);
  return breaks;
}
