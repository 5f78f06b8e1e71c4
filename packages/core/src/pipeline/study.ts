import type { Design } from "../contracts/design.ts";
import type { Settings } from "../contracts/result.ts";
import type { ColumnSource } from "../data/columns.ts";
import { remembering } from "../data/source.ts";
import { readWeights } from "../data/weights.ts";
import { InputError } from "../errors.ts";
import type { Target } from "../expression/specs.ts";
import { blame } from "../registry/registry.ts";
import type { Frame } from "../sample/frame.ts";
import { quote } from "../wording.ts";
import { Frames } from "./frames.ts";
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
  readonly frames: Frames;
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
    this.frames = new Frames(plan, data, scope, weighting, (message) => this.warnings.add(message));
  }

  /** The distinct frames that a result is estimated on. */
  framesOf({ calls }: Target, domain: number): Frame[] {
    if (calls.length === 1 && !this.plan.contrast) return [this.frames.of(calls[0], domain)];
    const sides = this.plan.contrast ? ([0, 1] as const) : [undefined];
    return [...new Set(calls.flatMap((call) => sides.map((side) => this.frames.of(call, domain, side))))];
  }

  /** The full-sample weights of a frame's rows. */
  weightsOf(frame: Frame): Float64Array {
    return frame.gathered("weights", () => this.weights);
  }
}
