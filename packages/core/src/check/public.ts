export { checkDesign } from "./design.ts";
export { checkMeasure, type MeasureCheckOptions } from "./measure.ts";
export { checkDensity, checkPreset } from "./others.ts";
export type { Check, CheckReport } from "./report.ts";
