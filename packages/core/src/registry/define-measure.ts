import type { MeasureDefinition } from "../contracts/measure.ts";
import type { Params } from "../params/param.ts";

export function defineMeasure<P extends Params = Record<never, never>>(
  measure: Omit<MeasureDefinition<P>, "kind" | "params"> & { readonly params?: P },
): MeasureDefinition<P> {
  return { params: {} as P, ...measure, kind: "measure" };
}
