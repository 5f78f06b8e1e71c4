import type { DensityDefinition } from "../contracts/density.ts";
import type { DesignDefinition } from "../contracts/design.ts";
import type { IntervalDefinition } from "../contracts/interval.ts";
import type { Params } from "../contracts/param.ts";
import type { PresetDefinition } from "../contracts/preset.ts";
import type { ResamplingOptions, VarianceDefinition } from "../contracts/variance.ts";

export function defineDesign<P extends Params>(design: Omit<DesignDefinition<P>, "kind">): DesignDefinition<P> {
  return { ...design, kind: "design" };
}

export function defineDensity<P extends Params = Record<never, never>>(
  density: Omit<DensityDefinition<P>, "kind" | "params"> & { readonly params?: P },
): DensityDefinition<P> {
  return { params: {} as P, ...density, kind: "density" };
}

export function definePreset(preset: Omit<PresetDefinition, "kind">): PresetDefinition {
  return { ...preset, kind: "preset" };
}

export function defineVariance<O extends keyof ResamplingOptions = never>(
  method: Omit<VarianceDefinition<O>, "kind">,
): VarianceDefinition {
  return { ...method, kind: "variance" } as VarianceDefinition;
}

export function defineInterval(interval: Omit<IntervalDefinition, "kind">): IntervalDefinition {
  return { ...interval, kind: "interval" };
}
