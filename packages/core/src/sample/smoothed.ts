import type { Distribution } from "../contracts/density.ts";
import { UndefinedError } from "../contracts/errors.ts";
import type { Column } from "../contracts/param.ts";
import type { RankFunctions } from "../contracts/sample.ts";
import { count, quote } from "../contracts/wording.ts";
import type { Node } from "./linear/node.ts";
import type { Spread } from "./rows/ranking.ts";
import { type Group, WeightedSample } from "./sample.ts";
import { REACH } from "./smoothing/kernel.ts";
import { pointsOf } from "./smoothing/points.ts";

/** A sample whose y has Epanechnikov noise of this standard deviation added, independently of everything else. */
export function smoothed(raw: WeightedSample, bandwidth: number): WeightedSample {
  return raw.keep("smoothed", () => new SmoothedSample(raw, bandwidth));
}

class SmoothedSample extends WeightedSample {
  readonly #raw: WeightedSample;
  readonly #bandwidth: number;

  constructor(raw: WeightedSample, bandwidth: number) {
    const points = raw.ranking.cached("points", () => pointsOf(raw.ranking, bandwidth));
    const weigh = (): Float64Array => (points.spread as Spread).toPoints(raw.weights);
    const population = raw.isPopulation ? undefined : () => smoothed(raw.population, bandwidth);
    super(points, { ...raw.context, sum: undefined, weigh, count: () => raw.count() }, population);
    this.#raw = raw;
    this.#bandwidth = bandwidth;
  }

  override get unsmoothed(): WeightedSample {
    return this.#raw;
  }

  /** Points add no information, and a kernel narrower than half the heaps' spacing leaves them standing. */
  protected override describe(): Distribution {
    const raw = this.#raw.distribution;
    return {
      ...super.describe(),
      effectiveSize: raw.effectiveSize,
      heapSpacing: (x) => {
        const spacing = raw.heapSpacing(x);
        return spacing > 2 * this.#bandwidth ? spacing : 0;
      },
    };
  }

  // With ranks from another column these blocks are linear in y, so noise of mean zero leaves them as they are.
  override generalizedLorenz(p: number, rankedBy?: Column): Node {
    return rankedBy ? this.#raw.generalizedLorenz(p, rankedBy) : super.generalizedLorenz(p);
  }
  override rankMean(weights: RankFunctions, rankedBy?: Column): Node {
    return rankedBy ? this.#raw.rankMean(weights, rankedBy) : super.rankMean(weights);
  }

  override of(column: Column): WeightedSample {
    return this.#raw.of(column);
  }
  override groups(column: Column): Group[] {
    return this.#raw
      .groups(column)
      .map((group) => Object.assign(smoothed(group, this.#bandwidth), { label: group.label }));
  }
  override column({ column }: Column): never {
    throw new UndefinedError(
      `it pairs each ${this.ranking.variable} with its row's ${quote(column)}, which --smooth cannot do; leave out --smooth`,
    );
  }

  /** Judged by the kernel's whole reach, which the points stop short of. */
  override require(): void {
    const { ranking, weights } = this.#raw;
    const reach = REACH * this.#bandwidth;
    const rows = weights.subarray(0, ranking.countUpTo(reach, true)).filter((weight) => weight !== 0).length;
    if (rows === 0) return;
    throw new UndefinedError(
      `--smooth ${this.#bandwidth} spreads ${ranking.variable} below zero in ${count(rows, "row")} (those under ` +
        `${Number(reach.toPrecision(6))}), which this measure cannot take; estimate it without --smooth`,
    );
  }
}
