import type { QuadraticForm, Totals } from "../../contracts/design.ts";
import { UndefinedError } from "../../contracts/errors.ts";
import type { VarianceScheme } from "../../contracts/variance.ts";
import { once } from "../../data/once.ts";
import { gather } from "../../data/vectors.ts";
import { blame } from "../../registry/registry.ts";
import { type Influence, influenceOf } from "../../sample/linear/influence.ts";
import type { Node } from "../../sample/linear/node.ts";
import { type SparseTotals, symmetric } from "../estimate.ts";
import type { Survey } from "../survey.ts";
import { crossMomentWith } from "./cross-moment.ts";
import { type Moments, Scorer, type Scores } from "./scores.ts";

export interface Linearization {
  /** NaN unless the design was consulted. */
  readonly variance: number;
  /** `wu` and `wu2` are over all of u*; the others, over its own terms. */
  readonly moments: Moments;
  readonly points: Influence["points"];
  /** True if the estimate is itself made of a kernel density. */
  readonly kernel: boolean;
}

/** An estimate on the whole population that many domains use, such as the median behind a poverty line. */
interface Shared {
  readonly node: Node;
  /** Σw·u·v, where v is its own u*. */
  readonly crossMoment: (scores: Scores) => number;
  /** The form's matrix times its totals. Absent if no variance is wanted. */
  readonly against: Float64Array | undefined;
  readonly wu: number;
  readonly points: Influence["points"];
  readonly pairWith: (other: Shared) => { readonly covariance: number; readonly wuu: number };
}

function dotAt({ values, active }: Totals, other: Float64Array | undefined): number {
  let sum = 0;
  if (other) for (let k = 0; k < active.length; k++) sum += values[active[k]] * other[active[k]];
  return sum;
}

function finite(moments: Moments): Moments {
  if (Number.isFinite(moments.wu2) && Number.isFinite(moments.z2)) return moments;
  throw new UndefinedError("its u* is not finite here");
}

const isShared = (node: Node): boolean => node.keeper?.isPopulation === true;

/**
 * Gives the variance of u* under the design. A domain's u* is its own terms plus multiples of shared ones, whose totals
 * are formed once: so a domain costs only its own rows, even when its poverty line is the nation's.
 */
export class Linearizer {
  readonly scorer: Scorer;
  readonly #survey: Survey;
  /** Absent unless the variance is linearized. Only the moments of u* are given then. */
  readonly #rule: Extract<VarianceScheme, { linearize: unknown }>["linearize"] | undefined;
  readonly #form: QuadraticForm | undefined;

  constructor(survey: Survey) {
    this.scorer = new Scorer(survey);
    this.#survey = survey;
    this.#rule = "linearize" in survey.scheme ? survey.scheme.linearize : undefined;
    this.#form = this.#rule?.form;
  }

