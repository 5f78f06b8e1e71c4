import type { ColumnSource } from "./columns.ts";
import type { Stat } from "./stat.ts";

export interface Common<T> {
  readonly description?: string;
  readonly default?: T;
  /** It may be left out although it has no default. */
  readonly optional?: boolean;
}

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  /** Exclusive bounds. */
  readonly above?: number;
  readonly below?: number;
  readonly integer?: boolean;
}

export type Shape =
  | ({ readonly kind: "number"; readonly orColumn?: boolean } & Bounds)
  | { readonly kind: "boolean" | "text" | "table" | "unchecked" }
  | { readonly kind: "spec"; readonly divisor?: boolean }
  | { readonly kind: "choice"; readonly choices: readonly string[] }
  | { readonly kind: "column"; readonly as: "numbers" | "labels" }
  | { readonly kind: "list"; readonly of: Param }
  | { readonly kind: "object"; readonly fields: Params };

/** A parameter of a measure or a key of a file. It drives validation, help, the docs and JSON Schema. */
export type Param<T = unknown> = Shape & Common<unknown> & { readonly valueType?: T };
export type Params = { readonly [name: string]: Param };
export type Values<P extends Params> = { readonly [K in keyof P]: P[K] extends Param<infer T> ? T : never };

/** A column of the data, named by the user. */
export interface Column {
  readonly column: string;
}

/** How a column is read. `holds` is for the compiler alone, which refuses labels where numbers are needed. */
export interface ColumnOf<As extends "numbers" | "labels"> extends Column {
  readonly holds?: As;
}

/** An estimate that the user names, such as `0.6 * median(y=net)`. */
export interface Spec {
  readonly text: string;
  /** On the whole population; or on the domain, if the measure has a parameter `reference` that says "domain". */
  estimate(): Stat;
}

type Made<T, O> = Param<O extends { optional: true } ? T | undefined : T>;

export const param = {
  /** With `orColumn`, the user may name a column of numbers in its place. */
  number: <const O extends Common<number> & Bounds & { readonly orColumn?: boolean }>(
    options?: O,
  ): Made<O extends { orColumn: true } ? number | Column : number, O> => ({ kind: "number", ...options }),
  boolean: <const O extends Common<boolean>>(options?: O): Made<boolean, O> => ({ kind: "boolean", ...options }),
  /** Free text. A number is taken as its text. */
  text: <const O extends Common<string>>(options?: O): Made<string, O> => ({ kind: "text", ...options }),
  choice: <const C extends string, const O extends Common<NoInfer<C>>>(
    choices: readonly C[],
    options?: O,
  ): Made<C, O> => ({
    kind: "choice",
    choices,
    ...options,
  }),
  /** A column, read as numbers or as labels. It is read from the file without further code. */
  column: <const O extends Common<never>, As extends "numbers" | "labels" = "numbers">(
    as: As,
    options?: O,
  ): Made<ColumnOf<As>, O> => ({
    kind: "column",
    as,
    ...options,
  }),
  /**
   * For a measure: a number or any spec, whose sampling error counts. It cannot stand in a list. `divisor` says that the
   * measure depends only on y over it, as a poverty rate does.
   */
  spec: <const O extends Common<never> & { readonly divisor?: boolean }>(options?: O): Made<Spec, O> => ({
    kind: "spec",
    ...options,
  }),
  /** A second table: a path in a design file, data in a library call. */
  table: <const O extends Common<never>>(options?: O): Made<ColumnSource, O> => ({ kind: "table", ...options }),
  /** A list. One value stands for a list of one. */
  list: <T, const O extends Common<readonly NoInfer<T>[]>>(of: Param<T>, options?: O): Made<readonly T[], O> => ({
    kind: "list",
    of,
    ...options,
  }),
  object: <P extends Params, const O extends Common<never>>(fields: P, options?: O): Made<Values<P>, O> => ({
    kind: "object",
    fields,
    ...options,
  }),
  /** Any value, which its user checks. */
  unchecked: <const O extends Common<unknown>>(options?: O): Made<unknown, O> => ({ kind: "unchecked", ...options }),
};

/** In untyped code, `y < column` would otherwise be silently false. */
export function columnNamed(column: string): Column {
  const refuse = (): never => {
    throw new TypeError(
      `the column ${column} was used as a value: pass it as an argument, as in sample.mean((y, x) => y * x, column)`,
    );
  };
  return Object.defineProperty({ column }, Symbol.toPrimitive, { value: refuse });
}

export function isColumn(value: unknown): value is Column {
  return typeof value === "object" && value !== null && typeof (value as Column).column === "string";
}

export function undeclaredColumn(fault: string): TypeError {
  return new TypeError(
    `${fault}: declare a column as a parameter, as in params: { x: param.column("numbers") }, ` +
      "and pass that, as in estimate: (sample, { x }) => sample.of(x).mean()",
  );
}

/** In untyped code, a column may be given by its name, and would then not have been read. */
export function columnName(given: Column): string {
  if (isColumn(given)) return given.column;
  throw undeclaredColumn(`${JSON.stringify(given)} is given where a column is needed`);
}

/** Each column that validated values name, with how it is read. */
export function columnsOf(params: Params, values: unknown): { column: string; as: "numbers" | "labels" }[] {
  const visit = (shape: Param, value: unknown): ReturnType<typeof columnsOf> => {
    if (value === undefined) return [];
    if (shape.kind === "column") return [{ column: (value as Column).column, as: shape.as }];
    if (shape.kind === "number" && isColumn(value)) return [{ column: value.column, as: "numbers" }];
    if (shape.kind === "list") return (value as unknown[]).flatMap((item) => visit(shape.of, item));
    return shape.kind === "object" ? columnsOf(shape.fields, value) : [];
  };
  return Object.entries(params).flatMap(([name, shape]) => visit(shape, (values as Record<string, unknown>)[name]));
}
