// Arithmetic and conditions on columns, evaluated a whole column at a time.

import { type ColumnSource, findColumn } from "../contracts/columns.ts";
import type { Read } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import { listSome, quote, suggest } from "../contracts/wording.ts";
import { type Expr, parse } from "./parse.ts";

type Value = Float64Array | number;
type Evaluate = (data: ColumnSource, warn: (message: string) => void) => Value;
type Binary = (a: number, b: number) => number;

/** A compiled expression. A condition gives 1 or 0; a comparison with a missing value gives 0. */
export interface ColumnExpression {
  readonly text: string;
  readonly reads: readonly Read[];
  /** The columns that a row must have for the result to be known: all but those only tested by `missing`. */
  readonly inputs: readonly Read[];
  readonly isColumn: boolean;
  evaluate(data: ColumnSource, warn: (message: string) => void): Float64Array;
}

const ARITHMETIC = new Map<string, Binary>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["^", (a, b) => (Number.isNaN(a) ? NaN : a ** b)],
]);
const COMPARISONS = new Map<string, Binary>([
  ["==", (a, b) => +(a === b)],
  ["!=", (a, b) => +(a !== b && !Number.isNaN(a) && !Number.isNaN(b))],
  ["<", (a, b) => +(a < b)],
  ["<=", (a, b) => +(a <= b)],
  [">", (a, b) => +(a > b)],
  [">=", (a, b) => +(a >= b)],
]);
const UNARY = new Map<string, (x: number) => number>(
  (["sqrt", "log", "exp", "abs", "floor", "ceil"] as const).map((name) => [name, Math[name]]),
);
const VARIADIC = new Map<string, Binary>([
  ["min", Math.min],
  ["max", Math.max],
]);

function combine(f: Binary, left: Evaluate, right: Evaluate): Evaluate {
  return (data, warn) => {
    const [a, b] = [left(data, warn), right(data, warn)];
    if (typeof a === "number") return typeof b === "number" ? f(a, b) : b.map((x) => f(a, x));
    return typeof b === "number" ? a.map((x) => f(x, b)) : a.map((x, i) => f(x, b[i]));
  };
}

const apply = (f: (x: number) => number, operand: Evaluate): Evaluate =>
  combine(
    (a) => f(a),
    operand,
    () => 0,
  );

function isCondition(expr: Expr): boolean {
  if (expr.type === "binary") return !ARITHMETIC.has(expr.operator);
  return (expr.type === "unary" && expr.operator === "not") || (expr.type === "call" && expr.name === "missing");
}

class Compiler {
  readonly reads: Read[] = [];
  readonly inputs: Read[] = [];
  #testing = 0;
  readonly #text: string;
  readonly #header: ColumnSource;

  constructor(text: string, header: ColumnSource) {
    this.#text = text;
    this.#header = header;
  }

