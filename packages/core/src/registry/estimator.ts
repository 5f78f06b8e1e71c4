import type { ColumnSource } from "../contracts/columns.ts";
import type { DensityDefinition, Distribution } from "../contracts/density.ts";
import { UndefinedError } from "../contracts/errors.ts";
import type { Params, Spec, Values } from "../contracts/param.ts";
import { estimateOn } from "../sample/evaluate.ts";
import { Node } from "../sample/linear/node.ts";
import type { Ranking } from "../sample/rows/ranking.ts";
import type { Contrast, Rankings, Term } from "../sample/rows/rankings.ts";
import type { SampleContext, WeightedRows } from "../sample/rows/weighted.ts";
import { WeightedSample } from "../sample/sample.ts";
import { smoothed } from "../sample/smoothed.ts";
import { type Anchored, type Estimand, evaluateFormula, type Formula, isCall, type MeasureCall } from "./formula.ts";
import { blame, type Registry } from "./registry.ts";

export interface EstimatorSettings {
  readonly registry: Registry;
  readonly density: { readonly definition: DensityDefinition; readonly params: Values<Params> };
  readonly quantileRule: SampleContext["quantileRule"];
  readonly smooth: number | undefined;
  readonly contrast?: Contrast;
}

/** The rows that each measure is computed on. */
export type RowSets = Pick<Rankings, "of" | "population">;

/** The same sets of rows, with each ranking changed. `change` is given the measure too. */
export function mapRowSets(rankings: RowSets, change: (ranking: Ranking, term: Term) => Ranking): RowSets {
  return {
    of: (term, domain, side) => change(rankings.of(term, domain, side), term),
    population: (term) => change(rankings.population(term), term),
  };
}

/** One complete data set, whatever its design. */
export interface Observations {
  readonly settings: EstimatorSettings;
  readonly data: ColumnSource;
  readonly rankings: RowSets;
  /** The full-sample weights of a ranking's rows. */
  weightsOf(ranking: Ranking): Float64Array;
  /** Present if a limit is estimated, so that other weights keep other rows. */
  readonly limits?: { under(weighting: Weighting): RowSets };
  /** In a comparison of two samples: the value of a term that the other one estimates. */
  borrow?(term: Anchored, domain: number): Node | undefined;
}

export interface Weighting {
  /** The weights of a ranking's rows, in its order. */
  weigh(ranking: Ranking): Float64Array;
  readonly sum?: SampleContext["sum"];
  /** The design's standard error of F(x). Without it, that of a simple random sample of the effective size. */
  cdfError?(sample: WeightedRows, x: number): number;
  /** Where a domain has no weight, a total is 0 rather than undefined. */
  readonly emptyIsZero?: boolean;
}

export interface Evaluation {
  readonly node: Node;
  /** For a contrast, the two estimates. */
  readonly sides?: readonly [Node, Node];
  readonly details: Record<string, number>;
  readonly warnings: string[];
  /** The rows of each group that the estimate rests on. */
  readonly groups: Int32Array[];
}

/** Evaluates estimands under one set of weights: the full sample's, or a replicate's. */
export class Estimator {
  /** True once a measure in a domain has asked for the whole population. */
  usedPopulation = false;
  readonly #observed: Observations;
  readonly #settings: EstimatorSettings;
  readonly #rankings: RowSets;
  readonly #weighting: Weighting;
  readonly #context: SampleContext;
  readonly #samples = new Map<Ranking, WeightedSample>();
  /** For each side of a contrast, as a population of its own. */
  readonly #sides: Estimator[] = [];
  #details: Record<string, number> = {};
  #warnings: string[] = [];
  #groups: Int32Array[] = [];
  #suffix = "";

