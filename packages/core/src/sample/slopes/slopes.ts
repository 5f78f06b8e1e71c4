// The slope of Σw·g(y, θ) along one line, for a function g that is known only by its values.
import { UndefinedError } from "../../contracts/errors.ts";
import type { Terms } from "../linear/terms.ts";
import { dot } from "../rows/sums.ts";
import { type Break, findBreaks } from "./jumps.ts";
import { breaksOf, hasBreaks, type View, windowOf } from "./probes.ts";
import { isBent, type Sides, sidesOf, smoothSlopes } from "./secant.ts";

/** The slope of a total, and of each row's function apart from what a density accounts for. */
export interface Slope {
  readonly total: number;
  readonly rows: Float64Array;
}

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

const shortStep = ({ reach, line }: View): number => Math.max(1e-3 * reach, 1e-14 * Math.abs(line.estimate));

/** The jumps in y that move with the argument, or nothing if one of them cannot be followed. */
function movingJumps(view: View): MovingJump[] | undefined {
  const { line, output } = view;
  const { estimate } = line;
  const { sample } = line.surface;
  const [step, negligible] = [shortStep(view), { ...view.negligible, proportion: 0 }];
  const jumpsAt = (argument: number, grid: readonly number[]): Break[] =>
    findBreaks((y) => line.at(output, y, 0, argument), grid, negligible).filter(({ size }) => size !== 0);
  // A fixed step, such as a poverty line in money, changes only smoothly on either side.
  const isFixed = ({ below, above, size }: Break): boolean =>
    [below, above].every((y) => {
      const [down, middle, up] = [-step, 0, step].map((by) => line.at(output, y, 0, estimate + by));
      return Math.abs(up + down - 2 * middle) <= 1e-6 * Math.abs(size) + 0.01 * Math.abs(up - down);
    });
  const grid = gridOver(sample.values);
  const jumps = jumpsAt(estimate, grid);
  const moving: MovingJump[] = [];
  for (const [k, jump] of jumps.entries()) {
    if (isFixed(jump)) continue;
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
function throughDensity(view: View, jumps: readonly MovingJump[], influence: Terms): Slope {
  const { line, output } = view;
  const { sample } = line.surface;
  const y = sample.values.slice();
  let slope = 0;
  for (const { below, above, flow, swept } of jumps) {
    const [low, high] = [below - 2 * swept, above + 2 * swept];
    // A jump at one of the incomes is taken to be exactly there, as the density may treat a heap apart.
    const nearest = sample.values[sample.ranking.countUpTo(below, true)];
    slope -= flow * sample.sums.size * influence.density(sample, nearest <= above ? nearest : above);
    const end = sample.ranking.countUpTo(high);
    for (let i = sample.ranking.countUpTo(low); i < end; i++) y[i] = y[i] < above ? low : high;
  }
  const [low, high] = [line.estimate - shortStep(view), line.estimate + shortStep(view)];
  const [down, rows] = [line.valuesAt(low, y)[output], line.valuesAt(high, y)[output]];
  for (let i = 0; i < rows.length; i++) rows[i] = (rows[i] - down[i]) / (high - low);
  return { total: slope + dot(sample.weights, rows), rows };
}

/**
 * The sides of a short step, if a kink lies within it in a few rows and the rest are straight. Those rows then count
 * on both sides, so the slope does not jump as the estimate passes one.
 */
function sidesAtKink(view: View): Sides | undefined {
  const sides = sidesOf(view.line, shortStep(view), 1)[view.output];
  const { weights } = view.line.surface.sample;
  let [size, bend, isKinked] = [0, 0, false];
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    size += Math.abs(weights[row] * (sides.left[row] + sides.right[row]));
    bend += Math.abs(weights[row] * (sides.left[row] - sides.right[row]));
    isKinked ||= isBent(sides, row, 0.05);
  }
  return isKinked && bend <= 0.01 * size && size < Infinity ? sides : undefined;
}

/** True if moving the argument breaks a row's function only where one of these jumps would reach that row. */
function explains(jumps: readonly MovingJump[], view: View): boolean {
  if (jumps.length === 0) return !hasBreaks(view);
  const { values } = view.line.surface.sample;
  const reaches = (y: number, shift: number): boolean =>
    jumps.some(({ above, size, flow, swept }) => {
      const [distance, expected] = [y - above, (flow / size) * shift];
      return Math.abs(distance - expected) <= swept + 0.7 * Math.max(Math.abs(distance), Math.abs(expected));
    });
  return view.probes
    .pick(256)
    .every((row) => breaksOf(view, row, [-view.reach, view.reach]).every((shift) => reaches(values[row], shift)));
}

/** True if an output breaks within a window, and only in rows where the one that chose the window does. */
function follows(own: Sides, leader: Sides): boolean {
  let broken = false;
  for (let row = 0; row < own.left.length; row++) {
    if (!isBent(own, row, 0.5)) continue;
    if (!isBent(leader, row, 0.5)) return false;
    broken = true;
  }
  return broken;
}

/**
 * The slopes of some outputs along one line. Where g is smooth or has kinks, a short secant. Where it jumps at some
 * values of y, the density there as well. At cusps, and at jumps that lie elsewhere in each row, a secant across a
 * window that holds many rows' breaks. Outputs that break together share it, so that their slopes err together.
 */
export function slopesOf(views: readonly View[], influence: Terms, error?: number): Slope[] {
  if (views.length === 0) return [];
  const [{ line }] = views;
  const { sample, columns } = line.surface;
  const summed = (rows: Float64Array): Slope => ({ total: dot(sample.weights, rows), rows });
  const across = ({ left, right }: Sides): Slope => summed(left.map((slope, row) => (slope + right[row]) / 2));
  let shared: { sides: Sides[]; leader: Sides } | undefined;
  const rough = views.map((view): Slope | undefined => {
    const jumps = columns.length > 0 ? [] : movingJumps(view);
    if (!jumps || !explains(jumps, view)) {
      if (shared && follows(shared.sides[view.output], shared.leader)) return across(shared.sides[view.output]);
      const window = windowOf(view, influence, error);
      if (window !== 0 || !jumps) {
        const sides = sidesOf(line, window, 1);
        shared ??= { sides, leader: sides[view.output] };
        return across(sides[view.output]);
      }
    }
    if (jumps.length > 0) return throughDensity(view, jumps, influence);
    const kinked = columns.length === 0 ? sidesAtKink(view) : undefined;
    return kinked && across(kinked);
  });
  const rest = views.filter((_, k) => !rough[k]);
  const step = 1e-4 * Math.min(...rest.map(({ reach }) => reach));
  const outputs = rest.map(({ output }) => output);
  const smooth = rest.length > 0 ? smoothSlopes(line, step, outputs).slopes : [];
  return views.map(({ output }, k) => {
    const slope = rough[k] ?? (smooth[output] && summed(smooth[output]));
    if (slope && Number.isFinite(slope.total)) return slope;
    throw new UndefinedError(
      `the slope of its function of ${sample.ranking.variable} cannot be measured at the estimate ` +
        `${line.estimate}: the function has no value beside it, or jumps there in too few distinct rows`,
    );
  });
}
