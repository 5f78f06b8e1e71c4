// What a few rows show of how an author's function moves with one of its arguments.
import type { Influence } from "../linear/influence.ts";
import type { WeightedSample } from "../sample.ts";
import { findBreaks, type Negligible } from "./jumps.ts";

/** A function of a row, as it depends on one estimate. */
export interface Family {
  readonly sample: WeightedSample;
  readonly estimate: number;
  /** The other columns that it reads, in the sample's order. */
  readonly columns: readonly Float64Array[];
  readonly at: (y: number, row: number, argument: number) => number;
}

/** The same function, NaN where it throws: it is tried at values that its author may never have met. */
export function tolerant(family: Family): Family {
  const at: Family["at"] = (y, row, argument) => {
    try {
      return family.at(y, row, argument);
    } catch {
      return NaN;
    }
  };
  return { ...family, at };
}

/** Rows evenly spaced in rank. The choice does not depend on the order of tied rows. */
export function probesOf({ sample: { ranking }, columns }: Family, most: number): number[] {
  const length = Math.min(ranking.n, most);
  const places = Array.from({ length }, (_, k) => Math.floor(((k + 0.5) * ranking.n) / length));
  if (columns.length === 0) return places.filter((place, k) => k === 0 || ranking.y[place] > ranking.y[places[k - 1]]);
  const compare = (a: number, b: number): number => columns.reduce((order, x) => order || x[a] - x[b], 0);
  let [start, tie] = [0, new Int32Array(0)];
  return places.map((place) => {
    if (place >= start + tie.length) {
      const first = ranking.countUpTo(ranking.y[place], true);
      tie = Int32Array.from({ length: ranking.countUpTo(ranking.y[place]) - first }, (_, k) => first + k).sort(compare);
      start = first;
    }
    return tie[place - start];
  });
}

/** The function's usual size. */
export function magnitudeOf({ sample: { values }, at, estimate }: Family, probes: readonly number[]): number {
  return probes.reduce((sum, row) => sum + (Math.abs(at(values[row], row, estimate)) || 0), 0) / probes.length;
}

/**
 * How far the argument can move before the function bends or breaks in a tenth of the rows. That is the argument's
 * own scale, which its value does not tell: it may be 0, or 10⁹ among incomes that differ by units.
 */
export function reachOf(family: Family): number {
  const { sample, estimate, at } = family;
  const { values, sums } = sample;
  let probes = probesOf(family, 64);
  const magnitude = magnitudeOf(family, probes);
  const natural = Math.max(Math.abs(estimate), sums.quantile(0.9) - sums.quantile(0.1)) || 1;
  let moved = 0;
  const isStraight = (row: number, step: number): boolean => {
    const y = values[row];
    const [down, up] = [at(y, row, estimate - step), at(y, row, estimate + step)];
    const middle = at(y, row, estimate);
    const half = at(y, row, estimate + step / 2);
    const bend = Math.abs(up + down - 2 * middle) + Math.abs(up + middle - 2 * half);
    moved += Math.abs(up - down) / probes.length || 0;
    return bend <= 0.05 * Math.abs(up - down) + 1e-9 * magnitude && bend < Infinity;
  };
  let step = 1e-12 * Math.abs(estimate) || 1e-30;
  // Rows that lie on a break tell nothing of distance.
  probes = probes.filter((row) => isStraight(row, step));
  for (; step < 1e20 * natural; step *= 4) {
    moved = 0;
    const bent = probes.filter((row) => !isStraight(row, step)).length;
    if (bent >= Math.max(probes.length / 10, 2) || (step >= natural && moved > 1e-3 * magnitude)) return step;
  }
  return natural;
}

/** The shifts of the argument, between the first and the last of `grid`, at which a row's function breaks. */
export function breaksOf(family: Family, row: number, grid: readonly number[], negligible: Negligible): number[] {
  const { sample, estimate, at } = family;
  const y = sample.values[row];
  const points = grid.map((shift) => estimate + shift);
  return findBreaks((argument) => at(y, row, argument), points, negligible).map(({ above }) => above - estimate);
}

/** True if some rows' functions break within reach of the estimate, or many have a kink at the estimate itself. */
export function isRough(family: Family): boolean {
  const { sample, estimate, at } = family;
  const [probes, reach] = [probesOf(family, 256), reachOf(family)];
  const negligible = { amount: 1e-9 * magnitudeOf(family, probes), proportion: 0.05 };
  const kinked = probes.filter((row) => {
    const [down, middle, up] = [-1e-6, 0, 1e-6].map((by) => at(sample.values[row], row, estimate + by * reach));
    return Math.abs(up + down - 2 * middle) > 0.5 * Math.abs(up - down) + negligible.amount;
  });
  if (kinked.length > probes.length / 20) return true;
  return probes.some((row) => breaksOf(family, row, [-reach, reach], negligible).length > 0);
}

/**
 * The half-width of a window for the argument that takes in the breaks of enough rows: more as n^(4/5), and fewer in
 * a tail. It ends midway between breaks, so that heaps count whole. 0 if no break is near; NaN if none can serve.
 */
export function windowOf(family: Family, reach: number, negligible: Negligible, influence: Influence): number {
  const grid = [-8, -4, -2, -1, -0.3, 0.3, 1, 2, 4, 8].map((multiple) => multiple * reach);
  const { sample } = family;
  const breaks = probesOf(family, 1000).flatMap((row) =>
    breaksOf(family, row, grid, negligible).map((shift) => ({ shift, y: sample.values[row] })),
  );
  breaks.sort((a, b) => Math.abs(a.shift) - Math.abs(b.shift));
  const same = 1e-9 * reach + 1e-14 * Math.abs(family.estimate);
  const sides = [-1, 1].map((side) => breaks.filter(({ shift }) => side * shift >= -same).length);
  const distances = breaks.map(({ shift }) => Math.abs(shift));
  // Breaks may crowd up to the estimate from one side. A secant across only one or two of them could have any size.
  const fewest = Math.floor(Math.sqrt(Math.max(breaks.length - 1, 0)));
  const isCrowded = family.columns.length > 0 && distances[0] <= distances[fewest] / 2 + same;
  if (Math.min(...sides) === 0 && !isCrowded) return 0;
  if (family.columns.length === 0) influence.points.push({ sample, x: breaks[0].y });
  const share = Math.min(1, 3 * sample.distribution.effectiveSize ** -0.2);
  const wanted = distances[Math.max(Math.floor(share * (Math.min(...sides) - 1)), fewest)];
  const next = distances.find((distance) => distance > wanted + same);
  if (next !== undefined) return (wanted + next) / 2;
  return wanted > same ? 1.5 * wanted : NaN;
}
