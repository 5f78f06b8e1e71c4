import { InputError, NO_VARIATION, UndefinedError } from "../../contracts/errors.ts";
import { domainsOf } from "../../data/domains.ts";
import { Estimator, type Evaluation } from "../../registry/estimator.ts";
import type { Estimand } from "../../registry/formula.ts";
import { type Bounds, isLinear } from "../../registry/range.ts";
import { blame } from "../../registry/registry.ts";
import { cdf, keptCdf } from "../../sample/blocks/cut-points.ts";
import { Node } from "../../sample/linear/node.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { inOnePsu, isCensus } from "../degenerate.ts";
import { addWarnings, type Covariance, type Estimate, rescaled, type Warning } from "../estimate.ts";
import { soleQuantile } from "../quantile.ts";
import type { Survey } from "../survey.ts";
import { type Linearization, Linearizer } from "./linearizer.ts";
import type { Support } from "./scores.ts";

const UNCHECKED: Warning = {
  flag: "unchecked",
  message:
    "The estimate has no u*, so it has no design effect and was not checked for heaps or heavy tails. --variance linearized says why.",
};
const EMPTY: Warning = {
  flag: "no-rows",
  message: "No row of the sample is in the domain, so its total is 0, with no measure of how much the sample missed.",
};
const ONE_PSU = "a single PSU, which cannot show sampling error; widen the";

const NO_DETAILS = {};
const NO_WARNINGS: readonly Warning[] = [];

/** Sees an estimate's u*, which the next linearization overwrites. */
export type Inspect = (estimate: Estimate, linearization: Linearization, node: Node) => void;

/** The pass under the full sample's weights: estimates and u*, and under linearization the variances too. */
export class FullSample {
  readonly linearizer: Linearizer;
  readonly estimator: Estimator;
  readonly #survey: Survey;
  readonly #linearized: boolean;

  constructor(survey: Survey) {
    this.#survey = survey;
    this.#linearized = "linearize" in survey.scheme;
    this.linearizer = new Linearizer(survey);
    this.estimator = new Estimator(
      survey,
      {
        weigh: (ranking) => survey.weightsOf(ranking),
        emptyIsZero: true,
        cdfError: this.#linearized
          ? (sample, x) => Math.sqrt(this.linearizer.linearize(cdf(sample, new Node(x), false), false).variance)
          : undefined,
      },
      survey.rankings,
    );
  }

  /** With the error of any estimated limit in its u*. */
  evaluate(estimand: Estimand, domain: number): Evaluation {
    const evaluation = this.estimator.evaluate(estimand, domain);
    const node = this.#survey.limits?.counted(evaluation.node, estimand, domain);
    return node ? { ...evaluation, node } : evaluation;
  }

  /** Frees what a domain's estimates have kept. */
  release(): void {
    this.estimator.release();
    this.#survey.limits?.release();
  }

