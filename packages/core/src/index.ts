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
export type { PresetDefinition } from "./contracts/preset.ts";
export type { Interval, JointTest, PresetTable, Result, ResultRow, Settings } from "./contracts/result.ts";
export type { ColumnSource, Labels } from "./data/columns.ts";
export type { Data } from "./data/source.ts";
export { readWeights } from "./data/weights.ts";
export { InputError, UndefinedError } from "./errors.ts";
export { type Column, type Param, type Params, param, type Values } from "./params/param.ts";
export { defineDensity, defineDesign, definePreset } from "./registry/define.ts";
