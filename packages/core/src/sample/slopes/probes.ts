// What a few rows show of how one output of a function moves with one of its arguments.

import { once } from "../../data/once.ts";
import type { Terms } from "../linear/terms.ts";
import { sortRows } from "../rows/sort.ts";
import { findBreaks, type Negligible } from "./jumps.ts";
import { isBent, type Sides, sidesOf } from "./secant.ts";
import type { Line, Movable } from "./surface.ts";

/** Rows that stand for `size` rows. */
export interface Probes {
  readonly size: number;
  /** At most so many of them, evenly spaced in rank. */
  pick(most: number): readonly number[];
}

/** One output along a line, with the rows that stand for it and the scales that they show. */
export interface View {
  readonly line: Line;
  readonly output: number;
  readonly probes: Probes;
  /**
   * How far the argument can move before the function bends or breaks in a tenth of those rows. That is the argument's
   * own scale, which its value does not tell: it may be 0, or 10⁹ among incomes that differ by units.
   */
  readonly reach: number;
  /** False if they never do, and `reach` is only a distance over which they all move. */
  readonly bends: boolean;
  readonly negligible: Negligible;
  /** What `hasBreaks` found. */
  broken?: boolean;
}

/** Probes among some rows, by default all. Unless it is `hasty`, the choice does not depend on the order of tied rows. */
export function probesAmong({ sample: { values: y }, columns }: Movable, pool?: Int32Array, hasty = false): Probes {
  const n = pool?.length ?? y.length;
  const order = pool ?? (columns.length > 0 && !hasty ? Int32Array.from(y.keys()) : undefined);
  let keys: Float64Array | undefined;
  const sorted = new Uint8Array(columns.length > 0 ? n : 0);
  const rowAt = (place: number): number => {
    if (!order) return place;
    if (columns.length === 0 || sorted[place] === 1) return order[place];
    let [start, end] = [place, place + 1];
    while (start > 0 && y[order[start - 1]] === y[order[place]]) start--;
    while (end < n && y[order[end]] === y[order[place]]) end++;
    if (end - start > 1) {
      keys ??= y.map((_, row) => columns.reduce((key, x, k) => key + x[row] * Math.log(k + 2), 0));
      sortRows(keys, order.subarray(start, end));
    }
    sorted.fill(1, start, end);
    return order[place];
  };
  const spaced = once((length: number) =>
    Array.from({ length }, (_, k) => rowAt(Math.floor(((k + 0.5) * n) / length))).filter(
      (row, k, all) => k === 0 || columns.length > 0 || y[row] > y[all[k - 1]],
    ),
  );
  return { size: n, pick: (most) => spaced(Math.min(n, most)) };
}

export function viewOf(line: Line, output: number, probes: Probes): View {
  const { estimate, surface } = line;
  const { values: y, sums } = surface.sample;
  const middle = surface.values[output];
  let rows = probes.pick(64);
  const magnitude = rows.reduce((sum, row) => sum + (Math.abs(middle[row]) || 0), 0) / rows.length;
  const natural = Math.max(Math.abs(estimate), sums.quantile(0.9) - sums.quantile(0.1)) || 1;
  let moved = 0;
  const movers = new Set<number>();
  let lost = 0;
  const isStraight = (row: number, step: number): boolean => {
    const down = line.at(output, y[row], row, estimate - step);
    const up = line.at(output, y[row], row, estimate + step);
    const half = line.at(output, y[row], row, estimate + step / 2);
    const bend = Math.abs(up + down - 2 * middle[row]) + Math.abs(up + middle[row] - 2 * half);
    if (bend < Infinity && up !== down) movers.add(row);
    else if (!(bend < Infinity) && !movers.has(row)) lost++;
    moved += Math.abs(up - down) / rows.length || 0;
    return bend <= 0.05 * Math.abs(up - down) + 1e-9 * magnitude && bend < Infinity;
  };
  const bentAt = (step: number): number => {
    [moved, lost] = [0, 0];
    return rows.reduce((bent, row) => bent + (isStraight(row, step) ? 0 : 1), 0);
  };
  const hasMoved = (step: number): boolean => step >= natural && moved > 1e-3 * magnitude;
  const negligible = { amount: 1e-9 * magnitude, proportion: 0.05 };
  const view = (reach: number, bends: boolean): View => ({ line, output, probes, reach, bends, negligible });
  let step = 1e-12 * Math.abs(estimate) || 1e-30;
  // Rows that lie on a break tell nothing of distance.
  rows = rows.filter((row) => isStraight(row, step));
  while (step < 1e20 * natural && bentAt(1024 * step) === 0 && !hasMoved(1024 * step)) step *= 1024;
  for (; step < 1e20 * natural; step *= 4) {
    const [bent, enough] = [bentAt(step), Math.max(rows.length / 10, Math.min(2, rows.length), 1)];
    // A row that stood still until it had no value, as 0·exp(θ) does, has not bent.
    if (bent >= enough) return view(step, bent - lost >= enough);
    if (hasMoved(step)) return view(step, false);
  }
  return view(natural, false);
}

/** The shifts of the argument, between the first and the last of `grid`, at which a row's function breaks. */
export function breaksOf(
  { line, output, negligible }: Pick<View, "line" | "output" | "negligible">,
  row: number,
  grid: readonly number[],
): number[] {
  const y = line.surface.sample.values[row];
  const points = grid.map((shift) => line.estimate + shift);
  return findBreaks((argument) => line.at(output, y, row, argument), points, negligible).map(
    ({ above }) => above - line.estimate,
  );
}

/** True if some rows' functions break within reach of the estimate. */
export function hasBreaks(view: View): boolean {
  view.broken ??= view.probes.pick(256).some((row) => breaksOf(view, row, [-view.reach, view.reach]).length > 0);
  return view.broken;
}

