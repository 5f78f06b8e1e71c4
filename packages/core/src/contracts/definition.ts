import type { DensityDefinition } from "./density.ts";
import type { DesignDefinition } from "./design.ts";
import type { IntervalDefinition } from "./interval.ts";
import type { MeasureDefinition } from "./measure.ts";
import type { PresetDefinition } from "./preset.ts";
import type { VarianceDefinition } from "./variance.ts";

/** Anything that can be plugged in. */
export type Definition =
  MeasureDefinition | DesignDefinition | DensityDefinition | PresetDefinition | VarianceDefinition | IntervalDefinition;
