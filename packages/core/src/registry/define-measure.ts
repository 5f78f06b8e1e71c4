import type { EquationSystem, MeasureDefinition, MeasureMetadata, Output } from "../contracts/measure.ts";
import type { Params, Values } from "../contracts/param.ts";
import type { Sample } from "../contracts/sample.ts";
import type { Stat } from "../contracts/stat.ts";
import { estimatorOf } from "../sample/equations/estimator.ts";

type Described<P extends Params> = Omit<MeasureMetadata<P>, "params"> & { readonly params?: P };

/** What `estimate` returns: one estimate, or one for each of the outputs `O`. */
type Estimates<O extends string> = [O] extends [never]
  ? Stat | Readonly<Record<string, Output>>
  : Readonly<Record<O, Output>> | (string extends O ? Stat : never);

/** Composed from the sample's building blocks, one of which takes a u* that the author has derived. */
interface ByEstimate<P extends Params, O extends string> {
  /** The names of its values, if it has several. They may depend on the parameters. */
  readonly outputs?: readonly O[] | ((params: Values<P>) => readonly O[]);
  /** Throws `UndefinedError` for a sample that has no value. */
  estimate(sample: Sample, params: Values<P>): Estimates<NoInfer<O>>;
  readonly equations?: undefined;
  readonly start?: undefined;
}

/** Given by its estimating equations alone. `outputs` names the unknowns to show, if not just the first. */
type ByEquations<P extends Params, U extends string> = EquationSystem<P, U> & {
  readonly outputs?: readonly NoInfer<U>[] | ((params: Values<P>) => readonly NoInfer<U>[]);
  readonly estimate?: undefined;
};

/** A measure, from its `estimate` function or from its `equations`. */
export function defineMeasure<
  P extends Params = Record<never, never>,
  U extends string = never,
  const O extends string = never,
>(measure: Described<P> & (ByEstimate<P, O> | ByEquations<P, U>)): MeasureDefinition<P> {
  const { outputs } = measure;
  const named = typeof outputs === "function" ? { outputs: undefined, outputsFor: outputs } : {};
  const defined = { params: {} as P, ...measure, ...named, kind: "measure" as const };
  if (defined.estimate !== undefined || defined.equations === undefined) return defined as MeasureDefinition<P>;
  const { equations, start, ...described } = defined;
  const system = { equations, start } as EquationSystem;
  return { ...described, system, estimate: estimatorOf(system, outputs) } as MeasureDefinition<P>;
}
