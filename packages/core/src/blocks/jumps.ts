export interface Jump {
  /** The function is `size` higher at `above` than at `below`, which is just under it. */
  readonly below: number;
  readonly above: number;
  readonly size: number;
}

/**
 * Narrows an interval to a jump of f, if it holds one. Of four equal parts, it follows the one whose rise is furthest
 * from the median rise: a slope cancels, and a curve or a kink fades as the parts shrink, but a jump stays.
 */
export function findJump(f: (x: number) => number, from: number, to: number): Jump | undefined {
  let [low, high, atLow, atHigh] = [from, to, f(from), f(to)];
  const width = Math.max(Math.abs(from), Math.abs(to)) * 1e-14;
  let earlier = 0;
  for (let level = 0; high - low > width; level++) {
    const xs = [0, 1, 2, 3, 4].map((k) => (k === 4 ? high : low + ((high - low) * k) / 4));
    const values = [atLow, f(xs[1]), f(xs[2]), f(xs[3]), atHigh];
    const rises = [0, 1, 2, 3].map((k) => values[k + 1] - values[k]);
    const typical = (rises[0] + rises[1] + rises[2] + rises[3] - Math.min(...rises) - Math.max(...rises)) / 2;
    const excess = rises.map((rise) => Math.abs(rise - typical));
    const largest = Math.max(...excess);
    if (!(largest > 1e-11 * Math.max(...values.map(Math.abs))) || largest === Infinity) return undefined;
    if (level === 10) earlier = largest;
    // A cusp such as √x fades slowly, but it fades.
    if (level > 10 && largest < 0.7 * earlier) return undefined;
    const k = excess.indexOf(largest);
    [low, high, atLow, atHigh] = [xs[k], xs[k + 1], values[k], values[k + 1]];
  }
  return atHigh === atLow ? undefined : { below: low, above: high, size: atHigh - atLow };
}

/** The jumps of f between the first and the last of some ascending points. */
export function findJumps(f: (x: number) => number, grid: readonly number[]): Jump[] {
  const jumps: Jump[] = [];
  const search = (from: number, to: number): void => {
    const jump = to - from > 1e-12 * Math.abs(to) && jumps.length < 200 ? findJump(f, from, to) : undefined;
    if (!jump) return;
    jumps.push(jump);
    search(from, jump.below);
    search(jump.above, to);
  };
  for (let k = 1; k < grid.length; k++) search(grid[k - 1], grid[k]);
  return jumps;
}
