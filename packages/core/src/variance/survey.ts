import type { ColumnSource } from "../contracts/columns.ts";
import type { Design } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import type { FirstStage, ResamplingOptions, VarianceDefinition, VarianceScheme } from "../contracts/variance.ts";
import type { Population } from "../data/domains.ts";
import { remembering } from "../data/source.ts";
import { readWeights } from "../data/weights.ts";
import type { ResolvedDesign } from "../registry/design-spec.ts";
import type { EstimatorSettings, Observations } from "../registry/estimator.ts";
import { blame } from "../registry/registry.ts";
import type { Estimand } from "../registry/specs.ts";
import type { Ranking } from "../sample/rows/ranking.ts";
import { type RankingSettings, Rankings } from "../sample/rows/rankings.ts";
import { firstStageOf } from "./first-stage.ts";
import { schemeOf } from "./scheme.ts";

export interface SurveySettings extends EstimatorSettings, RankingSettings {
  /** All of the data, with every implicate. */
  readonly data: ColumnSource;
  readonly design: ResolvedDesign;
  /** A column that multiplies every weight. */
  readonly size: string | undefined;
  /** By default, the design's own replicates if it has them, and otherwise linearization. */
  readonly variance: VarianceDefinition | undefined;
  readonly resampling: Partial<ResamplingOptions>;
  /** What is to be kept of each estimate: what its covariances need, its u*, and its replicates. */
  readonly joint: boolean;
  readonly influence: boolean;
  readonly keep: "replicates" | "studentized" | undefined;
}

function buildDesign({ design: { definition, keys }, registry }: SurveySettings, data: ColumnSource): Design {
  try {
    const design = definition.build(data, keys);
    const { weights } = design;
    if (!(weights instanceof Float64Array) || weights.length !== data.rows) {
      throw new Error("weights must be a Float64Array with one weight for each row");
    }
    for (let row = 0; row < weights.length; row++) {
      if (weights[row] >= 0 && weights[row] < Infinity) continue;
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
  /** The `size` column, if any. */
  readonly sizes: Float64Array | undefined;
  /** The design's weights times `sizes`. */
  readonly weights: Float64Array;
  readonly rankings: Rankings;
  readonly warnings = new Set<string>();
  #stage: FirstStage | undefined;

  constructor(settings: SurveySettings, source: ColumnSource, population: Population) {
    const { size, variance, registry, resampling } = settings;
    const design = buildDesign(settings, source);
    const sizes = size === undefined ? undefined : readWeights(source, size, "size");
    const weights = sizes ? design.weights.map((weight, row) => weight * sizes[row]) : design.weights;
    this.settings = settings;
    this.source = source;
    this.data = remembering(source);
    this.population = population;
    this.design = design;
    this.sizes = sizes;
    this.weights = weights;
    this.method = variance ?? registry.get("variance", design.replicates ? "replicate" : "linearized");
    const input = { type: settings.design.definition.name, design, weights, firstStage: () => this.firstStage() };
    this.scheme = schemeOf(this.method, input, resampling);
    for (const warning of this.scheme.warnings ?? []) this.warnings.add(warning);
    const weighting = { weights, keepWeightless: "replicates" in this.scheme, subsample: design.subsample };
    this.rankings = new Rankings(settings, this.data, population, weighting, (message) => this.warnings.add(message));
  }

  firstStage(): FirstStage {
    this.#stage ??= firstStageOf(this.design, this.settings.design.definition.name, this.method.name);
    return this.#stage;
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
    return ranking.gathered("weights", () => this.weights);
  }
}
