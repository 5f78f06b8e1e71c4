// Totals of an author's function g(y, ...arguments).
import type { Argument } from "../contracts/sample.ts";
import type { Stat } from "../contracts/stat.ts";
import { UndefinedError } from "../errors.ts";
import type { Influence } from "../linear/influence.ts";
import { Node } from "../linear/node.ts";
import { isColumn } from "../params/param.ts";
import { rankWindow } from "../sample/distribution.ts";
import type { WeightedSample } from "../sample/sample.ts";
import { count } from "../wording.ts";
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

export function totalOfFunction(sample: WeightedSample, g: LooseRowFunction, given: readonly Argument[]): Node {
  const nodes = given.map((arg) => (isColumn(arg) ? undefined : Node.of(arg)));
  const args = given.map((arg, place) => (isColumn(arg) ? sample.column(arg) : (nodes[place] as Node).value));
  const values = args.length === 0 ? sample.frame.transform(g) : valuesOf(sample, g, args);
  const fixed = sample.totalOf(values);
  if (!Number.isFinite(fixed.value)) {
    const rows = values.filter((value, i) => !Number.isFinite(value) && sample.weights[i] !== 0).length;
    throw new UndefinedError(`its function of ${sample.frame.variable} has no finite value for ${count(rows, "row")}`);
  }
  const places = nodes.flatMap((node, place) => (node && !node.isConstant ? [place] : []));
  if (places.length === 0) return fixed;
  const columns = args.filter((arg) => typeof arg !== "number");
  const slope = (place: number, influence: Influence): number =>
    slopeOf({ sample, columns, estimate: args[place] as number, at: bind(g, args, place) }, influence);
  return Node.leaf(
    fixed.value,
    { sample, slope: (input, influence) => (input === 0 ? 1 : slope(places[input - 1], influence)) },
    [fixed, ...places.map((place) => nodes[place] as Node)],
  );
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
