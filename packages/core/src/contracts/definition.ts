import type { DensityDefinition } from "./density.ts";
import type { DesignDefinition } from "./design.ts";
import type { MeasureDefinition } from "./measure.ts";
import type { PresetDefinition } from "./preset.ts";

/** Anything that can be plugged in. */
export type Definition = MeasureDefinition | DesignDefinition | DensityDefinition | PresetDefinition;
