import type { EquationSystem, MeasureDefinition, MeasureMetadata } from "../contracts/measure.ts";
import type { Params } from "../contracts/param.ts";
import { estimatorOf } from "../sample/equations/estimator.ts";

type Described<P extends Params> = Omit<MeasureMetadata<P>, "params"> & { readonly params?: P };

/** Composed from the sample's building blocks, one of which takes a u* that the author has derived. */
type ByEstimate<P extends Params> = Pick<MeasureDefinition<P>, "estimate" | "outputs"> & {
  readonly equations?: undefined;
  readonly start?: undefined;
};

/** Given by its estimating equations alone. `outputs` names the unknowns to show, if not just the first. */
type ByEquations<P extends Params, U extends string> = EquationSystem<P, U> & {
  readonly outputs?: readonly NoInfer<U>[];
  readonly estimate?: undefined;
};

/** A measure, from its `estimate` function or from its `equations`. */
export function defineMeasure<P extends Params = Record<never, never>, U extends string = never>(
  measure: Described<P> & (ByEstimate<P> | ByEquations<P, U>),
): MeasureDefinition<P> {
  const defined = { params: {} as P, ...measure, kind: "measure" as const };
  if (defined.estimate !== undefined || defined.equations === undefined) return defined as MeasureDefinition<P>;
  const { equations, start, ...described } = defined;
  const system = { equations, start } as EquationSystem;
  return { ...described, system, estimate: estimatorOf(system, described.outputs) };
}
