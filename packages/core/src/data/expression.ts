// Arithmetic and conditions on columns, evaluated a whole column at a time.

import { type ColumnSource, findColumn, type Labels } from "../contracts/columns.ts";
import type { Read } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import { listSome, quote, suggest } from "../contracts/wording.ts";
import { combine, transform } from "./expressions/arithmetic.ts";
import { everyRow, FUNCTION_NAMES, functionOf, requireExact, requireFinite } from "./expressions/functions.ts";
import { type Evaluate, type EvaluateLabels, type Header, Scope, type Warn } from "./expressions/scope.ts";
import { numberLabels } from "./labels/levels.ts";
import { type Expr, parse } from "./parse.ts";

/** A compiled expression. A condition gives 1 or 0. In a filter, a comparison with a missing value gives 0. */
export interface ColumnExpression {
  readonly text: string;
  readonly reads: readonly Read[];
  readonly isColumn: boolean;
  readonly isCondition: boolean;
  /** True if a row's value depends on the other rows of its group. */
  readonly grouped?: boolean;
  /** A value is NaN where it is missing, and infinite where the arithmetic has no finite result. */
  evaluate(data: ColumnSource, warn: Warn): Float64Array;
}

const ARITHMETIC = new Set(["+", "-", "*", "/", "^"]);

function isCondition(expr: Expr): boolean {
  if (expr.type === "binary") return !ARITHMETIC.has(expr.operator);
  return (expr.type === "unary" && expr.operator === "not") || (expr.type === "call" && expr.name === "missing");
}

/** A column may be read either way. So may what only passes columns on, unless a text or a number settles it. */
function kindOf(expr: Expr): "numbers" | "labels" | "either" {
  if (expr.type !== "call") return expr.type === "text" ? "labels" : expr.type === "name" ? "either" : "numbers";
  const { labels, passes } = functionOf(expr) ?? {};
  if (!passes) return labels ? "labels" : "numbers";
  const kinds = passes(expr.args.map(({ value }) => value)).map(kindOf);
  return kinds.includes("labels") ? "labels" : kinds.includes("numbers") ? "numbers" : "either";
}

function hasStrictCall(expr: Expr): boolean {
  if (expr.type === "unary") return hasStrictCall(expr.operand);
  if (expr.type === "binary") return hasStrictCall(expr.left) || hasStrictCall(expr.right);
  return expr.type === "call" && (functionOf(expr)?.strict || expr.args.some(({ value }) => hasStrictCall(value)));
}

/** Whether its result is a new array, which the next operation may write over. */
const isFresh = ({ type }: Expr): boolean => type === "binary" || type === "call";

class Compiler extends Scope {
  condition(expr: Expr): Evaluate {
    if (!isCondition(expr)) this.fail(expr, "is not a condition. Compare it with something, as in age >= 65.");
    return this.value(expr);
  }

  value(expr: Expr): Evaluate {
    const { strict } = this;
    switch (expr.type) {
      case "number":
        return () => Float64Array.of(expr.value);
      case "name": {
        const column = this.column(expr.name, "numbers");
        return (data) => data.numbers(column);
      }
      case "unary": {
        const negates = expr.operator === "-";
        const operand = negates ? this.value(expr.operand) : this.condition(expr.operand);
        return (data, warn) => transform((x) => (negates ? -x : 1 - x), operand(data, warn), strict);
      }
      case "binary":
        return this.#binary(expr);
      case "call": {
        const found = functionOf(expr);
        if (!found) this.fail(expr, `calls an unknown function. ${suggest(expr.name, FUNCTION_NAMES)}`);
        const compile = (): Evaluate =>
          found.value?.(expr, this) ?? this.fail(expr, "is text, and a number is needed.");
        return found.strict ? this.with("strict", compile) : compile();
      }
      default:
        this.fail(
          expr,
          "cannot stand here, where a number is needed. Compare text with a column by ==, != or in; put a column's name in `backticks`.",
        );
    }
  }

  labels(expr: Expr): EvaluateLabels {
    if (expr.type === "text")
      return () => ({ codes: Int32Array.of(expr.value === "" ? -1 : 0), levels: [expr.value.normalize("NFC")] });
    if (expr.type === "name") {
      const column = this.column(expr.name, "labels");
      return (data) => data.labels(column);
    }
    const compile = expr.type === "call" && kindOf(expr) !== "numbers" && functionOf(expr)?.labels;
    if (compile) return this.with("strict", () => compile(expr, this));
    const before = this.reads.length;
    const values = this.with("strict", () => this.value(expr));
    const [reads, text] = [this.reads.slice(before), this.textOf(expr)];
    return (data, warn) => numberLabels(requireExact(requireFinite(values(data, warn), data, text), reads, data, text));
  }

