import type { ColumnSource } from "../contracts/columns.ts";
import type { Design } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import type { Settings } from "../contracts/result.ts";
import { quote } from "../contracts/wording.ts";
import { remembering } from "../data/source.ts";
import { readWeights } from "../data/weights.ts";
import { blame } from "../registry/registry.ts";
import type { Target } from "../registry/specs.ts";
import type { Ranking } from "../sample/rows/ranking.ts";
import { Rankings } from "./frames.ts";
import type { Plan } from "./plan.ts";
import type { Scope } from "./scope.ts";

function buildDesign({ design: { definition, keys }, registry }: Plan, data: ColumnSource): Design {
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

/** One complete data set (one implicate) under its design. */
export class Study {
  readonly plan: Plan;
  /** As the design was given it. */
  readonly source: ColumnSource;
  readonly data: ColumnSource;
  readonly scope: Scope;
  readonly design: Design;
  readonly method: Settings["variance"];
  /** The `size` column, if any. */
  readonly sizes: Float64Array | undefined;
  /** The design's weights times `sizes`. */
  readonly weights: Float64Array;
  readonly rankings: Rankings;
  readonly warnings = new Set<string>();

  constructor(plan: Plan, source: ColumnSource, scope: Scope) {
    const { size, variance } = plan.options;
    const data = remembering(source);
    const design = buildDesign(plan, source);
    if (variance === "replicate" && !design.replicates) {
      throw new InputError(
        `--variance replicate needs replicate weights, and a design of type ${quote(plan.design.definition.name)} has ` +
          "none. Give a replicate design, or use --variance jackknife or bootstrap.",
      );
    }
    const sizes = size && readWeights(data, size.column, "size");
    this.plan = plan;
    this.source = source;
    this.data = data;
    this.scope = scope;
    this.design = design;
    this.method = variance ?? (design.replicates ? "replicate" : "linearized");
    this.sizes = sizes;
    this.weights = sizes ? design.weights.map((weight, row) => weight * sizes[row]) : design.weights;
    const weighting = { weights: this.weights, keepWeightless: this.method === "replicate" };
    this.rankings = new Rankings(plan, data, scope, weighting, (message) => this.warnings.add(message));
  }

  /** The distinct rankings that a result is estimated on. */
  rankingsOf({ calls }: Target, domain: number): Ranking[] {
    if (calls.length === 1 && !this.plan.contrast) return [this.rankings.of(calls[0], domain)];
    const sides = this.plan.contrast ? ([0, 1] as const) : [undefined];
    return [...new Set(calls.flatMap((call) => sides.map((side) => this.rankings.of(call, domain, side))))];
  }

  /** The full-sample weights of a ranking's rows. */
  weightsOf(ranking: Ranking): Float64Array {
    return ranking.gathered("weights", () => this.weights);
  }
}
