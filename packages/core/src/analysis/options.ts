import type { DesignSpec } from "../contracts/design.ts";
import { type Param, param } from "../contracts/param.ts";
import type { IntervalKind, QuantileRule, Settings } from "../contracts/result.ts";
import { isRecord, validate } from "../contracts/validate.ts";
import { type Prepare, type Recipe, readRecipe } from "../data/prepare/recipe.ts";

/** An amount, a percentile such as "p99", or a spec such as "10 * median". After "COLUMN=", it limits that column. */
export type Limit = number | string;

export interface EstimateOptions {
  /** The variable: a column, or arithmetic on columns. With several, every measure is given for each. */
  readonly y?: string | readonly string[];
  /** Measure specs. With neither these nor presets, the preset "summary". */
  readonly measures?: readonly string[];
  readonly presets?: readonly string[];
  /** What a design file holds. Default: a simple random sample. */
  readonly design?: DesignSpec;
  /** Steps that make the data, after any that the design holds. */
  readonly prepare?: Prepare;
  /** A column that multiplies every weight. */
  readonly size?: string;
  /** A column of whole numbers: each row stands for that many sampled rows. */
  readonly frequency?: string;
  /** The population analysed. The design stays whole. */
  readonly where?: string;
  /** A subgroup of it, which the results are for. Poverty lines still come from the whole population. */
  readonly domain?: string;
  /** Every term of an expression rests on the rows that have all its variables. */
  readonly completeCases?: boolean;
  /** Columns whose values make the domains. */
  readonly by?: string | readonly string[];
  /** Adds the domains of each column of `by`, and of each combination of some of them. */
  readonly margins?: boolean;
  readonly trimBelow?: Limit;
  readonly trimAbove?: Limit;
  readonly bottomCode?: Limit;
  readonly topCode?: Limit;
  readonly density?: string;
  readonly quantileRule?: QuantileRule;
  readonly variance?: Settings["variance"];
  /** The jackknife's formula. Default: standard. */
  readonly jackknife?: "standard" | "karoly-schroeder";
  /** The number of bootstrap replicates. Default: 999. */
  readonly replicates?: number;
  /** The seed of all resampling. Default: 1. */
  readonly seed?: number;
  /** Estimates from the distribution smoothed by an Epanechnikov kernel with this standard deviation. */
  readonly smooth?: number;
  readonly level?: number;
  readonly ci?: IntervalKind;
  /** Adds bands that hold for all of a domain's results at once. */
  readonly bands?: boolean;
  /** Adds the joint covariance of all results. */
  readonly covariance?: boolean;
  /** Adds each row's u* for each result. */
  readonly influence?: boolean;
}

export const DEFAULT_DENSITY = "adaptive";

const limit = (description: string): Param<string | undefined> =>
  param.text({
    optional: true,
    description: `${description}: an amount, a percentile such as p99, or a spec; after COLUMN=, of that column`,
  });

export const ESTIMATE_KEYS = {
  y: param.list(param.text(), {
    optional: true,
    description: "The variable, or several: a column, or arithmetic on columns",
  }),
  measures: param.list(param.text(), { default: [], description: "Measure specs" }),
  presets: param.list(param.text(), { default: [], description: "Named sets of measures" }),
  design: param.unchecked({ default: { type: "srs" }, description: "The design" }),
  size: param.column("numbers", { optional: true, description: "A column that multiplies every weight" }),
  frequency: param.column("numbers", {
    optional: true,
    description: "The number of sampled rows that each row stands for",
  }),
  where: param.text({ optional: true, description: "The population analysed" }),
  domain: param.text({ optional: true, description: "A subgroup, set against the lines of the whole population" }),
  completeCases: param.boolean({ optional: true, description: "Base all terms of an expression on the same rows" }),
  by: param.list(param.column("labels"), { default: [], description: "Columns whose values make the domains" }),
  margins: param.boolean({ optional: true, description: "Add the domains of each column of by" }),
  trimBelow: limit("Leave out incomes below this"),
  trimAbove: limit("Leave out incomes above this"),
  bottomCode: limit("Raise lower incomes to this"),
  topCode: limit("Lower higher incomes to this"),
  density: param.text({ optional: true, description: `The density estimator. Default: ${DEFAULT_DENSITY}` }),
  quantileRule: param.choice(["lower", "midpoint", "interpolated"], {
    default: "lower",
    description: "Which value is the quantile",
  }),
  variance: param.text({
    optional: true,
    description:
      "linearized, replicate, jackknife, bootstrap or a plugin's method. Default: replicate for a replicate design, else linearized",
  }),
  jackknife: param.choice(["standard", "karoly-schroeder"], { optional: true, description: "The jackknife's formula" }),
  replicates: param.number({
    integer: true,
    min: 2,
    max: 100_000,
    optional: true,
    description: "Bootstrap replicates. Default: 999",
  }),
  seed: param.number({
    integer: true,
    min: 0,
    max: 2 ** 32 - 1,
    optional: true,
    description: "The seed of all resampling. Default: 1",
  }),
  smooth: param.number({
    above: 0,
    optional: true,
    description: "The standard deviation of a kernel that smooths the incomes",
  }),
  level: param.number({ above: 0, below: 1, default: 0.95, description: "The confidence level" }),
  ci: param.text({
    default: "auto",
    description:
      "The kind of interval: auto, t, woodruff, skewed, logit, korn-graubard, heap-bootstrap, pareto-bootstrap, percentile, bootstrap-t or a plugin's",
  }),
  bands: param.boolean({ optional: true, description: "Give bands that hold for all of a domain's results at once" }),
  covariance: param.boolean({ default: false, description: "Give the joint covariance of all results" }),
  influence: param.boolean({ default: false, description: "Give each row's u* for each result" }),
} satisfies Record<Exclude<keyof EstimateOptions, "prepare">, Param>;

/** The steps are taken first, since every other option may name the columns that they make. */
export function splitSteps<Options extends EstimateOptions>(given: Options): [Recipe, Omit<Options, "prepare">] {
  if (!isRecord(given)) validate(ESTIMATE_KEYS, given, "Options");
  const { prepare, ...options } = given;
  return [readRecipe(prepare), options];
}