  #binary(expr: Expr & { type: "binary" }): Evaluate {
    const { operator, left, right } = expr;
    const { strict } = this;
    if (operator === "in") {
      if (right.type !== "list") this.fail(right, "must be a list, such as [1, 2] or ['North', 'South'].");
      if (right.items.every((item) => item.type === "text")) return this.#matchText(left, right.items, true);
      const numbers = new Set(
        right.items.map((item) =>
          item.type === "number" ? item.value : this.fail(right, "must hold only numbers or only text."),
        ),
      );
      const operand = this.value(left);
      return (data, warn) => transform((x) => +numbers.has(x), operand(data, warn), strict);
    }
    if ((operator === "==" || operator === "!=") && (left.type === "text" || right.type === "text")) {
      const [subject, text] = right.type === "text" ? [left, right] : [right, left];
      return this.#matchText(subject, [text], operator === "==");
    }
    const isLogic = operator === "and" || operator === "or";
    if (!isLogic && isCondition(expr) && left.type === "name" && right.type === "name") this.#hintQuotes(right);
    const [first, second] = [left, right].map((side) => (isLogic ? this.condition(side) : this.value(side)));
    return (data, warn) => {
      const [a, b] = [first(data, warn), second(data, warn)];
      return combine(operator, a, b, strict, isFresh(left) && a.length > 1 ? a : isFresh(right) ? b : undefined);
    };
  }

  #hintQuotes({ name }: Expr & { type: "name" }): void {
    try {
      findColumn(this.header.columns, name, this.header.name);
    } catch (error) {
      throw new InputError(`${(error as Error).message} To compare with text, put it in quotes: '${name}'.`);
    }
  }

  #matchText(subject: Expr, items: readonly Expr[], wanted: boolean): Evaluate {
    if (subject.type === "text" || kindOf(subject) === "numbers") {
      this.fail(subject, "is compared with text, so it must be a column.");
    }
    const [labels, unknown] = [this.labels(subject), this.strict ? NaN : 0];
    const name = subject.type === "name" ? this.column(subject.name, "labels") : this.textOf(subject);
    const texts = items.map((item) => (item.type === "text" ? item.value.normalize("NFC") : ""));
    return (data, warn) => {
      const { codes, levels } = labels(data, warn);
      const known = levels.map((level) => level.normalize("NFC"));
      for (const text of texts.filter((candidate) => !known.includes(candidate))) {
        warn(`No row has ${name} equal to ${quote(text)}. Its values are ${listSome(levels.map(quote), 8)}.`);
      }
      const outcomes = known.map((level) => +(texts.includes(level) === wanted));
      return new Float64Array(codes).map((code) => (code < 0 ? unknown : outcomes[code]));
    };
  }
}

/** A column's whole name needs no backticks, whatever is in it. */
function parseValue(text: string, { columns }: ColumnSource): Expr {
  const name = text.trim();
  if (name !== "" && !Number.isNaN(Number(name))) {
    if (!columns.includes(name)) return parse(text);
    throw new InputError(
      `${quote(name)} is both a number and a column. Write \`${name}\` for the column, or (${name}) for the number.`,
    );
  }
  const isName = columns.some((column) => column.trim().toLowerCase() === name.toLowerCase());
  return isName ? { type: "name", name, start: 0, end: text.length, depth: 1 } : parse(text);
}

/** Gives plain arithmetic's result the strict meanings: missing if any input is, and else infinite if it is NaN. */
function markMissing(values: Float64Array, inputs: readonly Read[], data: ColumnSource): void {
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) values[row] = Infinity;
  for (const { column, as } of inputs) {
    const [cells, missing] = as === "numbers" ? [data.numbers(column), NaN] : [data.labels(column).codes, -1];
    for (let row = 0; row < values.length; row++) if (Object.is(cells[row], missing)) values[row] = NaN;
  }
}

/** Checks an expression against a header. A derived column is strict throughout, as is a value with `if` or the like. */
export function compileColumns(
  text: string,
  header: Header,
  kind: "value" | "condition" | "derived",
): ColumnExpression {
  const compiler = new Compiler(text, header);
  const expr = kind === "condition" ? parse(text) : parseValue(text, header);
  const strict = (compiler.strict = kind === "derived" || (kind === "value" && hasStrictCall(expr)));
  const evaluate = kind === "condition" ? compiler.condition(expr) : compiler.value(expr);
  const isColumn = expr.type === "name";
  return {
    text: text.trim(),
    reads: compiler.reads,
    isColumn,
    isCondition: isCondition(expr),
    grouped: compiler.grouped,
    evaluate(data, warn): Float64Array {
      const found = evaluate(data, warn);
      const values = found.length === data.rows ? found : new Float64Array(data.rows).fill(found[0]);
      if (kind === "value" && !strict && !isColumn) markMissing(values, compiler.inputs, data);
      return values;
    },
  };
}

export interface LabelExpression {
  readonly reads: readonly Read[];
  /** True if its labels are only its numbers, written out. */
  readonly isNumeric: boolean;
  evaluate(data: ColumnSource, warn: Warn): Labels;
}

/** An expression as labels, which every expression can be. */
export function compileLabels(text: string, header: Header): LabelExpression {
  const compiler = new Compiler(text, header);
  const expr = parseValue(text, header);
  const evaluate = compiler.labels(expr);
  return {
    reads: compiler.reads,
    isNumeric: kindOf(expr) === "numbers",
    evaluate: (data, warn) => everyRow(evaluate(data, warn), data.rows),
  };
}
