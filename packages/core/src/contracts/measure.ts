import type { Params, Values } from "../params/param.ts";
import type { Sample } from "./sample.ts";
import type { Stat } from "./stat.ts";

/** What help, validation and the docs know of a measure. */
export interface MeasureMetadata<P extends Params = Params> {
  readonly name: string;
  readonly summary: string;
  readonly family?: string;
  readonly formula?: string;
  readonly source?: string;
  /** What incomes it accepts, in words. */
  readonly incomes?: string;
  readonly params: P;
  /** Arguments to show in help and to run checks with, such as "p=0.3". Needed when a parameter has no default. */
  readonly examples?: readonly string[];
  /** True if it grows with the weights, as a total does. */
  readonly extensive?: boolean;
  /** What is wrong with a combination of parameters, if anything. */
  check?(params: Values<P>): string | undefined;
}

export interface MeasureDefinition<P extends Params = Params> extends MeasureMetadata<P> {
  readonly kind: "measure";
  /** The names of its values, if it has several. Each is a row, `name.output`. */
  readonly outputs?: readonly string[];
  /** Throws `UndefinedError` for a sample that has no value. */
  estimate(sample: Sample, params: Values<P>): Stat | Readonly<Record<string, Stat>>;
}