  #fail(expr: Expr, problem: string): never {
    const part = this.#text.slice(expr.start, expr.end);
    throw new InputError(`${part === this.#text.trim() ? "" : `In ${quote(this.#text)}, `}${quote(part)} ${problem}`);
  }

  #column(name: string, as: Read["as"]): string {
    const column = findColumn(this.#header.columns, name, this.#header.name);
    const read = { from: this.#header, column, as };
    this.reads.push(read);
    if (this.#testing === 0) this.inputs.push(read);
    return column;
  }

  condition(expr: Expr): Evaluate {
    if (!isCondition(expr)) this.#fail(expr, "is not a condition. Compare it with something, as in age >= 65.");
    return this.value(expr);
  }

  value(expr: Expr): Evaluate {
    switch (expr.type) {
      case "number":
        return () => expr.value;
      case "name": {
        const column = this.#column(expr.name, "numbers");
        return (data) => data.numbers(column);
      }
      case "unary":
        if (expr.operator === "-") return apply((x) => -x, this.value(expr.operand));
        return apply((x) => 1 - x, this.condition(expr.operand));
      case "binary":
        return this.#binary(expr);
      case "call":
        return this.#call(expr);
      default:
        this.#fail(
          expr,
          "cannot stand here. Compare text with a column by ==, != or in; put a column's name in `backticks`.",
        );
    }
  }

  #binary(expr: Expr & { type: "binary" }): Evaluate {
    const { operator, left, right } = expr;
    if (operator === "and" || operator === "or") {
      return combine(operator === "and" ? Math.min : Math.max, this.condition(left), this.condition(right));
    }
    if (operator === "in") {
      if (right.type !== "list") this.#fail(right, "must be a list, such as [1, 2] or ['North', 'South'].");
      if (right.items.every((item) => item.type === "text")) return this.#matchText(left, right.items, true);
      const numbers = new Set(
        right.items.map((item) =>
          item.type === "number" ? item.value : this.#fail(right, "must hold only numbers or only text."),
        ),
      );
      return apply((x) => +numbers.has(x), this.value(left));
    }
    if ((operator === "==" || operator === "!=") && (left.type === "text" || right.type === "text")) {
      const [subject, text] = right.type === "text" ? [left, right] : [right, left];
      return this.#matchText(subject, [text], operator === "==");
    }
    if (COMPARISONS.has(operator) && left.type === "name" && right.type === "name") this.#hintQuotes(right);
    return combine(
      (ARITHMETIC.get(operator) ?? COMPARISONS.get(operator)) as Binary,
      this.value(left),
      this.value(right),
    );
  }

  #hintQuotes({ name }: Expr & { type: "name" }): void {
    try {
      findColumn(this.#header.columns, name, this.#header.name);
    } catch (error) {
      throw new InputError(`${(error as Error).message} To compare with text, put it in quotes: '${name}'.`);
    }
  }

  #matchText(subject: Expr, items: readonly Expr[], wanted: boolean): Evaluate {
    if (subject.type !== "name") this.#fail(subject, "is compared with text, so it must be a column.");
    const column = this.#column(subject.name, "labels");
    const texts = items.map((item) => (item.type === "text" ? item.value.normalize("NFC") : ""));
    return (data, warn) => {
      const { codes, levels } = data.labels(column);
      const known = levels.map((level) => level.normalize("NFC"));
      for (const text of texts.filter((candidate) => !known.includes(candidate))) {
        warn(`No row has ${column} equal to ${quote(text)}. Its values are ${listSome(levels.map(quote), 8)}.`);
      }
      const outcomes = known.map((level) => +(texts.includes(level) === wanted));
      return new Float64Array(codes).map((code) => (code < 0 ? 0 : outcomes[code]));
    };
  }

  #call(expr: Expr & { type: "call" }): Evaluate {
    const { name, args } = expr;
    const [unary, variadic] = [UNARY.get(name), VARIADIC.get(name)];
    if (!unary && !variadic && name !== "missing") {
      this.#fail(expr, `calls an unknown function. ${suggest(name, [...UNARY.keys(), ...VARIADIC.keys(), "missing"])}`);
    }
    if (
      expr.member ||
      args.some((arg) => arg.name) ||
      (variadic ? args.length < 2 || args.length > 100 : args.length !== 1)
    ) {
      this.#fail(expr, `must have ${variadic ? "from 2 to 100 arguments" : "one argument"}, without names.`);
    }
    const [{ value: first }] = args;
    if (variadic) return args.map(({ value }) => this.value(value)).reduce((a, b) => combine(variadic, a, b));
    if (unary) return apply(unary, this.value(first));
    this.#testing++;
    const test = this.#missing(first);
    this.#testing--;
    return test;
  }

  #missing(subject: Expr): Evaluate {
    if (subject.type !== "name") return apply((x) => +Number.isNaN(x), this.value(subject));
    const column = this.#column(subject.name, "labels");
    return (data) => new Float64Array(data.labels(column).codes).map((code) => +(code < 0));
  }
}

/** Checks an expression against a header. A column's whole name needs no backticks, whatever is in it. */
export function compileColumns(text: string, header: ColumnSource, kind: "value" | "condition"): ColumnExpression {
  const name = text.trim();
  const isName =
    kind === "value" &&
    Number.isNaN(Number(name)) &&
    header.columns.some((c) => c.trim().toLowerCase() === name.toLowerCase());
  const compiler = new Compiler(text, header);
  const expr: Expr = isName ? { type: "name", name, start: 0, end: text.length, depth: 1 } : parse(text);
  const evaluate = compiler[kind](expr);
  if (name !== "" && !Number.isNaN(Number(name)) && header.columns.includes(name)) {
    throw new InputError(
      `${quote(name)} is both a number and a column. Write \`${name}\` for the column, or (${name}) for the number.`,
    );
  }
  return {
    text: name,
    reads: compiler.reads,
    inputs: compiler.inputs,
    isColumn: expr.type === "name",
    evaluate(data, warn): Float64Array {
      const value = evaluate(data, warn);
      return typeof value === "number" ? new Float64Array(data.rows).fill(value) : value;
    },
  };
}
