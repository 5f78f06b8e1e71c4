// Totals of an author's function g(y, ...arguments), with the error of the arguments that are estimated.

import { UndefinedError } from "../../contracts/errors.ts";
import type { Argument } from "../../contracts/sample.ts";
import { count } from "../../contracts/wording.ts";
import { influenceByRow, influenceOf } from "../linear/influence.ts";
import { type Leaf, Node } from "../linear/node.ts";
import { Terms } from "../linear/terms.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { gradientOf, rowSlopesOf } from "../slopes/gradient.ts";
import { type Movable, type Surface, valuesAt } from "../slopes/surface.ts";
import { Bindings, requireArguments } from "./arguments.ts";
import { totalOf } from "./totals.ts";

export type LooseRowFunction = (y: number, ...values: number[]) => number | boolean;

/** A function of a row's y and its arguments, with several outputs. If `only` is given, the others may be left out. */
export interface Score {
  (y: number, x: number[], only?: number): ArrayLike<number>;
  /** The function itself, if it has one output and one argument. */
  readonly simple?: LooseRowFunction;
}

function applyAll(g: LooseRowFunction, x: number, y: Float64Array, out: Float64Array): void {
  for (let i = 0; i < y.length; i++) out[i] = +g(y[i], x);
}

/** Measures slopes when they are first asked for, and tells every u* that uses them what they rest on. */
export function measuredOnce<T>(measure: (influence: Terms) => T): (influence: Terms) => T {
  let known: { value: T; basis: Terms } | undefined;
  return (influence) => {
    if (!known) {
      const basis = new Terms();
      known = { value: measure(basis), basis };
    }
    influence.restOn(known.basis);
    return known.value;
  };
}

function finiteTotal(sample: WeightedRows, values: Float64Array): Node {
  const total = totalOf(sample, values);
  if (Number.isFinite(total.value)) return total;
  const rows = values.filter((value, i) => !Number.isFinite(value) && sample.weights[i] !== 0).length;
  throw new UndefinedError(`its function of ${sample.ranking.variable} has no finite value for ${count(rows, "row")}`);
}

/** The total of each output. `fixed` gives it with the arguments held at their estimates, from its values there. */
export function totalsOf(
  bindings: Bindings,
  score: Score,
  width: number,
  fixed = (values: Float64Array): Node => finiteTotal(bindings.sample, values),
): Node[] {
  const { sample, columns, estimates, rowEstimates, point } = bindings;
  const { simple } = score;
  const movable: Movable = {
    sample,
    columns,
    width,
    moveTo: (moved) => bindings.moveTo(moved),
    at: (y, row, only) => score(y, bindings.at(row), only),
    fill: simple && columns.length === 0 ? (y, out) => applyAll(simple, bindings.at(0)[0], y, out) : undefined,
  };
  const surface: Surface = { ...movable, estimates: point, values: valuesAt(movable, point) };
  const totals = surface.values.map((values) => fixed(values));
  if (point.length === 0) return totals;
  const { context } = sample.unsmoothed;
  const errors = (): Float64Array[] =>
    estimates.map((node) => influenceByRow(influenceOf(node), context.data.rows, (ranking) => context.weigh(ranking)));
  const gradient = measuredOnce((influence) => gradientOf(surface, estimates.length, errors, influence));
  const rowSlopes = measuredOnce((influence) =>
    rowEstimates.map((_, k) => rowSlopesOf(surface, estimates.length + k, influence)),
  );
  return totals.map((total, output) => {
    const pulls = measuredOnce((influence) =>
      rowSlopes(influence).map((slopes, k) => {
        const { units, pull } = rowEstimates[k];
        return pull(sample.weights.map((w, i) => (w === 0 || units[i] === 0 ? 0 : (w * slopes[output][i]) / units[i])));
      }),
    );
    const leaf: Leaf = {
      sample,
      slope: (input, influence) => (input === 0 ? 1 : gradient(influence)[output][input - 1]),
      own(influence, scale): void {
        if (rowEstimates.length > 0) for (const add of pulls(influence)) add(influence, scale);
      },
    };
    return Node.leaf(total.value, leaf, [total, ...estimates]);
  });
}

/** Spreading the arguments costs more than most functions do, so the usual numbers of them are written out. */
function scoreOf(g: LooseRowFunction, arity: number): Score {
  const out = new Float64Array(1);
  const score: Score = (y, x) => {
    out[0] = +(arity === 1 ? g(y, x[0]) : arity === 2 ? g(y, x[0], x[1]) : g(y, ...x));
    return out;
  };
  return arity === 1 ? Object.assign(score, { simple: g }) : score;
}

export function totalOfFunction(sample: WeightedRows, g: LooseRowFunction, given: readonly Argument[]): Node {
  requireArguments(g, given);
  if (given.length === 0) return finiteTotal(sample, sample.ranking.transform(g));
  return totalsOf(new Bindings(sample, given), scoreOf(g, given.length), 1)[0];
}
