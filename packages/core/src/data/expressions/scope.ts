// What the parts of one expression share while it is compiled.
import { type ColumnSource, findColumn, type Labels } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import { quote } from "../../contracts/wording.ts";
import type { Expr } from "./tree.ts";

export type Call = Expr & { type: "call" };
export type Warn = (message: string) => void;
/** Either gives one value for all rows, or one for each. */
export type Evaluate = (data: ColumnSource, warn: Warn) => Float64Array;
export type EvaluateLabels = (data: ColumnSource, warn: Warn) => Labels;

/** A header that may know of implicates, which no group of rows crosses. */
export interface Header extends ColumnSource {
  readonly implicates?: (data: ColumnSource) => Labels;
}

/** A function is given the compiler, for its arguments. */
export abstract class Scope {
  readonly reads: Read[] = [];
  /** The columns that a row must have for the result to be known: all but those only tested by `missing`. */
  readonly inputs: Read[] = [];
  readonly header: Header;
  readonly #text: string;
  strict = false;
  testing = false;
  /** True once a function of a group has been met. */
  grouped = false;

  constructor(text: string, header: Header) {
    this.#text = text;
    this.header = header;
  }

  abstract value(expr: Expr): Evaluate;
  abstract condition(expr: Expr): Evaluate;
  abstract labels(expr: Expr): EvaluateLabels;

  textOf(expr: Expr): string {
    return this.#text.slice(expr.start, expr.end);
  }

  fail(expr: Expr, problem: string): never {
    const part = this.textOf(expr);
    throw new InputError(`${part === this.#text.trim() ? "" : `In ${quote(this.#text)}, `}${quote(part)} ${problem}`);
  }

  column(name: string, as: Read["as"]): string {
    const column = findColumn(this.header.columns, name, this.header.name);
    const read = { from: this.header, column, as };
    this.reads.push(read);
    if (!this.testing) this.inputs.push(read);
    return column;
  }

  /** Compiles a part with one of the modes on. */
  with<T>(mode: "strict" | "testing", compile: () => T): T {
    const before = this[mode];
    this[mode] = true;
    const compiled = compile();
    this[mode] = before;
    return compiled;
  }

  /** A call's arguments, which have no names. */
  argumentsOf(call: Call, fewest: number, most: number, form: string): Expr[] {
    const { args, member } = call;
    if (member || args.some(({ name }) => name) || args.length < fewest || args.length > most) {
      this.fail(call, `must have ${form}, without names.`);
    }
    return args.map(({ value }) => value);
  }
}