/** The rows whose slopes on the two sides of the estimate differ by this part, and by more than rounding. */
function bentRows(sides: Sides, middle: Float64Array, step: number, part: number, least: number): Int32Array {
  const rows: number[] = [];
  for (let row = 0; row < middle.length; row++) {
    if (!isBent(sides, row, part) || !Number.isFinite(middle[row])) continue;
    if (!(step * Math.abs(sides.left[row] - sides.right[row]) <= least + 1e-9 * Math.abs(middle[row]))) rows.push(row);
  }
  return Int32Array.from(rows);
}

/** True if no row's outputs break within `step` of the estimate. All are tried, and some of those that bend are searched. */
export function isSmoothWithin(line: Line, step: number): boolean {
  const { surface } = line;
  const least = surface.values.map(
    (u) => (1e-9 * u.reduce((sum, value) => sum + (Math.abs(value) || 0), 0)) / u.length,
  );
  return sidesOf(line, step).every((sides, output) =>
    [0.5, 0.05].every((part) => {
      const pool = bentRows(sides, surface.values[output], step, part, least[output]);
      const view = { line, output, negligible: { amount: least[output], proportion: 0.05 } };
      return probesAmong(surface, pool)
        .pick(48)
        .every((row) => breaksOf(view, row, [-step, step]).length === 0);
    }),
  );
}

/**
 * A view of each output. Evenly spaced rows miss what happens in few rows, such as those that a dummy or a fixed step
 * picks out. So all rows are tried once, and those that bend stand for the output if the usual ones show nothing of it.
 */
export function viewsOf(line: Line, probes: Probes, outputs: readonly number[]): View[] {
  const { surface } = line;
  const views = outputs.map((output) => viewOf(line, output, probes));
  const bending = views.filter(({ bends }) => bends);
  // A function of y alone is searched for jumps over all of y.
  if (surface.columns.length === 0 && bending.length === views.length) return views;
  const step = Math.max(...(bending.length > 0 ? bending : views).map(({ reach }) => reach));
  const sides = sidesOf(line, step);
  return views.map((view) => {
    const { output, bends } = view;
    const pool = bentRows(sides[output], surface.values[output], step, bends ? 0.5 : 0.05, view.negligible.amount);
    if (pool.length === 0) return bends ? view : { ...view, reach: Math.min(view.reach, step) };
    if (bends && hasBreaks(view)) return view;
    const among = probesAmong(surface, pool);
    if (!bends) return viewOf(line, output, among);
    const narrowed = { ...view, probes: among, reach: step, broken: undefined };
    return hasBreaks(narrowed) ? narrowed : view;
  });
}

/** True if some rows' functions break within reach of the estimate, or many have a kink at the estimate itself. */
export function isRough(view: View): boolean {
  const { line, output, reach, negligible } = view;
  const rows = view.probes.pick(256);
  const kinked = rows.filter((row) => {
    const y = line.surface.sample.values[row];
    const [down, up] = [-1e-6, 1e-6].map((by) => line.at(output, y, row, line.estimate + by * reach));
    return Math.abs(up + down - 2 * line.surface.values[output][row]) > 0.5 * Math.abs(up - down) + negligible.amount;
  });
  return kinked.length > rows.length / 20 || hasBreaks(view);
}

/**
 * The half-width of a window for the argument that takes in the breaks of enough rows: more as n^(4/5), and fewer in
 * a tail. It ends midway between breaks, so that heaps count whole. 0 if no break is near; NaN if none can serve.
 *
 * A root's standard `error` bounds the window too, since some rows may cross far sooner than the rest, as a dummy's
 * do. If m rows cross within one error, those that matter number about m², and their window is m^(3/5) errors wide.
 */
export function windowOf(view: View, influence: Terms, error?: number): number {
  const { line, reach } = view;
  const { sample, columns } = line.surface;
  const grid = [-8, -4, -2, -1, -0.3, 0.3, 1, 2, 4, 8].map((multiple) => multiple * reach);
  const rows = view.probes.pick(1000);
  const breaks = rows.flatMap((row) => breaksOf(view, row, grid).map((shift) => ({ shift, y: sample.values[row] })));
  breaks.sort((a, b) => Math.abs(a.shift) - Math.abs(b.shift));
  const same = 1e-9 * reach + 1e-14 * Math.abs(line.estimate);
  const sides = [-1, 1].map((side) => breaks.filter(({ shift }) => side * shift >= -same).length);
  const distances = breaks.map(({ shift }) => Math.abs(shift));
  // Breaks may crowd up to the estimate from one side. A secant across only one or two of them could have any size.
  const fewest = Math.floor(Math.sqrt(Math.max(breaks.length - 1, 0)));
  const isCrowded = columns.length > 0 && distances[0] <= distances[fewest] / 2 + same;
  if (Math.min(...sides) === 0 && !isCrowded) return 0;
  influence.windowed = true;
  if (columns.length === 0) influence.points.push({ sample, x: breaks[0].y });
  const share = Math.min(1, 3 * sample.distribution.effectiveSize ** -0.2);
  let place = Math.max(Math.floor(share * (Math.min(...sides) - 1)), fewest);
  if (error) {
    const within = (limit: number): number => distances.filter((distance) => distance <= limit).length;
    const crossing = (within(4 * error) / 4) * (view.probes.size / rows.length);
    place = Math.min(place, Math.max(within(1.5 * error * Math.max(crossing, 1) ** 0.6) - 1, Math.min(fewest, 5)));
  }
  const wanted = distances[place];
  const next = distances.find((distance) => distance > wanted + same);
  if (next !== undefined) return (wanted + next) / 2;
  return wanted > same ? 1.5 * wanted : NaN;
}
