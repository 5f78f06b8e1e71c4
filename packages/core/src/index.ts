export { checkDesign } from "./check/design.ts";
export { checkMeasure, type MeasureCheckOptions } from "./check/measure.ts";
export { checkDensity, checkPreset } from "./check/others.ts";
export type { Check, CheckReport } from "./check/report.ts";
export { compare } from "./compare/compare.ts";
export type { CompareOptions } from "./compare/options.ts";
export type { DensityDefinition, Distribution } from "./contracts/density.ts";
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
export type { MeasureDefinition } from "./contracts/measure.ts";
export type { PresetDefinition } from "./contracts/preset.ts";
export type { Interval, JointTest, PresetTable, Result, ResultRow, Settings } from "./contracts/result.ts";
export type { RankWeights, Sample } from "./contracts/sample.ts";
export type { Stat } from "./contracts/stat.ts";
export type { ColumnSource, Labels } from "./data/columns.ts";
export type { Data } from "./data/source.ts";
export { readWeights } from "./data/weights.ts";
export { InputError, UndefinedError } from "./errors.ts";
export type { Column, Common as ParamOptions, Param, Params, Shape as ParamShape, Values } from "./params/param.ts";
export { param } from "./params/param.ts";
export { estimate } from "./pipeline/estimate.ts";
export type { EstimateOptions } from "./pipeline/options.ts";
export { type PublishedOptions, published } from "./published/published.ts";
export type { PublishedTable } from "./published/table.ts";
export { defineDensity, defineDesign, definePreset } from "./registry/define.ts";
export { defineMeasure } from "./registry/define-measure.ts";
export { createRegistry, type Definition, type Registry } from "./registry/registry.ts";
