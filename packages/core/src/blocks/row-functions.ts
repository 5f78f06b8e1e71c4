// Totals of an author's function g(y, ...arguments), and their slopes in the arguments that are estimates.
import type { Argument } from "../contracts/sample.ts";
import type { Stat } from "../contracts/stat.ts";
import { UndefinedError } from "../errors.ts";
import type { Influence } from "../linear/influence.ts";
import { Node } from "../linear/node.ts";
import { isColumn } from "../params/param.ts";
import { rankWindow } from "../sample/distribution.ts";
import type { WeightedSample } from "../sample/sample.ts";
import { dot } from "../sample/sums.ts";
import { count } from "../wording.ts";
import { findJump, findJumps, type Jump } from "./jumps.ts";

export type LooseRowFunction = (y: number, ...values: number[]) => number | boolean;

/** g with its arguments bound: constants, and columns in the sample's order. */
class Bound {
  readonly #g: LooseRowFunction;
  readonly #values: number[];
  readonly #columns: readonly (readonly [place: number, values: Float64Array])[];

  constructor(g: LooseRowFunction, args: readonly (number | Float64Array)[]) {
    this.#g = g;
    this.#values = args.map((arg) => (typeof arg === "number" ? arg : 0));
    this.#columns = args.flatMap((arg, place) => (typeof arg === "number" ? [] : [[place, arg] as const]));
  }

