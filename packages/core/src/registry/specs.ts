// Measure specs: calls with named arguments, and arithmetic on them.

import { type ColumnSource, findColumn } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { columnsOf, type Params, type Spec } from "../contracts/param.ts";
import { validate } from "../contracts/validate.ts";
import { quote } from "../contracts/wording.ts";
import { compileColumns } from "../data/expression.ts";
import { type CallArgument, type Expr, parse } from "../data/parse.ts";
import { NO_SIZE, type Term } from "../sample/rows/rankings.ts";
import type { EstimatorSettings } from "./estimator.ts";
import {
  type BinaryMethod,
  type Estimand,
  estimandOf,
  evaluateFormula,
  type Formula,
  FUNCTIONS,
  type MeasureCall,
  termsOf,
} from "./formula.ts";
import type { Registry } from "./registry.ts";

const METHODS: Readonly<Record<string, BinaryMethod>> = { "+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow" };
const SIDES = ["old", "new"] as const;
const MAX_EXPANSION = 10_000;

/** Thrown out of a compilation to replace one spec by several. */
class Expansion {
  readonly specs: readonly string[];
  constructor(specs: readonly string[]) {
    this.specs = specs;
  }
}

/** Where a part of a parameter stands: whose rows it is estimated on, and whether it is within `old` or `new`. */
interface Setting extends Pick<Term, "whole" | "within" | "size"> {
  readonly anchored?: boolean;
}

/** A parameter's value until it is given a sample. Only a constant can be estimated without one. */
function unbound(text: string, formula: Formula): Spec {
  const term = (): never => {
    throw new TypeError(`${quote(text)} can be estimated only within a measure's estimate`);
  };
  return { text, estimate: () => evaluateFormula(formula, term, true) };
}

class Compiler {
  /** The calls that name no variable. */
  readonly bare: Expr[] = [];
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

  /** `setting` is given within a parameter. */
  formula(expr: Expr, setting?: Setting): Formula {
    if (expr.type === "number") return { type: "number", value: expr.value };
    if (expr.type === "unary" && expr.operator === "-")
      return { type: "unary", method: "neg", operand: this.formula(expr.operand, setting) };
    if (expr.type === "binary" && expr.operator in METHODS) {
      const [left, right] = [expr.left, expr.right].map((side) => this.formula(side, setting));
      return { type: "binary", method: METHODS[expr.operator], left, right };
    }
    if (expr.type === "name") {
      const [name, ...member] = expr.name.split(".");
      return this.#measure(expr, name, [], member.length > 0 ? member.join(".") : undefined, setting);
    }
    if (expr.type !== "call") {
      throw new InputError(
        `In ${quote(this.#text)}, ${quote(this.#source(expr))} is not a measure, a number or arithmetic on them.`,
      );
    }
    return this.#function(expr, setting) ?? this.#measure(expr, expr.name, expr.args, expr.member, setting);
  }

