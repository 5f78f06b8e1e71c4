import type { ColumnSource } from "../contracts/columns.ts";
import type { Design } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import type { ResamplingOptions, VarianceDefinition, VarianceScheme } from "../contracts/variance.ts";
import type { Population } from "../data/domains.ts";
import type { Memory } from "../data/memory.ts";
import { once } from "../data/once.ts";
import { remembering } from "../data/source.ts";
import { countOutside } from "../data/vectors.loops.ts";
import { readWeights } from "../data/weights.ts";
import type { ResolvedDesign } from "../registry/design-spec.ts";
import type { EstimatorSettings, Observations } from "../registry/estimator.ts";
import type { Estimand } from "../registry/formula.ts";
import { blame } from "../registry/registry.ts";
import type { Ranking } from "../sample/rows/ranking.ts";
import { NO_SIZE, type RankingSettings, Rankings } from "../sample/rows/rankings.ts";
import type { Limit } from "../sample/rows/trimming.ts";
import { Variables } from "../sample/rows/variables.ts";
import { firstStageOf } from "./first-stage.ts";
import { type EstimatedLimit, EstimatedLimits, isEstimated } from "./limits.ts";
import { schemeOf } from "./scheme.ts";

export interface SurveySettings extends EstimatorSettings, RankingSettings {
  /** All of the data, with every implicate. */
  readonly data: ColumnSource;
  readonly design: ResolvedDesign;
  /** A column that multiplies every weight. */
  readonly size: string | undefined;
  readonly limits: readonly (Limit | EstimatedLimit)[];
  readonly memory: Memory;
  /** By default, the design's own replicates if it has them, and otherwise linearization. */
  readonly variance: VarianceDefinition | undefined;
  readonly resampling: Partial<ResamplingOptions>;
  /** What is to be kept of each estimate: what its covariances need, its u*, and its replicates. */
  readonly joint: boolean;
  readonly influence: boolean;
  readonly keep: "replicates" | "studentized" | undefined;
}

function buildDesign({ design: { definition, keys }, registry, memory }: SurveySettings, data: ColumnSource): Design {
  try {
    const design = definition.build(data, keys);
    const { weights } = design;
    if (!(weights instanceof Float64Array) || weights.length !== data.rows) {
      throw new Error("weights must be a Float64Array with one weight for each row");
    }
    if (memory.fold(countOutside, data.rows, 0, weights, 0, Infinity) > 0) {
      const row = weights.findIndex((weight) => !(weight >= 0 && weight < Infinity));
      const weight = Number.isNaN(weights[row]) ? "missing" : weights[row];
      throw new InputError(
        `${data.name}, ${data.locate(row)}: the weight is ${weight}. Give every row a weight of 0 or more.`,
      );
    }
    if (typeof design.covariance !== "function" && !design.form)
      throw new Error("it must give covariance(a, b) or form");
    return design;
  } catch (error) {
    throw blame(error, [definition], registry);
  }
}

/** One complete data set (one implicate) under its design and its variance method. */
export class Survey implements Observations {
  readonly settings: SurveySettings;
  /** As the design was given it. */
  readonly source: ColumnSource;
  readonly data: ColumnSource;
  readonly population: Population;
  readonly design: Design;
  readonly method: VarianceDefinition;
  readonly scheme: VarianceScheme;
  /** The design's weights times the run's `size`. */
  readonly weights: Float64Array;
  readonly rankings: Rankings;
  readonly warnings = new Set<string>();
  readonly limits: EstimatedLimits | undefined;
  borrow: Observations["borrow"];
  readonly firstStage = once(() => firstStageOf(this.design, this.settings.design.definition.name, this.method.name));
  readonly #sized = once((size: string) => {
    const sizes = size === NO_SIZE ? undefined : readWeights(this.source, size, "size");
    const { weights } = this.design;
    return { sizes, weights: sizes ? weights.map((weight, row) => weight * sizes[row]) : weights };
  });

  constructor(settings: SurveySettings, source: ColumnSource, population: Population) {
    const { variance, registry, resampling, limits, memory } = settings;
    const design = buildDesign(settings, source);
    this.settings = settings;
    this.source = source;
    this.data = remembering(source);
    this.population = population;
    this.design = design;
    const { weights } = this.sized();
    this.weights = weights;
    this.method = variance ?? registry.get("variance", design.replicates ? "replicate" : "linearized");
    const input = { type: settings.design.definition.name, design, weights, firstStage: this.firstStage };
    this.scheme = schemeOf(this.method, input, resampling);
    for (const warning of this.scheme.warnings ?? []) this.warnings.add(warning);
    const warn = (message: string): void => void this.warnings.add(message);
    const weighting = {
      of: (size?: string) => this.sized(size).weights,
      keepWeightless: "replicates" in this.scheme,
      subsample: design.subsample,
    };
    const variables = new Variables(this.data, population.included, weighting, memory, warn);
    const fixed = limits.some(isEstimated) ? undefined : (limits as readonly Limit[]);
    const rankings = new Rankings(settings, variables, population, fixed ?? [], warn);
    const weightsOf = (ranking: Ranking): Float64Array => this.weightsOf(ranking);
    const borrow: Observations["borrow"] = (term, domain) => this.borrow?.(term, domain);
    this.limits = fixed
      ? undefined
      : new EstimatedLimits({ settings, data: this.data, rankings, weightsOf, borrow }, limits, warn);
    this.rankings = this.limits?.rankings ?? rankings;
  }

  /** A column that multiplies the design's weights, and the product. By default, the run's. */
  sized(size = this.settings.size ?? NO_SIZE): { readonly sizes?: Float64Array; readonly weights: Float64Array } {
    return this.#sized(size);
  }

  /** A contrast's two sides, or else the one. */
  get sides(): readonly (0 | 1 | undefined)[] {
    return this.settings.contrast ? [0, 1] : [undefined];
  }

  /** The distinct rankings that a result is estimated on. */
  rankingsOf({ calls }: Estimand, domain: number): Ranking[] {
    if (calls.length === 1 && !this.settings.contrast) return [this.rankings.of(calls[0], domain)];
    return [...new Set(calls.flatMap((call) => this.sides.map((side) => this.rankings.of(call, domain, side))))];
  }

  weightsOf(ranking: Ranking): Float64Array {
    return ranking.gathered("weights", () => this.sized(ranking.size).weights);
  }
}