  at(y: number, row: number): number {
    const values = this.#values;
    for (const [place, column] of this.#columns) values[place] = column[row];
    return +(values.length === 1 ? this.#g(y, values[0]) : this.#g(y, ...values));
  }

  all(y: Float64Array): Float64Array {
    const out = new Float64Array(y.length);
    for (let i = 0; i < y.length; i++) out[i] = this.at(y[i], i);
    return out;
  }
}

/** Points that span the incomes and a margin around them, close together where the incomes are. */
function gridOver(y: Float64Array): number[] {
  const steps = Math.min(y.length - 1, 256);
  const points = new Set(
    Array.from({ length: steps + 1 }, (_, k) => y[Math.round((k * (y.length - 1)) / (steps || 1))]),
  );
  const margin = (y[y.length - 1] - y[0]) * 1e-3 || Math.abs(y[0]) * 1e-3 || 1;
  return [y[0] - Math.min(margin, y[0] > 0 ? y[0] / 2 : margin), ...points, y[y.length - 1] + margin];
}

class Slopes {
  readonly #sample: WeightedSample;
  readonly #g: LooseRowFunction;
  readonly #args: readonly (number | Float64Array)[];
  #jumps: readonly Jump[] | undefined;

  constructor(sample: WeightedSample, g: LooseRowFunction, args: readonly (number | Float64Array)[]) {
    this.#sample = sample;
    this.#g = g;
    this.#args = args;
  }

  #shifted(place: number, by: number): Bound {
    return new Bound(this.#g, this.#args.with(place, (this.#args[place] as number) + by));
  }

  #secant(place: number, step: number): number {
    const { values, weights } = this.#sample;
    const [up, down] = [this.#shifted(place, step).all(values), this.#shifted(place, -step).all(values)];
    const rises = up.map((value, i) => value - down[i]);
    return dot(weights, rises) / (2 * step);
  }

  /** The scale on which an argument varies: its size, but no more than the incomes' spread if it lies among them. */
  #scale(place: number): number {
    const { sums, values } = this.#sample;
    const value = this.#args[place] as number;
    const spread = sums.quantile(0.9) - sums.quantile(0.1);
    const among = spread > 0 && value >= values[0] && value <= values[values.length - 1];
    if (among && Math.abs(value) > spread) return Math.max(spread, 1e-4 * Math.abs(value));
    return Math.abs(value) > 1e-9 * Math.min(spread, 1) ? Math.abs(value) : Math.min(spread, 1) || 1;
  }

  of(place: number, influence: Influence): number {
    const step = 1e-6 * this.#scale(place);
    if (this.#args.some((arg) => typeof arg !== "number")) return this.#secant(place, this.#wideStep(place) ?? step);
    const bound = this.#shifted(place, 0);
    this.#jumps ??= findJumps((y) => bound.at(y, 0), gridOver(this.#sample.values));
    return this.#jumps.length === 0
      ? this.#secant(place, step)
      : this.#throughJumps(place, step, this.#jumps, influence);
  }

  /** A jump J at y₀ that moves at speed v adds −J·v·N·f(y₀). The rest is the slope of g on either side of it. */
  #throughJumps(place: number, step: number, jumps: readonly Jump[], influence: Influence): number {
    const sample = this.#sample;
    const [up, down] = [this.#shifted(place, step), this.#shifted(place, -step)];
    const y = sample.values.slice();
    const range = y[y.length - 1] - y[0];
    let slope = 0;
    for (const jump of jumps) {
      const nearest = Math.min(
        ...jumps.map((other) => (other === jump ? Infinity : Math.abs(other.above - jump.above))),
      );
      const reach = Math.min(nearest / 2, 1e-2 * (Math.abs(jump.above) || range), range || Infinity);
      const [raised, lowered] = [up, down].map(
        (g) => findJump((x) => g.at(x, 0), jump.below - reach, jump.above + reach * 1.01)?.above,
      );
      if (raised === undefined || lowered === undefined) {
        throw new UndefinedError(`its function of y has a jump at ${jump.above} whose movement cannot be followed`);
      }
      const swept = Math.abs(raised - lowered);
      if (swept < 1e-12 * Math.abs(jump.above)) continue;
      const speed = (raised - lowered) / (2 * step);
      slope -= jump.size * speed * sample.sums.size * influence.density(sample, jump.above);
      const [start, end] = [sample.frame.countUpTo(jump.below - swept), sample.frame.countUpTo(jump.above + swept)];
      for (let i = start; i < end; i++) y[i] = y[i] < jump.above ? jump.below - swept : jump.above + swept;
    }
    const rises = y.map((value) => up.at(value, 0) - down.at(value, 0));
    return slope + dot(sample.weights, rises) / (2 * step);
  }

  /** With other columns, a jump lies elsewhere in each row. If there are any, a step that takes in enough of them. */
  #wideStep(place: number): number | undefined {
    const { values, n } = this.#sample;
    const scale = this.#scale(place);
    const grid = [-0.9, -0.3, -0.1, 0.1, 0.3, 0.9].map((offset) => offset * scale);
    const probes = Math.min(n, 200);
    const distances: number[] = [];
    for (let k = 0; k < probes; k++) {
      const row = Math.floor(((k + 0.5) * n) / probes);
      const jumps = findJumps((by) => this.#shifted(place, by).at(values[row], row), grid);
      distances.push(...jumps.map(({ above }) => Math.abs(above)));
    }
    if (distances.length === 0) return undefined;
    const share = Math.min(0.5, this.#sample.distribution.effectiveSize ** -0.2);
    return distances.sort((a, b) => a - b)[Math.floor(share * distances.length)] || 0.1 * scale;
  }
}

export function totalOfFunction(sample: WeightedSample, g: LooseRowFunction, given: readonly Argument[]): Node {
  const nodes = given.map((arg) => (isColumn(arg) ? undefined : Node.of(arg)));
  const args = given.map((arg, place) => (isColumn(arg) ? sample.column(arg) : (nodes[place] as Node).value));
  const values = args.length === 0 ? sample.frame.transform(g) : new Bound(g, args).all(sample.values);
  const fixed = sample.totalOf(values);
  if (!Number.isFinite(fixed.value)) {
    const rows = values.filter((value, i) => !Number.isFinite(value) && sample.weights[i] !== 0).length;
    throw new UndefinedError(`its function of ${sample.frame.variable} has no finite value for ${count(rows, "row")}`);
  }
  const places = nodes.flatMap((node, place) => (node && !node.isConstant ? [place] : []));
  if (places.length === 0) return fixed;
  const slopes = new Slopes(sample, g, args);
  return Node.leaf(
    fixed.value,
    { sample, slope: (input, influence) => (input === 0 ? 1 : slopes.of(places[input - 1], influence)) },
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
