import type { QuadraticForm, Totals } from "../contracts/design.ts";
import { gather } from "../data/source.ts";
import { UndefinedError } from "../errors.ts";
import { type Influence, influenceOf } from "../linear/influence.ts";
import type { Node } from "../linear/node.ts";
import type { SparseTotals } from "../pipeline/cell.ts";
import type { Study } from "../pipeline/study.ts";
import { blame } from "../registry/registry.ts";
import { type Moments, Scorer, type Scores } from "./scores.ts";

export interface Linearization {
  /** NaN unless the design was consulted. */
  readonly variance: number;
  /** `wu` and `wu2` are over all of u*; the others, over its own terms. */
  readonly moments: Moments;
  readonly points: Influence["points"];
}

/** An estimate on the whole population that many domains use, such as the median behind a poverty line. */
interface Shared {
  readonly byRow: Float64Array;
  readonly totals: Totals;
  /** The form's matrix times `totals`. */
  readonly against: Float64Array | undefined;
  readonly wu: number;
  readonly points: Influence["points"];
  readonly pairs: Map<Shared, { readonly covariance: number; readonly wuu: number }>;
}

function dotAt({ values, active }: Totals, other: Float64Array | undefined): number {
  let sum = 0;
  if (other) for (let k = 0; k < active.length; k++) sum += values[active[k]] * other[active[k]];
  return sum;
}

function crossMoment({ support: { rows, weights }, u }: Scores, byRow: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += weights[i] * u[i] * byRow[rows[i]];
  return sum;
}

function weightedProduct(weights: Float64Array, a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < weights.length; row++) sum += weights[row] * a[row] * b[row];
  return sum;
}

const isShared = (node: Node): boolean => node.keeper?.isPopulation === true;

/**
 * Gives the variance of u* under the design. A domain's u* is its own terms plus multiples of shared ones, whose totals
 * are formed once: so a domain costs only its own rows, even when its poverty line is the nation's.
 */
export class Linearizer {
  readonly scorer: Scorer;
  readonly #study: Study;
  readonly #consults: boolean;
  readonly #form: QuadraticForm | undefined;
  readonly #shared = new Map<Node, Shared>();

  /** Unless it `consults` the design, it gives only the moments of u*. */
  constructor(study: Study, consults: boolean) {
    this.scorer = new Scorer(study);
    this.#study = study;
    this.#consults = consults;
    this.#form = consults ? study.design.form : undefined;
  }

  #ask<T>(question: () => T): T {
    try {
      return question();
    } catch (error) {
      throw blame(error, [this.#study.plan.design.definition], this.#study.plan.registry);
    }
  }

  #variance(totals: Totals): number {
    if (!this.#consults) return NaN;
    const { design } = this.#study;
    const variance = this.#ask(() =>
      design.form ? design.form.variance(totals) : design.covariance(totals.values, totals.values),
    );
    if (variance < Infinity && (variance >= 0 || variance >= -1e-12 * dotAt(totals, totals.values))) return variance;
    throw new UndefinedError(`the design gives it a variance of ${variance}`);
  }

  #share(node: Node): Shared {
    let shared = this.#shared.get(node);
    if (!shared) {
      const influence = influenceOf(node);
      const scores = this.scorer.scores(influence);
      shared = this.scorer.withTotals(scores, ({ values, active }, { wu }) => ({
        byRow: this.scorer.byRow(scores),
        totals: { values: values.slice(), active },
        against: this.#ask(() => this.#form?.multiply({ values, active }).slice()),
        wu,
        points: influence.points,
        pairs: new Map(),
      }));
      this.#shared.set(node, shared);
    }
    return shared;
  }

  #pair(a: Shared, b: Shared): { covariance: number; wuu: number } {
    let pair = a.pairs.get(b);
    if (!pair) {
      pair = { covariance: dotAt(a.totals, b.against), wuu: weightedProduct(this.#study.weights, a.byRow, b.byRow) };
      a.pairs.set(b, pair);
    }
    return pair;
  }

  /** `inDomain` says that the estimate is a domain's, so that it pays to share. */
  linearize(node: Node, inDomain: boolean): Linearization {
    const sharing = inDomain && (this.#form !== undefined || !this.#consults);
    const influence = influenceOf(node, sharing ? isShared : undefined);
    const terms = influence.shared.map(({ node: other, scale }) => ({ shared: this.#share(other), scale }));
    const scores = this.scorer.scores(influence);
    return this.scorer.withTotals(scores, (totals, own) => {
      if (!Number.isFinite(own.wu2)) throw new UndefinedError("its u* is not finite here");
      let { wu, wu2 } = own;
      let variance = this.#variance(totals);
      for (const { shared, scale } of terms) {
        influence.points.push(...shared.points);
        wu += scale * shared.wu;
        wu2 += 2 * scale * crossMoment(scores, shared.byRow);
        variance += 2 * scale * dotAt(totals, shared.against);
        for (const other of terms) {
          const { covariance, wuu } = this.#pair(shared, other.shared);
          wu2 += scale * other.scale * wuu;
          variance += scale * other.scale * covariance;
        }
      }
      return {
        variance: Math.max(variance, 0),
        moments: { wu, wu2, z2: own.z2, z4: own.z4, scores },
        points: influence.points,
      };
    });
  }

  totalsOf(node: Node): SparseTotals {
    const scores = this.scorer.scores(influenceOf(node));
    return this.scorer.withTotals(scores, ({ values, active }) => ({ active, values: gather(values, active) }));
  }

  byRow(node: Node): Float64Array {
    return this.scorer.byRow(this.scorer.scores(influenceOf(node)));
  }

  covariance(vectors: readonly (SparseTotals | undefined)[]): number[][] {
    const { design } = this.#study;
    const dense = ({ active, values }: SparseTotals): Float64Array => {
      const all = new Float64Array(this.scorer.unitCount);
      for (let k = 0; k < active.length; k++) all[active[k]] = values[k];
      return all;
    };
    return symmetric(vectors, (first) => {
      const values = dense(first);
      if (!design.form) return (second) => this.#ask(() => design.covariance(values, dense(second)));
      const against = this.#ask(() => design.form.multiply({ values, active: first.active }));
      return (second) => {
        let sum = 0;
        for (let k = 0; k < second.active.length; k++) sum += second.values[k] * against[second.active[k]];
        return sum;
      };
    });
  }
}

/** The matrix of `product(a)(b)`, computed on one triangle. NaN where an item is absent. */
export function symmetric<T>(
  items: readonly (T | undefined)[],
  product: (first: T) => (second: T) => number,
): number[][] {
  const matrix = items.map(() => items.map(() => NaN));
  items.forEach((first, i) => {
    if (first === undefined) return;
    const times = product(first);
    for (let j = 0; j <= i; j++) {
      const second = items[j];
      if (second !== undefined) matrix[i][j] = matrix[j][i] = times(second);
    }
  });
  return matrix;
}
