export { compare } from "./analysis/compare/compare.ts";
export type { CompareOptions } from "./analysis/compare/options.ts";
export { estimate } from "./analysis/estimate.ts";
export { createRegistry } from "./analysis/methods.ts";
export type { EstimateOptions } from "./analysis/options.ts";
export { type PublishedOptions, published } from "./analysis/published/published.ts";
export type { PublishedTable } from "./analysis/published/table.ts";
export { checkDesign } from "./check/design.ts";
export { checkMeasure, type MeasureCheckOptions } from "./check/measure.ts";
export { checkInterval, checkVariance } from "./check/methods.ts";
export { checkDensity, checkPreset } from "./check/others.ts";
export type { Check, CheckReport } from "./check/report.ts";
export type { ColumnSource, Labels } from "./contracts/columns.ts";
export type { Definition } from "./contracts/definition.ts";
export type { DensityDefinition, Distribution, Kernel } from "./contracts/density.ts";
export type {
  Clusters,
  Design,
  DesignDefinition,
  DesignSpec,
  QuadraticForm,
  Read,
  Replicates,
  Totals,
} from "./contracts/design.ts";
export { InputError, UndefinedError } from "./contracts/errors.ts";
export type { Estimated, IntervalDefinition } from "./contracts/interval.ts";
export type { MeasureDefinition } from "./contracts/measure.ts";
export type {
  Column,
  ColumnOf,
  Common as ParamOptions,
  Param,
  Params,
  Shape as ParamShape,
  Spec,
  Values,
} from "./contracts/param.ts";
export { param } from "./contracts/param.ts";
export type { PresetDefinition } from "./contracts/preset.ts";
export type { Interval, JointTest, PresetTable, Result, ResultRow, Settings } from "./contracts/result.ts";
export type { Equations, RankFunctions, RankWeights, RowEstimate, Sample } from "./contracts/sample.ts";
export type { Stat } from "./contracts/stat.ts";
export type { VarianceDefinition } from "./contracts/variance.ts";
export type { Prepare } from "./data/prepare/recipe.ts";
export type { Data } from "./data/source.ts";
export { readWeights } from "./data/weights.ts";
export { defineDensity, defineDesign, defineInterval, definePreset, defineVariance } from "./registry/define.ts";
export { defineMeasure } from "./registry/define-measure.ts";
export type { Registry } from "./registry/registry.ts";