  #ask<T>(question: () => T): T {
    try {
      return question();
    } catch (error) {
      const { settings, design, method } = this.#survey;
      throw blame(error, [this.#rule === design ? settings.design.definition : method], settings.registry);
    }
  }

  #variance(totals: Totals): number {
    const variance = this.#ask(
      () => this.#form?.variance(totals) ?? this.#rule?.covariance?.(totals.values, totals.values) ?? NaN,
    );
    if (variance < Infinity && (variance >= 0 || variance >= -1e-12 * dotAt(totals, totals.values))) return variance;
    throw new UndefinedError(`the design gives it a variance of ${variance}`);
  }

  readonly #share = once((node: Node): Shared => {
    const influence = influenceOf(node);
    const scores = this.scorer.scores(influence);
    const crossMoment = crossMomentWith(influence, () => new Scorer(this.#survey));
    const share = (lent: Totals | undefined, { wu }: Moments): Shared => {
      const totals = lent && { values: lent.values.slice(), active: lent.active };
      const against = lent && this.#ask(() => this.#form?.multiply(lent).slice());
      const pairWith = once((other: Shared) => ({
        covariance: totals ? dotAt(totals, other.against) : 0,
        wuu: crossMoment(this.scorer.scores(influenceOf(other.node))),
      }));
      return { node, crossMoment, against, wu, points: influence.points, pairWith };
    };
    return this.#form ? this.scorer.withTotals(scores, share) : share(undefined, this.scorer.moments(scores));
  });

  /** `inDomain` says that the estimate is a domain's, so that it pays to share. */
  linearize(node: Node, inDomain: boolean): Linearization {
    // Under an indefinite form a part of u* may have a negative variance where the whole has not, and the reverse.
    const sharing = inDomain && !this.#survey.design.indefinite && (this.#form ? !this.#form.byDomain : !this.#rule);
    let influence = influenceOf(node, sharing ? isShared : undefined);
    // Shared terms are by the run's weights, and their products with terms by other weights would mean nothing.
    if (influence.shared.length > 0 && [...influence.parts.keys()].some(({ size }) => size !== undefined))
      influence = influenceOf(node);
    const terms = influence.shared.map(({ node: other, scale }) => ({ shared: this.#share(other), scale }));
    // Whatever else needs the scorer's buffers comes first.
    for (const { shared } of terms) for (const other of terms) shared.pairWith(other.shared);
    const scores = this.scorer.scores(influence);
    const combine = (own: Moments, ownVariance: number, totals?: Totals): Linearization => {
      let { wu, wu2 } = own;
      let variance = ownVariance;
      for (const { shared, scale } of terms) {
        influence.points.push(...shared.points);
        wu += scale * shared.wu;
        wu2 += 2 * scale * shared.crossMoment(scores);
        if (totals) variance += 2 * scale * dotAt(totals, shared.against);
        for (const other of terms) {
          const { covariance, wuu } = shared.pairWith(other.shared);
          wu2 += scale * other.scale * wuu;
          variance += scale * other.scale * covariance;
        }
      }
      return {
        variance: Math.max(variance, 0),
        moments: { wu, wu2, z2: own.z2, z3: own.z3, z4: own.z4, scores },
        points: influence.points,
        kernel: influence.kernel,
      };
    };
    if (!this.#rule) return combine(finite(this.scorer.moments(scores)), NaN);
    const rowScale = terms.length === 0 ? this.#form?.rowScale : undefined;
    if (rowScale !== undefined) {
      const own = finite(this.scorer.moments(scores));
      const offset = (own.wu * own.wu) / this.scorer.unitCount;
      // Otherwise the difference would cancel, as for the total of nearly equal values.
      if (offset <= own.z2 / 2) return combine(own, rowScale * (own.z2 - offset));
    }
    return this.scorer.withTotals(scores, (totals, own) => combine(finite(own), this.#variance(totals), totals));
  }

  totalsOf(node: Node): SparseTotals {
    const scores = this.scorer.scores(influenceOf(node));
    return this.scorer.withTotals(scores, ({ values, active }) => ({ active, values: gather(values, active) }));
  }

  byRow(node: Node): Float64Array {
    return this.scorer.byRow(this.scorer.scores(influenceOf(node)));
  }

  covariance(vectors: readonly (SparseTotals | undefined)[]): number[][] {
    const form = this.#form;
    const dense = ({ active, values }: SparseTotals): Float64Array => {
      const all = new Float64Array(this.scorer.unitCount);
      for (let k = 0; k < active.length; k++) all[active[k]] = values[k];
      return all;
    };
    return symmetric(vectors, (first) => {
      const values = dense(first);
      if (!form) return (second) => this.#ask(() => this.#rule?.covariance?.(values, dense(second)) ?? NaN);
      const against = this.#ask(() => form.multiply({ values, active: first.active }));
      return (second) => {
        let sum = 0;
        for (let k = 0; k < second.active.length; k++) sum += second.values[k] * against[second.active[k]];
        return sum;
      };
    });
  }
}
