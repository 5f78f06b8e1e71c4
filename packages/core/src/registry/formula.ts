// What a spec is compiled to: calls of measures, and arithmetic on them.

import type { MeasureDefinition } from "../contracts/measure.ts";
import type { Params, Values } from "../contracts/param.ts";
import type { ColumnExpression } from "../data/expression.ts";
import { Node } from "../sample/linear/node.ts";
import type { Term } from "../sample/rows/rankings.ts";

export interface MeasureCall extends Term {
  readonly type: "measure";
  readonly definition: MeasureDefinition;
  readonly params: Values<Params>;
  readonly output?: string;
  /** Those of its parameters that are specs, if it has any. */
  readonly specs?: Readonly<Record<string, Formula>>;
}

/** Within a parameter, `old(…)` or `new(…)`: a part that is estimated on one side of a comparison, and serves both. */
export interface Anchored {
  readonly type: "anchored";
  readonly side: 0 | 1;
  readonly operand: Formula;
}

/** The functions of one argument. No measure may take their names. */
export const FUNCTIONS = ["log", "exp", "sqrt", "abs"] as const;

export type BinaryMethod = "add" | "sub" | "mul" | "div" | "pow" | "min" | "max";

export type Formula =
  | MeasureCall
  | Anchored
  | { readonly type: "number"; readonly value: number }
  | { readonly type: "unary"; readonly method: "neg" | (typeof FUNCTIONS)[number]; readonly operand: Formula }
  | { readonly type: "binary"; readonly method: BinaryMethod; readonly left: Formula; readonly right: Formula };

/** What one row of results estimates. */
export interface Estimand {
  readonly label: string;
  readonly formula: Formula;
  /** Those whose rows it describes: not those in a parameter, which only set a line. */
  readonly calls: readonly MeasureCall[];
}

export const isCall = (term: Formula): term is MeasureCall => term.type === "measure";

/** What a formula's arithmetic joins. */
export function termsOf(formula: Formula): (MeasureCall | Anchored)[] {
  if (formula.type === "binary") return [...termsOf(formula.left), ...termsOf(formula.right)];
  return formula.type === "unary" ? termsOf(formula.operand) : formula.type === "number" ? [] : [formula];
}

/** The same, with all the terms within them. */
export function allTerms(formula: Formula): (MeasureCall | Anchored)[] {
  return termsOf(formula).flatMap((term) => [
    term,
    ...(isCall(term) ? Object.values(term.specs ?? {}) : [term.operand]).flatMap(allTerms),
  ]);
}

export const allCalls = ({ formula }: Estimand): MeasureCall[] => allTerms(formula).filter(isCall);

export function estimandOf(label: string, formula: Formula): Estimand {
  return { label, formula, calls: termsOf(formula).filter(isCall) };
}

/** The formula with each call changed, those in parameters too. */
export function mapCalls(formula: Formula, change: (call: MeasureCall) => MeasureCall): Formula {
  const map = (own: Formula): Formula => mapCalls(own, change);
  if (formula.type === "number") return formula;
  if (formula.type === "binary") return { ...formula, left: map(formula.left), right: map(formula.right) };
  if (!isCall(formula)) return { ...formula, operand: map(formula.operand) };
  const specs = formula.specs && Object.entries(formula.specs).map(([name, own]) => [name, map(own)]);
  return change({ ...formula, specs: specs && Object.fromEntries(specs) });
}

/** A result that is a short decimal but for rounding is taken as that decimal: in binary, 0.7 × 41000 falls under 28700. */
function tidy(value: number): number {
  const rounded = Number(value.toPrecision(15));
  return rounded === Number(value.toPrecision(10)) ? rounded : value;
}

/** Arithmetic in a parameter, which may be a cut-off, is `decimal`. */
export function evaluateFormula(formula: Formula, term: (term: MeasureCall | Anchored) => Node, decimal = false): Node {
  if (formula.type === "number") return new Node(formula.value);
  if (formula.type === "unary") return evaluateFormula(formula.operand, term, decimal)[formula.method]();
  if (formula.type !== "binary") return term(formula);
  const { method, left, right } = formula;
  const node = evaluateFormula(left, term, decimal)[method](evaluateFormula(right, term, decimal));
  return decimal && method !== "min" && method !== "max" ? node.map(tidy, () => 1) : node;
}

/** The distinct variables of some calls. `y` is the run's own. */
export function variablesOf(calls: readonly MeasureCall[], y: ColumnExpression | undefined): ColumnExpression[] {
  return [...new Map(calls.flatMap((call) => call.y ?? y ?? []).map((variable) => [variable.text, variable])).values()];
}

/** The same estimand, with each term kept to the rows that have the variables of all. */
export function onCompleteCases(estimand: Estimand, y: ColumnExpression | undefined): Estimand {
  const calls = allCalls(estimand);
  if (calls.length < 2) return estimand;
  const alongside = variablesOf(calls, y);
  const reads = calls.flatMap((call) => call.columns);
  const columns = [...new Map(reads.map((read) => [`${read.as} ${read.column}`, read])).values()];
  const formula = mapCalls(estimand.formula, (call) => ({ ...call, columns, alongside }));
  return estimandOf(estimand.label, formula);
}
