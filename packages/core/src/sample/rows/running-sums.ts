import type { QuantileRule } from "../../contracts/result.ts";
import type { Ranking } from "./ranking.ts";

/** Rounding in a running sum of weights, relative to their total. Ten weights of 0.1 must reach 0.8 at row 8. */
const TOLERANCE = 1e-12;

/**
 * Sums along a ranking under one set of weights, however they are found. They must stand exactly still over rows of no
 * weight, so that an empty group is exactly empty.
 */
export abstract class RunningSums {
  abstract readonly size: number;
  abstract readonly total: number;
  protected readonly ranking: Ranking;

  constructor(ranking: Ranking) {
    this.ranking = ranking;
  }

  /** Σw over the first `end` rows. */
  abstract weightOf(end: number): number;
  /** Σw·y over the first `end` rows. */
  abstract totalOf(end: number): number;
  /** Σw·values, in which a row of no weight adds nothing. The values must never change. */
  abstract dot(values: Float64Array): number;
  /** Σw². */
  abstract squares(): number;
  /** As a `Distribution`'s. */
  abstract parabola(start: number, end: number, x: number, h: number): number;
  abstract weightAt(place: number): number;
  /** The smallest y at which the running weight reaches `target`. With negative weights, the first crossing. */
  protected abstract reach(target: number): number;

  /** Linear between the points (F(y), y) of the distinct values that have weight. `upper` is the first to reach p. */
  #interpolate(p: number, upper: number): number {
    const { ranking } = this;
    let start = ranking.countUpTo(upper, true);
    const [from, to] = [this.weightOf(start) / this.size, this.weightOf(ranking.countUpTo(upper)) / this.size];
    while (start > 0 && this.weightAt(start - 1) === 0) start--;
    if (start === 0 || to <= p + TOLERANCE) return upper;
    const lower = ranking.y[start - 1];
    return lower + ((upper - lower) * (p - from)) / (to - from);
  }

  /** The smallest y with F(y) ≥ p. `midpoint` averages it with the next when F hits p exactly. */
  quantile(p: number, rule: QuantileRule = "lower"): number {
    const lower = this.reach(Math.max(this.size * (Math.min(p, 1) - TOLERANCE), Number.MIN_VALUE));
    if (rule === "interpolated") return this.#interpolate(p, lower);
    if (rule === "lower" || p <= 0 || p + TOLERANCE >= 1) return lower;
    const reached = this.weightOf(this.ranking.countUpTo(lower)) / this.size;
    return reached > p + TOLERANCE ? lower : (lower + this.reach(this.size * (p + 2 * TOLERANCE))) / 2;
  }
}