  /** By default, under the full sample's weights. `rankings` may put other rows in place of the observed ones. */
  constructor(observed: Observations, other?: Weighting, rankings?: RowSets) {
    const weighting = other ?? { weigh: (ranking) => observed.weightsOf(ranking), emptyIsZero: true };
    this.#observed = observed;
    this.#settings = observed.settings;
    this.#rankings = rankings ?? (other && observed.limits?.under(other)) ?? observed.rankings;
    this.#weighting = weighting;
    const { density, quantileRule } = observed.settings;
    this.#context = {
      data: observed.data,
      quantileRule,
      weigh: (ranking) => weighting.weigh(ranking),
      sum: weighting.sum,
      count: (ranking) =>
        ranking.cached("count", () => observed.weightsOf(ranking).reduce((n, w) => n + Math.sign(w), 0)),
      density: (distribution, x) => this.#density(distribution, x),
      kernel: (distribution, x) => density.definition.kernel?.(distribution, x, density.params),
      cdfError(sample, x): number {
        if (weighting.cdfError) return weighting.cdfError(sample, x);
        const p = sample.distribution.cdf(x);
        return Math.sqrt((p * (1 - p)) / sample.distribution.effectiveSize);
      },
      report: (name, value) => this.#report(name + this.#suffix, value),
      restsOn: (rows) => this.#groups.push(rows),
      warn: (message) => this.#warnings.push(message),
    };
  }

  #density(distribution: Distribution, x: number): number {
    const { definition, params } = this.#settings.density;
    const value = definition.at(distribution, x, params);
    if (Number.isFinite(value)) return Math.max(value, 0);
    throw new UndefinedError(`the ${definition.name} density at ${x} is ${value}; choose another --density`);
  }

  #report(name: string, value: number): void {
    let key = name;
    for (let copy = 2; Object.hasOwn(this.#details, key) && this.#details[key] !== value; copy++)
      key = `${name} (${copy})`;
    this.#details[key] = value;
  }

  sample(ranking: Ranking, population: Ranking): WeightedSample {
    let sample = this.#samples.get(ranking);
    if (!sample) {
      const whole = ranking === population ? undefined : () => this.#population(population);
      sample = new WeightedSample(ranking, this.#context, whole);
      this.#samples.set(ranking, sample);
    }
    return sample;
  }

  #population(ranking: Ranking): WeightedSample {
    this.usedPopulation = true;
    return this.sample(ranking, ranking);
  }

  /** Frees the samples and rankings of all but whole populations. */
  release(): void {
    for (const estimator of this.#sides) estimator?.release();
    for (const [ranking, sample] of this.#samples) {
      if (sample.isPopulation) continue;
      this.#samples.delete(ranking);
      sample.release();
      ranking.release();
    }
  }

  #anchored(term: Anchored, domain: number): Node {
    const { side, operand } = term;
    if (!this.#settings.contrast) return this.#observed.borrow?.(term, domain) ?? this.#line(operand, domain);
    const rankings = this.#rankings;
    this.#sides[side] ??= new Estimator(this.#observed, this.#weighting, {
      of: (call, place) => rankings.of(call, place, side),
      population: ({ y, columns, alongside }) => rankings.of({ y, columns, alongside, whole: true }, 0, side),
    });
    const own = this.#sides[side];
    [own.#details, own.#warnings, own.#groups] = [{}, this.#warnings, this.#groups];
    return own.#line(operand, domain);
  }

  /** The value of a parameter that is a spec. */
  #line(formula: Formula, domain: number, side?: 0 | 1): Node {
    const term = (own: MeasureCall | Anchored): Node => {
      if (!isCall(own)) return this.#anchored(own, domain);
      if (own.whole) this.usedPopulation = true;
      return this.#measure(own, domain, own.whole ? undefined : side);
    };
    return evaluateFormula(formula, term, true);
  }

  /** The call, with its specs ready to be estimated. */
  #bound(call: MeasureCall, domain: number, side: 0 | 1 | undefined): MeasureCall {
    if (!call.specs) return call;
    const specs = Object.entries(call.specs).map(([name, formula]): [string, Spec] => [
      name,
      { text: (call.params[name] as Spec).text, estimate: () => this.#line(formula, domain, side) },
    ]);
    return { ...call, params: { ...call.params, ...Object.fromEntries(specs) } };
  }

  #measure(call: MeasureCall, domain: number, side: 0 | 1 | undefined): Node {
    const rankings = this.#rankings;
    const { smooth, contrast, registry } = this.#settings;
    const { definition } = call;
    const raw = this.sample(rankings.of(call, domain, side), rankings.population(call));
    const sample = smooth === undefined ? raw : smoothed(raw, smooth);
    if (!(sample.sums.size > 0) && !(this.#weighting.emptyIsZero && definition.extensive)) {
      const which = side === undefined ? "" : ` with ${contrast?.column} ${contrast?.values[side]}`;
      throw new UndefinedError(
        `no row${which} in this domain has both a value of ${sample.ranking.variable} and a weight`,
      );
    }
    try {
      return estimateOn(sample, this.#bound(call, domain, side));
    } catch (error) {
      throw blame(error, [definition], registry);
    }
  }

  /** Whether a measure is the plain mean. */
  isMean(call: MeasureCall, population: Ranking): boolean {
    const sample = this.sample(population, population);
    try {
      return estimateOn(sample, call) === sample.mean();
    } catch {
      return false;
    }
  }

  #formula(formula: Formula, domain: number, side?: 0 | 1): Node {
    return evaluateFormula(formula, (term) =>
      isCall(term) ? this.#measure(term, domain, side) : this.#anchored(term, domain),
    );
  }

  /** Throws `UndefinedError` if the estimand has no finite value in this domain. */
  evaluate({ formula }: Estimand, domain: number): Evaluation {
    const { contrast } = this.#settings;
    this.#details = {};
    this.#warnings = [];
    this.#groups = [];
    const side = (which: 0 | 1): Node => {
      this.#suffix = ` (${contrast?.values[which]})`;
      return this.#formula(formula, domain, which);
    };
    const sides = contrast && ([side(0), side(1)] as const);
    const node = sides ? sides[1][contrast.kind === "ratio" ? "div" : "sub"](sides[0]) : this.#formula(formula, domain);
    if (!Number.isFinite(node.value)) throw new UndefinedError(`it has no finite value here (${node.value})`);
    return { node, sides, details: this.#details, warnings: this.#warnings, groups: this.#groups };
  }
}