  /** A plugin's measure may be called min, max, old or new: its arguments have names, and theirs have none. */
  #function({ name, args, member }: Expr & { type: "call" }, setting: Setting | undefined): Formula | undefined {
    const method = FUNCTIONS.find((own) => own === name);
    const isPlain = args.length > 0 && args.every((arg) => !arg.name) && !member;
    const fail = (fault: string): never => {
      throw new InputError(`In ${quote(this.#text)}, ${name} ${fault}.`);
    };
    if (isPlain && (name === "min" || name === "max")) {
      if (args.length < 2) fail(`takes two or more arguments, as in ${name}(3, 0.5 * median)`);
      return args
        .map(({ value }) => this.formula(value, setting))
        .reduce((left, right) => ({ type: "binary", method: name, left, right }));
    }
    const side = isPlain ? SIDES.findIndex((own) => own === name) : -1;
    if (!method && side < 0) return undefined;
    if (args.length !== 1 || !isPlain) fail(`takes one argument, as in ${name}(mean)`);
    if (method) return { type: "unary", method, operand: this.formula(args[0].value, setting) };
    if (!setting) fail(`is for the line of a comparison, as in poverty_rate(at=${name}(0.6 * median))`);
    if (setting?.anchored) fail("stands within old() or new(). Keep one of them");
    const operand = this.formula(args[0].value, { ...setting, anchored: true });
    return termsOf(operand).length > 0 ? { type: "anchored", side: side as 0 | 1, operand } : operand;
  }

  #size(expr: Expr): string {
    if (expr.type === "number" && expr.value === 1) return NO_SIZE;
    const name = expr.type === "name" ? expr.name : expr.type === "text" ? expr.value : undefined;
    if (name !== undefined) return findColumn(this.#header.columns, name, this.#header.name);
    throw new InputError(`In ${quote(this.#text)}, size must be a column, or 1. Make the column with --derive.`);
  }

  /** A parameter that is a spec is the whole population's, unless the measure is given `reference=domain`. */
  #specs(given: Record<string, Expr>, params: Params, own: Setting): [name: string, text: string, Formula][] {
    const { reference } = plainArguments(this.#text, given, params);
    const setting =
      (reference ?? params.reference?.default) === "domain" ? own : { whole: true, anchored: own.anchored };
    return Object.entries(given).flatMap(([name, expr]) => {
      if (params[name]?.kind !== "spec") return [];
      const measures = this.#registry.list("measure").map((measure) => measure.name);
      if (expr.type === "name" && this.#header.columns.includes(expr.name) && !measures.includes(expr.name)) {
        const remedy = params.line ? ` For each row's own line, write of=value, line=${expr.name}.` : "";
        throw new InputError(`In ${quote(this.#text)}, ${name} takes a spec, and not a column.${remedy}`);
      }
      return [[name, this.#source(expr), this.formula(expr, setting)]];
    });
  }

  /** A measure with several outputs stands for each of them, unless one is named. */
  #requireOutput(expr: Expr, name: string, outputs: readonly string[] | undefined, output: string | undefined): void {
    if (outputs && output === undefined) {
      const options = outputs.map((key) => (/^[\p{L}_][\p{L}\p{N}_]*$/u.test(key) ? `.${key}` : `.\`${key}\``));
      const end = this.#text.slice(0, expr.end).search(this.#text[expr.start] === "(" ? /\s*\)$/ : /$/);
      this.#replace({ start: end, end }, options);
    }
    if (output !== undefined && !outputs?.includes(output)) {
      throw new InputError(
        `${name} has no output ${quote(output)}. ${outputs ? `It has ${outputs.join(", ")}.` : "It has one value."}`,
      );
    }
  }

  #measure(
    expr: Expr,
    name: string,
    args: readonly CallArgument[],
    output: string | undefined,
    setting: Setting = {},
  ): MeasureCall {
    const definition = this.#registry.get("measure", name);
    for (const { name: key = "", value } of args) {
      if (value.type !== "list" || definition.params[key]?.kind === "list") continue;
      const options = value.items.map((item) => this.#source(item));
      this.#replace(value, options);
    }
    const { y, where: condition, ...given } = namedArguments(this.#text, args, definition.params);
    if (!y && definition.usesY !== false) this.bare.push(expr);
    const header = this.#header;
    const text = (value: Expr): string => (value.type === "text" ? value.value : this.#source(value));
    const where = condition && compileColumns(text(condition), header, "condition");
    const { whole, within = [] } = setting;
    let { size } = setting;
    // A plugin may have had its own "size" before every measure did.
    if (given.size && !Object.hasOwn(definition.params, "size")) {
      size = this.#size(given.size);
      delete given.size;
    }
    const own = { ...setting, size, within: where ? [where, ...within] : within };
    const specs = this.#specs(given, definition.params, own);
    const values = {
      ...plainArguments(this.#text, given, definition.params),
      ...Object.fromEntries(specs.map(([key, source, formula]) => [key, unbound(source, formula)])),
    };
    const params = validate(definition.params, values, quote(this.#source(expr)), {
      noun: "parameter",
      column: (column) => findColumn(header.columns, column, header.name),
    });
    const fault = definition.check?.(params);
    if (fault) throw new InputError(`${quote(this.#source(expr))}: ${fault}`);
    this.#requireOutput(expr, name, definition.outputsFor?.(params) ?? definition.outputs, output);
    if (y && definition.usesY === false)
      throw new InputError(`In ${quote(this.#text)}, ${name} reads only the columns that it is given. Leave out y.`);
    const variable = definition.usesY === false ? "1" : y && text(y);
    return {
      type: "measure",
      definition,
      params,
      output,
      specs: specs.length > 0 ? Object.fromEntries(specs.map(([key, , formula]) => [key, formula])) : undefined,
      y: variable === undefined ? undefined : compileColumns(variable, header, "value"),
      where,
      size,
      whole,
      within,
      columns: columnsOf(definition.params, params).map((read) => ({ ...read, from: header })),
    };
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
export function plainArguments(text: string, args: Record<string, Expr>, params: Params): Record<string, unknown> {
  const plain = (expr: Expr, kind: string | undefined): unknown => {
    if (expr.type === "number" || expr.type === "text") return expr.value;
    if (expr.type === "list") return expr.items.map((item) => plain(item, kind));
    if (expr.type === "name")
      return kind === "boolean" && /^(true|false)$/i.test(expr.name) ? /true/i.test(expr.name) : expr.name;
    if (expr.type === "binary" && expr.operator === "/" && expr.left.type === "number" && expr.right.type === "number")
      return expr.left.value / expr.right.value;
    return text.slice(expr.start, expr.end);
  };
  return Object.fromEntries(Object.entries(args).map(([name, expr]) => [name, plain(expr, params[name]?.kind)]));
}

/** The spec with `y=` in each of these calls. */
function withVariable(spec: string, calls: readonly Expr[], y: string): string {
  const mark = ['"', "'"].find((own) => !y.includes(own)) ?? "";
  const argument = /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(y) ? `y=${y}` : `y=${mark}${y}${mark}`;
  const add = (_: string, name: string, open?: string, close = ""): string =>
    open === undefined ? `${name}(${argument})` : `${name}(${argument}${close || ", "}`;
  return calls
    .toSorted((a, b) => b.start - a.start)
    .reduce(
      (text, { start }) => text.slice(0, start) + text.slice(start).replace(/^([\s(]*`?\w+`?)(\s*\(\s*(\))?)?/, add),
      spec,
    );
}

/**
 * A spec's estimands: one, or one for each item of a list and each output of a measure. `y` is written into each measure
 * that names no variable.
 */
export function compileSpec(spec: string, registry: Registry, header: ColumnSource, y?: string): Estimand[] {
  const estimands: Estimand[] = [];
  const pending = [spec];
  for (let label = pending.pop(); label !== undefined; label = pending.pop()) {
    const compiler = new Compiler(label, registry, header);
    try {
      const estimand = estimandOf(label, compiler.formula(parse(label)));
      if (estimand.calls.length === 0)
        throw new InputError(`${quote(label)} has no measure in it. See: svyineq measures`);
      if (y !== undefined && compiler.bare.length > 0) pending.push(withVariable(label, compiler.bare, y));
      else estimands.push(estimand);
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

/** A lone call such as "gaussian(bandwidth=2500)". */
export function compileDensity(spec: string, registry: Registry): EstimatorSettings["density"] {
  const expr = parse(spec);
  if (expr.type !== "name" && expr.type !== "call") {
    throw new InputError(`${quote(spec)} must be a name with optional arguments, such as gaussian(bandwidth=2500).`);
  }
  const definition = registry.get("density", expr.name);
  const { params } = definition;
  const given = plainArguments(spec, namedArguments(spec, expr.type === "call" ? expr.args : [], params), params);
  return { definition, params: validate(params, given, quote(spec), { noun: "parameter" }) };
}
