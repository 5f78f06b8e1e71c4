// Step functions that depend on one another, as in quantile regression. Where they are the slopes of a convex loss,
// their totals at any point tell on which side of it the root lies. The ellipsoid method (Shor 1977) needs no more.

import { times, transposedTimes } from "../../data/algebra.ts";
import type { System } from "./system.ts";

/** The points θ + B·z with |z| ≤ 1. */
interface Ellipsoid {
  theta: number[];
  axes: number[][];
}

/** Σw·u of each equation over some rows, added to `base`. */
function totalsOver(system: System, theta: readonly number[], rows: Int32Array, base: readonly number[]): number[] {
  const { values, weights } = system.sample;
  const totals = Float64Array.from(base);
  system.moveTo(theta);
  for (let r = 0; r < rows.length; r++) {
    const row = rows[r];
    const u = system.at(values[row], row);
    for (let k = 0; k < totals.length; k++) totals[k] += weights[row] * u[k];
  }
  return [...totals];
}

/** How far each row's u strays from its value at the centre, at the corners of a diamond that holds the ellipsoid. */
function straysOf(
  system: System,
  { theta, axes }: Ellipsoid,
  rows: Int32Array,
): { centre: Float64Array; strays: Float64Array } {
  const { width } = system;
  const { values } = system.sample;
  const [centre, strays] = [new Float64Array(rows.length * width), new Float64Array(rows.length * width)];
  system.moveTo(theta);
  for (let r = 0; r < rows.length; r++) centre.set(system.at(values[rows[r]], rows[r]), r * width);
  for (let corner = 0; corner < 2 * width; corner++) {
    const by = (corner % 2 === 0 ? 1 : -1) * Math.sqrt(width);
    system.moveTo(theta.map((value, j) => value + by * axes[j][corner >> 1]));
    for (let r = 0, at = 0; r < rows.length; r++) {
      const u = system.at(values[rows[r]], rows[r]);
      for (let k = 0; k < width; k++, at++) strays[at] = Math.max(strays[at], Math.abs(u[k] - centre[at]));
    }
  }
  return { centre, strays };
}

const around = (theta: readonly number[], radii: readonly number[], times: number): Ellipsoid => ({
  theta: [...theta],
  axes: radii.map((radius, j) => radii.map((_, k) => (j === k ? times * radius : 0))),
});

/** Replaces the ellipsoid by the smallest that holds its half on the far side of `slope`, and gives the centre's move. */
function cut(ellipsoid: Ellipsoid, slope: readonly number[]): number[] {
  const k = slope.length;
  const along = transposedTimes(ellipsoid.axes, slope);
  const length = Math.hypot(...along);
  const unit = along.map((entry) => entry / length);
  const move = times(ellipsoid.axes, unit);
  const stretch = k / Math.sqrt(k * k - 1);
  ellipsoid.theta = ellipsoid.theta.map((value, j) => value - move[j] / (k + 1));
  ellipsoid.axes = ellipsoid.axes.map((row, j) =>
    row.map((entry, m) => stretch * entry + (k / (k + 1) - stretch) * move[j] * unit[m]),
  );
  return move;
}

/** Shrinks the ellipsoid to a point. Rows that are constant within it are summed once, so later cuts cost few rows. */
function shrink(system: System, ellipsoid: Ellipsoid, all: Int32Array, reaches: readonly number[]): void {
  const { width } = system;
  const { weights } = system.sample;
  const settled = reaches.map(() => 0);
  const roundings = reaches.map((_, k) => system.residual(k, ellipsoid.theta).rounding);
  const signs = ellipsoid.theta.map((value, k) => {
    const [low, high] = [-1, 1].map(
      (side) => system.residual(k, ellipsoid.theta.with(k, value + side * ellipsoid.axes[k][k])).total,
    );
    return high < low ? -1 : 1;
  });
  const period = width * (width + 1);
  let rows = all;
  for (let round = 1; round <= 120 * period; round++) {
    const slope = totalsOver(system, ellipsoid.theta, rows, settled).map((total, k) =>
      Math.abs(total) <= roundings[k] ? 0 : signs[k] * total,
    );
    if (!slope.some(Boolean) || !slope.every(Number.isFinite)) return;
    const move = cut(ellipsoid, slope);
    if (move.every((entry, j) => Math.abs(entry) <= 1e-14 * (Math.abs(ellipsoid.theta[j]) + reaches[j]))) return;
    if (round % (2 * period) !== 0 || rows.length <= 4 * width) continue;
    const { centre, strays } = straysOf(system, ellipsoid, rows);
    rows = rows.filter((row, r) => {
      for (let k = 0; k < width; k++) if (strays[r * width + k] !== 0) return true;
      for (let k = 0; k < width; k++) settled[k] += weights[row] * centre[r * width + k];
      return false;
    });
  }
}

/** True if each total is no further from zero than the rows that step at `theta` can take it. */
function straddlesZero(
  system: System,
  theta: readonly number[],
  rows: Int32Array,
  reaches: readonly number[],
): boolean {
  const { strays } = straysOf(system, around(theta, reaches, 1e-8), rows);
  const { width } = system;
  const { weights } = system.sample;
  return theta.every((_, k) => {
    const { total, rounding } = system.residual(k, theta);
    const slack = rows.reduce((sum, row, r) => sum + Math.abs(weights[row]) * strays[r * width + k], rounding);
    return Math.abs(total) <= slack;
  });
}

/** A root of two or more equations. It is looked for within `span` times each unknown's reach, and then further off. */
export function cutToRoot(
  system: System,
  start: readonly number[],
  reaches: readonly number[],
  span: number,
): readonly number[] | undefined {
  const { weights } = system.sample;
  const rows = Int32Array.from(weights.keys()).filter((row) => weights[row] !== 0);
  for (const further of [1, 64, 1e5]) {
    const ellipsoid = around(start, reaches, span * further);
    shrink(system, ellipsoid, rows, reaches);
    if (straddlesZero(system, ellipsoid.theta, rows, reaches)) return ellipsoid.theta;
  }
  return undefined;
}
