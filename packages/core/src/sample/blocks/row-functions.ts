// Totals of an author's function g(y, ...arguments).

import { UndefinedError } from "../../contracts/errors.ts";
import { isColumn } from "../../contracts/param.ts";
import type { Argument } from "../../contracts/sample.ts";
import type { Stat } from "../../contracts/stat.ts";
import { count } from "../../contracts/wording.ts";
import { rankWindow } from "../distribution.ts";
import { evaluatePart, type Influence, influenceOf } from "../linear/influence.ts";
import { Node } from "../linear/node.ts";
import type { WeightedSample } from "../sample.ts";
import { gradientOf, type Surface } from "./gradient.ts";
import type { Family } from "./probes.ts";
import { slopeOf } from "./slopes.ts";

export type LooseRowFunction = (y: number, ...values: number[]) => number | boolean;

/** Constants, and columns in the sample's order. */
type Arguments = readonly (number | Float64Array)[];

/** g as a function of the argument at `place`, with the others bound. */
function bind(g: LooseRowFunction, args: Arguments, place: number): Family["at"] {
  if (args.length === 1 && place === 0) return (y, _row, argument) => +g(y, argument);
  const values = args.map((arg) => (typeof arg === "number" ? arg : 0));
  const columns = args.flatMap((column, k) => (typeof column === "number" ? [] : [{ column, k }]));
  return (y, row, argument) => {
    for (const { column, k } of columns) values[k] = column[row];
    if (place >= 0) values[place] = argument;
    return +g(y, ...values);
  };
}

function valuesOf({ values: y }: WeightedSample, g: LooseRowFunction, args: Arguments): Float64Array {
  const place = args.findIndex((arg) => typeof arg === "number");
  const [at, argument] = [bind(g, args, place), place < 0 ? 0 : (args[place] as number)];
  const out = new Float64Array(y.length);
  for (let i = 0; i < y.length; i++) out[i] = at(y[i], i, argument);
  return out;
}

/** g as a function of the arguments at `places`. */
function surfaceOf(sample: WeightedSample, g: LooseRowFunction, args: Arguments, places: readonly number[]): Surface {
  const values = args.map((arg) => (typeof arg === "number" ? arg : 0));
  const columns = args.flatMap((column, k) => (typeof column === "number" ? [] : [{ column, k }]));
  const at: Surface["at"] = (y, row, estimates) => {
    for (const { column, k } of columns) values[k] = column[row];
    for (let k = 0; k < places.length; k++) values[places[k]] = estimates[k];
    return +g(y, ...values);
  };
  return { sample, columns: columns.map(({ column }) => column), estimates: places.map((place) => values[place]), at };
}

/** An estimate's w·u* for each row of the data. */
function errorsOf({ unsmoothed: { context } }: WeightedSample, estimate: Node): Float64Array {
  const z = new Float64Array(context.data.rows);
  for (const [ranking, part] of influenceOf(estimate).parts) {
    const [u, weights] = [new Float64Array(ranking.n), context.weigh(ranking)];
    evaluatePart(ranking, part, u);
    for (let i = 0; i < u.length; i++) z[ranking.rows[i]] += weights[i] * u[i];
  }
  return z;
}

/** These declare two parameters, and take any number. */
const VARIADIC: readonly unknown[] = [Math.max, Math.min, Math.hypot];

/** A parameter with no argument is `undefined`, and every comparison with that is quietly false. */
export function requireArguments(g: LooseRowFunction, given: readonly unknown[]): void {
  const text = given.find((arg) => typeof arg === "string");
  if (text !== undefined) throw undeclaredColumn(`the text "${text}" is given as an argument`);
  if (g.length <= 1 + given.length || VARIADIC.includes(g)) return;
  throw new TypeError(
    `a function of y has ${count(g.length - 1, "parameter")} after y, but is given ${count(given.length, "argument")}: ` +
      "pass an estimate, a number or a column for each, as in sample.mean((y, m) => y < m, sample.median())",
  );
}

export function undeclaredColumn(fault: string): TypeError {
  return new TypeError(
    `${fault}: declare a column as a parameter, as in params: { x: param.column("numbers") }, ` +
      "and pass that, as in estimate: (sample, { x }) => sample.of(x).mean()",
  );
}

export function totalOfFunction(sample: WeightedSample, g: LooseRowFunction, given: readonly Argument[]): Node {
  requireArguments(g, given);
  const nodes = given.map((arg) => (isColumn(arg) ? undefined : Node.of(arg)));
  const args = given.map((arg, place) => (isColumn(arg) ? sample.column(arg) : (nodes[place] as Node).value));
  const values = args.length === 0 ? sample.ranking.transform(g) : valuesOf(sample, g, args);
  const fixed = sample.totalOf(values);
  if (!Number.isFinite(fixed.value)) {
    const rows = values.filter((value, i) => !Number.isFinite(value) && sample.weights[i] !== 0).length;
    throw new UndefinedError(
      `its function of ${sample.ranking.variable} has no finite value for ${count(rows, "row")}`,
    );
  }
  const places = nodes.flatMap((node, place) => (node && !node.isConstant ? [place] : []));
  if (places.length === 0) return fixed;
  const columns = args.filter((arg) => typeof arg !== "number");
  const estimates = places.map((place) => nodes[place] as Node);
  const measure = (influence: Influence): number[] =>
    places.length === 1 && columns.length === 0
      ? [slopeOf({ sample, columns, estimate: estimates[0].value, at: bind(g, args, places[0]) }, influence)]
      : gradientOf(
          surfaceOf(sample, g, args, places),
          () => estimates.map((node) => errorsOf(sample, node)),
          influence,
        );
  const known = new WeakMap<Influence, number[]>();
  const slope = (input: number, influence: Influence): number => {
    if (input === 0) return 1;
    const slopes = known.get(influence) ?? measure(influence);
    known.set(influence, slopes);
    return slopes[input - 1];
  };
  return Node.leaf(fixed.value, { sample, slope }, [fixed, ...estimates]);
}

export function across(sample: WeightedSample, x: Node, f: (x: number) => Stat): Node {
  const fixed = Node.of(f(x.value));
  if (x.isConstant) return fixed;
  const secant = (influence: Influence): number => {
    influence.points.push({ sample, x: x.value });
    const { distribution } = sample;
    const [low, high] = rankWindow(sample, distribution.cdf(x.value)).map((p) => distribution.quantile(p));
    const step = Math.min(Math.max((high - low) / 2, distribution.heapSpacing(x.value)), Math.abs(x.value) / 4);
    return step > 0 ? (f(x.value + step).value - f(x.value - step).value) / (2 * step) : 0;
  };
  return Node.leaf(fixed.value, { sample, slope: (input, influence) => (input === 0 ? 1 : secant(influence)) }, [
    fixed,
    x,
  ]);
}
