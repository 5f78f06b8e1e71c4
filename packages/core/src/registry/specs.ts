// Measure specs: calls with named arguments, and arithmetic on them.

import { type ColumnSource, findColumn } from "../contracts/columns.ts";
import type { Read } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import type { MeasureDefinition } from "../contracts/measure.ts";
import { columnsOf, type Params, type Values } from "../contracts/param.ts";
import { validate } from "../contracts/validate.ts";
import { quote } from "../contracts/wording.ts";
import { type ColumnExpression, compileColumns } from "../data/expression.ts";
import { type CallArgument, type Expr, parse } from "../data/parse.ts";
import type { Registry } from "./registry.ts";

export interface MeasureCall {
  readonly type: "measure";
  readonly definition: MeasureDefinition;
  readonly params: Values<Params>;
  readonly output?: string;
  readonly y?: ColumnExpression;
  readonly where?: ColumnExpression;
  /** The columns that its parameters name. A row that lacks one leaves the domain. */
  readonly columns: readonly Read[];
  /** Other variables that a row must have. */
  readonly alongside?: readonly ColumnExpression[];
}

export type Formula =
  | MeasureCall
  | { readonly type: "number"; readonly value: number }
  | { readonly type: "unary"; readonly method: "neg" | "log" | "exp" | "sqrt" | "abs"; readonly operand: Formula }
  | { readonly type: "binary"; readonly method: BinaryMethod; readonly left: Formula; readonly right: Formula };

type BinaryMethod = "add" | "sub" | "mul" | "div" | "pow";

/** What one row of results estimates. */
export interface Estimand {
  readonly label: string;
  readonly formula: Formula;
  readonly calls: readonly MeasureCall[];
}

const METHODS: Readonly<Record<string, BinaryMethod>> = { "+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow" };
export const FUNCTIONS = ["log", "exp", "sqrt", "abs"] as const;
const MAX_EXPANSION = 10_000;

/** Thrown out of a compilation to replace one spec by several. */
class Expansion {
  readonly specs: readonly string[];
  constructor(specs: readonly string[]) {
    this.specs = specs;
  }
}

class Compiler {
  readonly calls: MeasureCall[] = [];
  readonly #text: string;
  readonly #registry: Registry;
  readonly #header: ColumnSource;

  constructor(text: string, registry: Registry, header: ColumnSource) {
    this.#text = text;
    this.#registry = registry;
    this.#header = header;
  }

  #replace({ start, end }: { start: number; end: number }, options: readonly string[]): never {
    if (options.length === 0) throw new InputError(`${quote(this.#text)} has an empty list. Give at least one value.`);
    throw new Expansion(options.map((option) => this.#text.slice(0, start) + option + this.#text.slice(end)));
  }

  #source(expr: Expr): string {
    return this.#text.slice(expr.start, expr.end);
  }

  formula(expr: Expr): Formula {
    if (expr.type === "number") return { type: "number", value: expr.value };
    if (expr.type === "unary" && expr.operator === "-")
      return { type: "unary", method: "neg", operand: this.formula(expr.operand) };
    if (expr.type === "binary" && expr.operator in METHODS) {
      return {
        type: "binary",
        method: METHODS[expr.operator],
        left: this.formula(expr.left),
        right: this.formula(expr.right),
      };
    }
    if (expr.type === "name") {
      const [name, ...member] = expr.name.split(".");
      return this.#measure(expr, name, [], member.length > 0 ? member.join(".") : undefined);
    }
    if (expr.type !== "call") {
      throw new InputError(
        `In ${quote(this.#text)}, ${quote(this.#source(expr))} is not a measure, a number or arithmetic on them.`,
      );
    }
    const method = FUNCTIONS.find((name) => name === expr.name);
    if (!method) return this.#measure(expr, expr.name, expr.args, expr.member);
    if (expr.args.length !== 1 || expr.args[0].name || expr.member) {
      throw new InputError(`In ${quote(this.#text)}, ${method} takes one argument, as in ${method}(mean).`);
    }
    return { type: "unary", method, operand: this.formula(expr.args[0].value) };
  }

