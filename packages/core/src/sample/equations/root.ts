// The root of one equation in one unknown. The equation may be a step function, so the root is where its sign changes.
import type { QuantileRule } from "../../contracts/result.ts";
import type { Ranking } from "../rows/ranking.ts";
import type { Residual } from "./system.ts";

export interface Problem {
  residual(x: number): Residual;
  /** The incomes, on which the root of a step function is likely to lie. */
  readonly ranking: Ranking;
  /** Other values that it may lie on. */
  readonly columns: readonly Float64Array[];
  /** Where the equation is zero over an interval: its lower end, or its middle. */
  readonly rule: QuantileRule;
}

interface Point {
  readonly x: number;
  readonly total: number;
  /** 0 within rounding, and NaN where the equation has no value. */
  readonly sign: number;
}

type Bracket = [low: Point, high: Point];

const FACTORS = [1.05, 2, 8, 64, 1e3, 1e5, 1e8, 1e12, 1e17, 1e23, 1e30];

function pointAt(problem: Problem, x: number): Point {
  const { total, rounding } = problem.residual(x);
  return { x, total, sign: Math.abs(total) <= rounding ? 0 : Math.sign(total) };
}

/** Midway in order of magnitude where the ends are far apart, and 0 where they differ in sign. */
function between(low: number, high: number): number {
  if (low < 0 && high > 0) return 0;
  const [near, far] = Math.abs(low) < Math.abs(high) ? [low, high] : [high, low];
  if (near === 0) return Math.abs(far) > 1e-60 ? far / 1024 : 0;
  return far / near > 16 ? far * Math.sqrt(near / far) : low + (high - low) / 2;
}

/** Changes of sign, ever further from `start`: first on its side of zero, and last beside the edges of a domain. */
function* brackets(problem: Problem, start: number): Generator<Bracket> {
  const points: Point[] = [];
  function* add(x: number): Generator<Bracket> {
    const point = pointAt(problem, x);
    const before = points.filter((other) => other.x < x);
    const sides = [
      before.findLast(({ sign }) => sign !== 0),
      points.slice(before.length).find(({ sign }) => sign !== 0),
    ];
    points.splice(before.length, 0, point);
    if (sides[0] && sides[0].sign * point.sign < 0) yield [sides[0], point];
    if (sides[1] && sides[1].sign * point.sign < 0) yield [point, sides[1]];
  }
  const base = start || 1;
  for (const origin of [base, -base]) {
    yield* add(origin);
    for (const factor of FACTORS) for (const x of [origin * factor, origin / factor]) yield* add(x);
  }
  for (let round = 0; round < 30; round++) {
    const edges = points.slice(1).flatMap((high, k) => {
      const low = points[k];
      return Number.isNaN(low.sign) === Number.isNaN(high.sign) ? [] : between(low.x, high.x);
    });
    for (const x of edges.slice(0, 4)) yield* add(x);
  }
}

/** A few secant steps, which settle a smooth equation. They narrow the bracket in any case. */
function smoothRoot(problem: Problem, bracket: Bracket): number | undefined {
  let [older, newer] = bracket;
  for (let round = 0; round < 8 && newer.total !== older.total; round++) {
    const x = newer.x - (newer.total * (newer.x - older.x)) / (newer.total - older.total);
    if (!(x > bracket[0].x && x < bracket[1].x)) break;
    [older, newer] = [newer, pointAt(problem, x)];
    if (newer.sign === 0) return crossesAt(problem, x, 1e-9 * Math.abs(x)) ? x : undefined;
    if (Number.isNaN(newer.sign)) break;
    bracket[newer.sign === bracket[0].sign ? 0 : 1] = newer;
  }
  return undefined;
}

function crossesAt(problem: Problem, x: number, margin: number): boolean {
  return pointAt(problem, x - margin).sign * pointAt(problem, x + margin).sign < 0;
}

/** Where the equation ceases to be `before`, to the last digit, or nothing if it changes there through a pole or a gap. */
function edge(problem: Problem, [low, high]: Bracket, before: (point: Point) => boolean): number | undefined {
  const { ranking, columns } = problem;
  const most = 1e6 * Math.max(...[low, high].map(({ total }) => (Number.isFinite(total) ? Math.abs(total) : 0)));
  const cut = (x: number): void => {
    if (!(x > low.x && x < high.x)) return;
    const point = pointAt(problem, x);
    if (before(point)) low = point;
    else high = point;
  };
  for (;;) {
    const [first, end] = [ranking.countUpTo(low.x), ranking.countUpTo(high.x, true)];
    if (first >= end) break;
    cut(ranking.y[(first + end) >> 1]);
  }
  cut(high.x - 2 * Number.EPSILON * Math.abs(high.x));
  cut(low.x + 2 * Number.EPSILON * Math.abs(low.x));
  for (let x = between(low.x, high.x); x > low.x && x < high.x; x = between(low.x, high.x)) cut(x);
  if (!(Math.max(Math.abs(low.total), Math.abs(high.total)) <= most)) return undefined;
  // I(y < θ) steps just above a value, and I(y ≤ θ) on it. Both mean that value.
  const isValue = (x: number): boolean => x === 0 || [ranking.y, ...columns].some((values) => values.includes(x));
  return !isValue(high.x) && isValue(low.x) ? low.x : high.x;
}

/** The smallest x at which the equation reaches or crosses zero, in the first bracket that holds one. */
export function findRoot(problem: Problem, start: number): number | undefined {
  for (const bracket of brackets(problem, start)) {
    const { sign } = bracket[0];
    const smooth = smoothRoot(problem, bracket);
    if (smooth !== undefined) return smooth;
    const lower = edge(problem, bracket, (point) => point.sign === sign);
    if (lower === undefined) continue;
    if (problem.rule !== "midpoint") return lower;
    return (lower + (edge(problem, bracket, (point) => point.sign !== -sign) ?? lower)) / 2;
  }
  return undefined;
}

/** True if x is still the root, as it is when the unknowns that have moved are of no concern to this equation. */
export function isRoot(problem: Problem, x: number): boolean {
  return crossesAt(problem, x, 1e-11 * Math.abs(x) || 1e-50);
}