  #coverage(rankings: readonly Ranking[]): { n: number; psus: number; df: number } {
    const support = this.linearizer.scorer.supportOf(rankings);
    return support.n === 0 ? { n: 0, psus: 0, df: NaN } : { n: support.n, ...support.coverage() };
  }

  /** A total may rest on one PSU, or on none: the PSUs without its rows show how it varies. Nothing else may. */
  #requireSpread({ calls, formula }: Estimand, domain: number): void {
    const { rankings, sides, population, design } = this.#survey;
    let lonely = 0;
    for (const call of calls) {
      for (const side of sides) {
        const ranking = rankings.of(call, domain, side);
        const { n, psus } = this.#coverage([ranking]);
        if (n === 0 && domainsOf(population, rankings.incomplete(call)).has(domain))
          throw new UndefinedError(`no row in this domain has both a value of ${ranking.variable} and a weight`);
        if (psus !== 1 || isCensus(design, ranking.rows)) continue;
        if (!call.definition.extensive || (++lonely > 1 && !isLinear(formula)))
          throw new UndefinedError(`its rows come from ${ONE_PSU} domain`);
      }
    }
  }

  estimate(estimand: Estimand, domain: number, { range, proportion }: Bounds, inspect: Inspect): Estimate {
    const { settings, design, weights } = this.#survey;
    const used = this.#survey.rankingsOf(estimand, domain);
    const { n, df } = this.#coverage(used);
    const estimate: Estimate = {
      estimand,
      domain,
      n,
      df,
      value: NaN,
      variance: NaN,
      srsVariance: NaN,
      details: NO_DETAILS,
      warnings: NO_WARNINGS,
      range,
      proportion,
    };
    if (settings.contrast) {
      const sides = used.map((ranking) => this.#coverage([ranking]));
      estimate.smallerSide = { n: Math.min(...sides.map(({ n }) => n)), df: Math.min(...sides.map(({ df }) => df)) };
    }
    try {
      const { node, sides, details, warnings, groups } = this.evaluate(estimand, domain);
      const isEmpty = used.some((ranking) => this.#coverage([ranking]).n === 0);
      // A total of missing values is not 0.
      if (isEmpty) this.#requireSpread(estimand, domain);
      estimate.value = node.value;
      if (Object.keys(details).length > 0) estimate.details = details;
      estimate.sides = sides && [sides[0].value, sides[1].value];
      addWarnings(estimate, ...warnings.map((message) => ({ message })), ...(isEmpty ? [EMPTY] : []));
      this.#requireSpread(estimand, domain);
      if (n > 0 && used.every(({ rows }) => isCensus(design, rows))) estimate.certain = true;
      else if (groups.some((rows) => inOnePsu(design, rows, weights)))
        throw new UndefinedError(`a group that it rests on lies in ${ONE_PSU} group or the domain`);
      estimate.quantile = soleQuantile(node);
      this.#linearize(estimate, node, this.linearizer.scorer.supportOf(used), inspect);
      if (this.#linearized && design.replicates) estimate.certain = used.every((own) => this.#isFixed(own));
    } catch (error) {
      const definitions = estimand.calls.map(({ definition }) => definition);
      if (!(error instanceof UndefinedError)) throw blame(error, definitions, settings.registry);
      estimate.reason = error.message;
    }
    return estimate;
  }

  /** Replicate weights mark a stratum that was taken whole only by never changing its size. */
  #isFixed(ranking: Ranking): boolean {
    return ranking.cached("fixed size", () => {
      const size = new Estimator(this.#survey).sample(ranking, ranking).size();
      return size.value > 0 && Math.sqrt(this.linearizer.linearize(size, false).variance) <= 1e-12 * size.value;
    });
  }

  #linearize(estimate: Estimate, node: Node, { n, size }: Support, inspect: Inspect): void {
    const { settings } = this.#survey;
    try {
      const linearization = this.linearizer.linearize(node, estimate.domain > 0);
      const { wu, wu2 } = linearization.moments;
      estimate.variance = linearization.variance;
      estimate.srsVariance = (size * wu2 - wu * wu) / (n - 1);
      if (n > 0) inspect(estimate, linearization, node);
      if (settings.influence) estimate.influence = this.linearizer.byRow(node);
      if (estimate.influence?.some((u) => Math.abs(u) === Infinity)) {
        throw new InputError(
          `--influence is by the weights times --size, which is 0 in rows that ${estimate.estimand.label} counts. ` +
            "Leave out --size, and give each measure its own.",
        );
      }
    } catch (error) {
      if (this.#linearized || !(error instanceof UndefinedError) || error.cause === NO_VARIATION) throw error;
      addWarnings(estimate, UNCHECKED);
    }
    if (!this.#linearized) return;
    if (settings.joint) estimate.totals = this.linearizer.totalsOf(node);
    if (estimate.quantile) {
      const { sample, value } = estimate.quantile;
      // For the quantile itself the density cancels, which saves a pass.
      estimate.quantile.cdfVariance =
        node.leaf && estimate.variance > 0
          ? estimate.variance * sample.density(value) ** 2
          : this.linearizer.linearize(keptCdf(sample, value), estimate.domain > 0).variance;
    }
  }

  covariance(estimates: readonly Estimate[]): Covariance {
    const ofTotals: Covariance = (places) => this.linearizer.covariance(places.map((i) => estimates[i].totals));
    return this.#survey.design.form?.byDomain ? rescaled(ofTotals, estimates) : ofTotals;
  }
}