  #measure(expr: Expr, name: string, args: readonly CallArgument[], output: string | undefined): MeasureCall {
    const definition = this.#registry.get("measure", name);
    for (const { name: key = "", value } of args) {
      if (value.type !== "list" || definition.params[key]?.kind === "list") continue;
      const options = value.items.map((item) => this.#source(item));
      this.#replace(value, options);
    }
    const { outputs } = definition;
    if (outputs && output === undefined) {
      const options = outputs.map((key) => `.${key}`);
      const end = this.#text.slice(0, expr.end).search(this.#text[expr.start] === "(" ? /\s*\)$/ : /$/);
      this.#replace({ start: end, end }, options);
    }
    if (output !== undefined && !outputs?.includes(output)) {
      throw new InputError(
        `${name} has no output ${quote(output)}. ${outputs ? `It has ${outputs.join(", ")}.` : "It has one value."}`,
      );
    }
    const { y, where, ...given } = namedArguments(this.#text, args, definition.params);
    const header = this.#header;
    const params = validate(
      definition.params,
      plainArguments(this.#text, given, definition.params),
      quote(this.#source(expr)),
      {
        noun: "parameter",
        column: (column) => findColumn(header.columns, column, header.name),
      },
    );
    const fault = definition.check?.(params);
    if (fault) throw new InputError(`${quote(this.#source(expr))}: ${fault}`);
    const text = (value: Expr): string => (value.type === "text" ? value.value : this.#source(value));
    const call: MeasureCall = {
      type: "measure",
      definition,
      params,
      output,
      y: y && compileColumns(text(y), header, "value"),
      where: where && compileColumns(text(where), header, "condition"),
      columns: columnsOf(definition.params, params).map((read) => ({ ...read, from: header })),
    };
    this.calls.push(call);
    return call;
  }
}

function namedArguments(text: string, args: readonly CallArgument[], params: Params): Record<string, Expr> {
  const named = new Map<string, Expr>();
  for (const { name, value } of args) {
    if (name === undefined) {
      const example = `${Object.keys(params)[0] ?? "y"}=${text.slice(value.start, value.end)}`;
      throw new InputError(`In ${quote(text)}, an argument has no name. Name each one, as in ${example}.`);
    }
    if (named.has(name)) throw new InputError(`In ${quote(text)}, ${name} is given twice. Keep one.`);
    named.set(name, value);
  }
  return Object.fromEntries(named);
}

/** Arguments as the values that validation takes. A number may be a fraction, as in p=1/3. */
function plainArguments(text: string, args: Record<string, Expr>, params: Params): Record<string, unknown> {
  const plain = (expr: Expr, kind: string | undefined): unknown => {
    if (expr.type === "number" || expr.type === "text") return expr.value;
    if (expr.type === "list") return expr.items.map((item) => plain(item, kind));
    if (expr.type === "name")
      return kind === "boolean" && /^(true|false)$/i.test(expr.name) ? /true/i.test(expr.name) : expr.name;
    if (
      expr.type === "binary" &&
      expr.operator === "/" &&
      expr.left.type === "number" &&
      expr.right.type === "number"
    ) {
      return expr.left.value / expr.right.value;
    }
    return text.slice(expr.start, expr.end);
  };
  return Object.fromEntries(Object.entries(args).map(([name, expr]) => [name, plain(expr, params[name]?.kind)]));
}

/** A spec's estimands: one, or one for each item of a list and each output of a measure. */
export function compileSpec(spec: string, registry: Registry, header: ColumnSource): Estimand[] {
  const estimands: Estimand[] = [];
  const pending = [spec];
  for (let label = pending.pop(); label !== undefined; label = pending.pop()) {
    const compiler = new Compiler(label, registry, header);
    try {
      const formula = compiler.formula(parse(label));
      if (compiler.calls.length === 0)
        throw new InputError(`${quote(label)} has no measure in it. See: svyineq measures`);
      estimands.push({ label, formula, calls: compiler.calls });
    } catch (error) {
      if (!(error instanceof Expansion)) throw error;
      pending.push(...error.specs.toReversed());
    }
    if (estimands.length + pending.length > MAX_EXPANSION) {
      throw new InputError(`The lists in ${quote(spec)} give more than the limit of ${MAX_EXPANSION} results.`);
    }
  }
  return estimands;
}

/** The same estimand, with each term kept to the rows that have the columns of all. `y` is the run's own variable. */
export function onCompleteCases(estimand: Estimand, y: ColumnExpression | undefined): Estimand {
  if (estimand.calls.length < 2) return estimand;
  const variables = estimand.calls.flatMap((call) => call.y ?? y ?? []);
  const alongside = [...new Map(variables.map((variable) => [variable.text, variable])).values()];
  const reads = estimand.calls.flatMap((call) => call.columns);
  const columns = [...new Map(reads.map((read) => [`${read.as} ${read.column}`, read])).values()];
  const calls: MeasureCall[] = [];
  const widen = (formula: Formula): Formula => {
    if (formula.type === "measure") return calls[calls.push({ ...formula, columns, alongside }) - 1];
    if (formula.type === "unary") return { ...formula, operand: widen(formula.operand) };
    return formula.type === "binary" ? { ...formula, left: widen(formula.left), right: widen(formula.right) } : formula;
  };
  return { label: estimand.label, formula: widen(estimand.formula), calls };
}

/** A lone call such as "gaussian(bandwidth=2500)": its name, and its arguments checked against `paramsOf(name)`. */
export function compileCall(
  spec: string,
  paramsOf: (name: string) => Params,
): { name: string; params: Values<Params> } {
  const expr = parse(spec);
  if (expr.type !== "name" && expr.type !== "call") {
    throw new InputError(`${quote(spec)} must be a name with optional arguments, such as gaussian(bandwidth=2500).`);
  }
  const params = paramsOf(expr.name);
  const given = plainArguments(spec, namedArguments(spec, expr.type === "call" ? expr.args : [], params), params);
  return { name: expr.name, params: validate(params, given, quote(spec), { noun: "parameter" }) };
}
