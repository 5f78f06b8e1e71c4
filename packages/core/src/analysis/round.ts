import type { Distribution } from "../contracts/density.ts";
import { UndefinedError } from "../contracts/errors.ts";
import { blame } from "../registry/registry.ts";
import type { Formula, MeasureCall, Target } from "../registry/specs.ts";
import { Node } from "../sample/linear/node.ts";
import type { Ranking } from "../sample/rows/ranking.ts";
import { type SampleContext, WeightedSample } from "../sample/sample.ts";
import { smoothed } from "../sample/smoothed.ts";
import type { Study } from "./study.ts";

export interface Weighting {
  /** The weights of a ranking's rows, in its order. */
  weigh(ranking: Ranking): Float64Array;
  /** The design's standard error of F(x). Without it, that of a simple random sample of the effective size. */
  cdfError?(sample: WeightedSample, x: number): number;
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

/** The evaluation of measures under one set of weights: the full sample's, or a replicate's. */
export class Round {
  readonly #study: Study;
  readonly #weighting: Weighting;
  readonly #context: SampleContext;
  readonly #samples = new Map<Ranking, WeightedSample>();
  #details: Record<string, number> = {};
  #warnings: string[] = [];
  #groups: Int32Array[] = [];
  #suffix = "";

  constructor(study: Study, weighting: Weighting) {
    this.#study = study;
    this.#weighting = weighting;
    this.#context = {
      data: study.data,
      quantileRule: study.plan.options.quantileRule,
      weigh: (ranking) => weighting.weigh(ranking),
      count: (ranking) => ranking.cached("count", () => study.weightsOf(ranking).reduce((n, w) => n + Math.sign(w), 0)),
      density: (distribution, x) => this.#density(distribution, x),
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
    const { density, registry } = this.#study.plan;
    try {
      const value = density.definition.at(distribution, x, density.params);
      if (Number.isFinite(value)) return Math.max(value, 0);
      throw new UndefinedError(`the ${density.definition.name} density at ${x} is ${value}; choose another --density`);
    } catch (error) {
      throw blame(error, [density.definition], registry);
    }
  }

  #report(name: string, value: number): void {
    let key = name;
    for (let copy = 2; Object.hasOwn(this.#details, key) && this.#details[key] !== value; copy++)
      key = `${name} (${copy})`;
    this.#details[key] = value;
  }

  #sample(ranking: Ranking, population: Ranking): WeightedSample {
    let sample = this.#samples.get(ranking);
    if (!sample) {
      const whole = ranking === population ? undefined : () => this.#sample(population, population);
      sample = new WeightedSample(ranking, this.#context, whole);
      this.#samples.set(ranking, sample);
    }
    return sample;
  }

  /** Frees the samples and rankings of all but whole populations. */
  release(): void {
    for (const [ranking, sample] of this.#samples) {
      if (sample.isPopulation) continue;
      this.#samples.delete(ranking);
      sample.release();
      ranking.release();
    }
  }

  #measure(call: MeasureCall, domain: number, side: 0 | 1 | undefined): Node {
    const { rankings, plan } = this.#study;
    const { definition, params, output } = call;
    const raw = this.#sample(rankings.of(call, domain, side), rankings.population(call));
    const sample = plan.options.smooth === undefined ? raw : smoothed(raw, plan.options.smooth);
    if (!(sample.sums.size > 0) && !(this.#weighting.emptyIsZero && definition.extensive)) {
      const which = side === undefined ? "" : ` with ${plan.contrast?.column} ${plan.contrast?.values[side]}`;
      throw new UndefinedError(
        `no row${which} in this domain has both a value of ${sample.ranking.variable} and a weight`,
      );
    }
    try {
      const result: unknown = definition.estimate(sample, params);
      const node = output === undefined ? result : (result as Record<string, unknown> | undefined)?.[output];
      if (node instanceof Node) return node;
      const what = output === undefined ? "an estimate" : `an estimate named ${output}`;
      throw new Error(`it must return ${what} made from the sample's building blocks; a plain number has no u*`);
    } catch (error) {
      throw blame(error, [definition], plan.registry);
    }
  }

  #formula(formula: Formula, domain: number, side?: 0 | 1): Node {
    switch (formula.type) {
      case "number":
        return new Node(formula.value);
      case "measure":
        return this.#measure(formula, domain, side);
      case "unary":
        return this.#formula(formula.operand, domain, side)[formula.method]();
      case "binary":
        return this.#formula(formula.left, domain, side)[formula.method](this.#formula(formula.right, domain, side));
    }
  }

  /** Throws `UndefinedError` if the target has no finite value in this domain. */
  evaluate({ formula }: Target, domain: number): Evaluation {
    const { contrast } = this.#study.plan;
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
