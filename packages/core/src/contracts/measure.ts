import type { Column, Params, Values } from "./param.ts";
import type { Interval } from "./result.ts";
import type { Sample } from "./sample.ts";
import type { Operand, Stat } from "./stat.ts";

/** A function of the parameters. As a method's type, it lets a definition stand in a list of any definitions. */
type Given<P extends Params, T> = { of(params: Values<P>): T }["of"];

/** What help, validation and the docs know of a measure. */
export interface MeasureMetadata<P extends Params = Params> {
  readonly name: string;
  readonly summary: string;
  /** What a report calls it, such as "Share of the top 10%". Arguments that it does not read are shown after it. */
  readonly title?: string | Given<P, string>;
  /** True if a report shows it as a percentage, as it does every proportion. With outputs, those that it so shows. */
  readonly percent?: boolean | readonly string[] | Given<P, boolean>;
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
  /** The least and the greatest value that it can have, if no income is negative. Its interval stays between them. */
  readonly range?: Interval | Given<P, Interval | undefined>;
  /** True if it is a proportion of the population, which may get a binomial interval. Its range is then 0 to 1. With outputs, those that are. */
  readonly proportion?: boolean | readonly string[] | Given<P, boolean>;
  /** False if it reads only the columns that its parameters name. It then needs no `--y`, and y is 1. */
  readonly usesY?: boolean;
  /** What is wrong with a combination of parameters, if anything. */
  check?(params: Values<P>): string | undefined;
}

/** Parameters as an equation sees them: a column stands for the row's value in it. */
export type RowValues<P extends Params> = {
  readonly [K in keyof P]: Values<P>[K] extends infer V
    ? V extends Column
      ? number
      : V extends readonly Column[]
        ? readonly number[]
        : V
    : never;
};

/** Binder's estimating equations: the unknowns are the values at which each equation's Σw·u is zero. */
export interface EquationSystem<P extends Params = Params, U extends string = string> {
  /** For each unknown, the pure function u that determines it. `true` counts as 1. The first is the measure's value. */
  readonly equations: {
    readonly [K in U]: (
      y: number,
      unknowns: Readonly<Record<NoInfer<U>, number>>,
      params: RowValues<P>,
    ) => number | boolean;
  };
  /** Where to look for each root: of several, a near one is taken. By default, the median income. */
  readonly start?: (sample: Sample, params: Values<P>) => Partial<Readonly<Record<NoInfer<U>, Operand>>>;
}

/** One of a measure's outputs. A function is called only if its output is asked for, and may throw for it alone. */
export type Output = Stat | (() => Stat);

export interface MeasureDefinition<P extends Params = Params> extends MeasureMetadata<P> {
  readonly kind: "measure";
  /** The names of its values, if it has several. Each is a row, `name.output`. */
  readonly outputs?: readonly string[];
  /** In place of `outputs`, where the names depend on the parameters. */
  readonly outputsFor?: Given<P, readonly string[]>;
  /** The equations that `estimate` solves, if the measure was defined by them. */
  readonly system?: EquationSystem;
  /** Throws `UndefinedError` for a sample that has no value. */
  estimate(sample: Sample, params: Values<P>): Stat | Readonly<Record<string, Output>>;
}
