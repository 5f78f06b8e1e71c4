// What follows for an estimand from the form of its arithmetic, and from what its measures declare.
import type { Interval } from "../contracts/result.ts";
import { type Formula, type MeasureCall, termsOf } from "./formula.ts";

/** `proportion` says that the estimand's place within `range` is a proportion of the population. */
export interface Bounds {
  readonly range: Interval;
  readonly proportion: boolean;
}

/** What a variable's values are, over the whole population. */
export type Values = "indicator" | "nonnegative" | "any";

export const UNBOUNDED: Bounds = { range: [-Infinity, Infinity], proportion: false };
export const PROPORTION: Bounds = { range: [0, 1], proportion: true };

const isConstant = (formula: Formula): boolean => termsOf(formula).length === 0;

/** True for a sum of multiples of measures. */
export function isLinear(formula: Formula): boolean {
  if (formula.type === "measure" || isConstant(formula)) return true;
  if (formula.type !== "binary")
    return formula.type === "unary" && formula.method === "neg" && isLinear(formula.operand);
  const { method, left, right } = formula;
  if (!isLinear(left) || !isLinear(right) || method === "pow") return false;
  return method === "add" || method === "sub" || isConstant(right) || (method === "mul" && isConstant(left));
}

/** The range of arithmetic on two values that lie within these. */
export function rangeOf(method: string, [a, b]: Interval, [c, d]: Interval): Interval {
  if (method === "add") return [a + c, b + d];
  if (method === "sub") return [a - d, b - c];
  if (method === "div") return c >= 0 || d < 0 ? rangeOf("mul", [a, b], [1 / d, 1 / c]) : UNBOUNDED.range;
  if (method !== "mul") return UNBOUNDED.range;
  const products = [a * c, a * d, b * c, b * d].map((product) => product || 0);
  return [Math.min(...products), Math.max(...products)];
}

/** What a measure declares, given what its variable's values are. */
export function declaredBounds(
  { definition: { range, proportion }, params, output }: MeasureCall,
  values: Values,
): Bounds {
  const own = typeof proportion === "function" ? proportion(params) : proportion;
  if (typeof own === "object" ? own.includes(output ?? "") : own) return PROPORTION;
  const declared = typeof range === "function" ? range(params) : range;
  return declared && values !== "any" ? { range: declared, proportion: false } : UNBOUNDED;
}

export function boundsOf(formula: Formula, ofMeasure: (call: MeasureCall) => Bounds): Bounds {
  if (formula.type === "measure") return ofMeasure(formula);
  if (formula.type === "number") return { range: [formula.value, formula.value], proportion: false };
  if (formula.type !== "binary") {
    if (formula.type !== "unary" || formula.method !== "neg") return UNBOUNDED;
    const { range, proportion } = boundsOf(formula.operand, ofMeasure);
    return { range: rangeOf("sub", [0, 0], range), proportion };
  }
  const [left, right] = [formula.left, formula.right].map((side) => boundsOf(side, ofMeasure));
  const isRescaled = (left.proportion && isConstant(formula.right)) || (right.proportion && isConstant(formula.left));
  return { range: rangeOf(formula.method, left.range, right.range), proportion: isRescaled && isLinear(formula) };
}
