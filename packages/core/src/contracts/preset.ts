import type { PresetTable } from "./result.ts";

export interface PresetDefinition {
  readonly kind: "preset";
  readonly name: string;
  readonly summary: string;
  /** Specs printed as a plain list. */
  readonly measures?: readonly string[];
  /** Specs printed as grids. */
  readonly tables?: readonly PresetTable[];
}
