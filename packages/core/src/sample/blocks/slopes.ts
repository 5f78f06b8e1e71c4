// The slope of Σw·g(y, θ) in θ, for a function g that is known only by its values.
import { UndefinedError } from "../../contracts/errors.ts";
import type { Influence } from "../linear/influence.ts";
import { dot } from "../rows/sums.ts";
import { type Break, findBreaks, type Negligible } from "./jumps.ts";
import { breaksOf, type Family, magnitudeOf, probesOf, reachOf, tolerant, windowOf } from "./probes.ts";

/** A jump in y that moves with the argument. */
interface MovingJump extends Break {
  /** Its size times its speed. */
  readonly flow: number;
  /** How far it moves within the step. */
  readonly swept: number;
}

/** Points that span the incomes and a margin around them, close together where the incomes are. */
function gridOver(y: Float64Array): number[] {
  const steps = Math.min(y.length - 1, 256);
  const points = new Set(
    Array.from({ length: steps + 1 }, (_, k) => y[Math.round((k * (y.length - 1)) / (steps || 1))]),
  );
  const margin = y[y.length - 1] - y[0] || Math.abs(y[0]) || 1;
  return [y[0] > 0 ? Math.max(y[0] - margin, y[0] / 16) : y[0] - margin, ...points, y[y.length - 1] + margin];
}

function secant({ sample, estimate, at }: Family, step: number, y = sample.values): number {
  const [low, high] = [estimate - step, estimate + step];
  const rises = new Float64Array(y.length);
  for (let i = 0; i < y.length; i++) rises[i] = at(y[i], i, high) - at(y[i], i, low);
  return dot(sample.weights, rises) / (high - low);
}

/** The jumps in y that move with the argument, or nothing if one of them cannot be followed. */
function movingJumps({ sample, estimate, at }: Family, step: number, negligible: Negligible): MovingJump[] | undefined {
  const jumpsAt = (argument: number, grid: readonly number[]): Break[] =>
    findBreaks((y) => at(y, 0, argument), grid, negligible).filter(({ size }) => size !== 0);
  const grid = gridOver(sample.values);
  const jumps = jumpsAt(estimate, grid);
  const moving: MovingJump[] = [];
  for (const [k, jump] of jumps.entries()) {
    const place = (jump.below + jump.above) / 2;
    const from = k > 0 ? (jumps[k - 1].above + place) / 2 : grid[0];
    const to = k + 1 < jumps.length ? (jumps[k + 1].below + place) / 2 : grid[grid.length - 1];
    const around = [1, 1 / 16, 1 / 256].flatMap((part) => [place + part * (from - place), place + part * (to - place)]);
    around.sort((a, b) => a - b);
    let [moment, swept] = [0, 0];
    for (const side of [-1, 1]) {
      // Jumps that coincide may part.
      const parts = jumpsAt(estimate + side * step, around);
      const total = parts.reduce((sum, { size }) => sum + size, 0);
      if (!(Math.abs(total - jump.size) <= 0.1 * Math.abs(jump.size))) return undefined;
      for (const { below, above, size } of parts) {
        const shift = (below + above) / 2 - place;
        moment += side * size * shift;
        swept = Math.max(swept, Math.abs(shift));
      }
    }
    const blur = 4 * Math.max(jump.above - jump.below, 1e-20 * (to - from));
    if (swept > blur) moving.push({ ...jump, flow: moment / (2 * step), swept });
  }
  return moving;
}

/** A jump J at y₀ that moves at speed v adds −J·v·N·f(y₀). The rest is the slope of g on either side of it. */
function throughDensity(family: Family, step: number, jumps: readonly MovingJump[], influence: Influence): number {
  const { sample } = family;
  const y = jumps.length > 0 ? sample.values.slice() : sample.values;
  let slope = 0;
  for (const { below, above, flow, swept } of jumps) {
    const [low, high] = [below - 2 * swept, above + 2 * swept];
    // A jump at one of the incomes is taken to be exactly there, as the density may treat a heap apart.
    const nearest = sample.values[sample.ranking.countUpTo(below, true)];
    slope -= flow * sample.sums.size * influence.density(sample, nearest <= above ? nearest : above);
    const end = sample.ranking.countUpTo(high);
    for (let i = sample.ranking.countUpTo(low); i < end; i++) y[i] = y[i] < above ? low : high;
  }
  return slope + secant(family, step, y);
}

/** True if moving the argument breaks a row's function only where one of these jumps would reach that row. */
function explains(jumps: readonly MovingJump[], family: Family, reach: number, negligible: Negligible): boolean {
  const reaches = (y: number, shift: number): boolean =>
    jumps.some(({ above, size, flow, swept }) => {
      const [distance, expected] = [y - above, (flow / size) * shift];
      return Math.abs(distance - expected) <= swept + 0.7 * Math.max(Math.abs(distance), Math.abs(expected));
    });
  return probesOf(family, 256).every((row) =>
    breaksOf(family, row, [-reach, reach], negligible).every((shift) => reaches(family.sample.values[row], shift)),
  );
}

/**
 * Where g is smooth or has kinks, a short secant. Where it jumps at some values of y, the density there as well.
 * At cusps, and at jumps that lie elsewhere in each row, a secant across a window that holds many rows' breaks.
 */
export function slopeOf(given: Family, influence: Influence): number {
  const family = tolerant(given);
  const reach = reachOf(family);
  const step = Math.max(1e-3 * reach, 1e-14 * Math.abs(family.estimate));
  const amount = 1e-9 * magnitudeOf(family, probesOf(family, 64));
  const negligible = { amount, proportion: 0.05 };
  const jumps = family.columns.length > 0 ? [] : movingJumps(family, step, { amount, proportion: 0 });
  let slope: number;
  if (jumps && explains(jumps, family, reach, negligible)) slope = throughDensity(family, step, jumps, influence);
  else {
    const window = windowOf(family, reach, negligible, influence);
    slope = window === 0 && jumps ? throughDensity(family, step, jumps, influence) : secant(family, window);
  }
  if (Number.isFinite(slope)) return slope;
  throw new UndefinedError(
    `the slope of its function of ${family.sample.ranking.variable} cannot be measured at the estimate ` +
      `${family.estimate}: the function has no value beside it, or jumps there in too few distinct rows`,
  );
}
