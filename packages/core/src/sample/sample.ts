import type { ColumnSource } from "../contracts/columns.ts";
import type { Distribution } from "../contracts/density.ts";
import { UndefinedError } from "../contracts/errors.ts";
import { type Column, isColumn } from "../contracts/param.ts";
import type { Argument, RankWeights, RowFunction, Sample } from "../contracts/sample.ts";
import type { Operand, Stat } from "../contracts/stat.ts";
import { count } from "../contracts/wording.ts";
import { gather } from "../data/vectors.ts";
import { cdf, generalizedLorenz, partialMean, quantile, shortfall } from "./blocks/cut-points.ts";
import { logMeanRatio, variance } from "./blocks/moments.ts";
import { pairTotal } from "./blocks/pairs.ts";
import { generalizedConcentration, rankMean } from "./blocks/ranks.ts";
import {
  across,
  type LooseRowFunction,
  requireArguments,
  totalOfFunction,
  undeclaredColumn,
} from "./blocks/row-functions.ts";
import { distributionOf } from "./distribution.ts";
import { Node } from "./linear/node.ts";
import { Cumulative } from "./rows/cumulative.ts";
import { Ranking } from "./rows/ranking.ts";
import { sortRows } from "./rows/sort.ts";
import { addTerm, dot, dotTerm, type Term } from "./rows/sums.ts";

/** What all samples under one set of weights share. */
export interface SampleContext {
  readonly data: ColumnSource;
  readonly quantileRule: "lower" | "midpoint";
  /** The weights of a ranking's rows, in its order. */
  weigh(ranking: Ranking): Float64Array;
  count(ranking: Ranking): number;
  density(distribution: Distribution, x: number): number;
  cdfError(sample: WeightedSample, x: number): number;
  restsOn?(rows: Int32Array): void;
  report(name: string, value: number): void;
  warn(message: string): void;
}

function nameOf(given: Column): string {
  if (isColumn(given)) return given.column;
  throw undeclaredColumn(`${JSON.stringify(given)} is given where a column is needed`);
}

/** A ranking under one set of weights. */
export class WeightedSample implements Sample {
  readonly ranking: Ranking;
  readonly context: SampleContext;
  readonly weights: Float64Array;
  readonly sums: Cumulative;
  readonly #population: (() => WeightedSample) | undefined;
  readonly #kept = new Map<string, unknown>();

  /** With no `population`, it is the whole population. */
  constructor(ranking: Ranking, context: SampleContext, population?: () => WeightedSample) {
    this.ranking = ranking;
    this.context = context;
    this.weights = context.weigh(ranking);
    this.sums = new Cumulative(ranking, this.weights);
    this.#population = population;
  }

  #keep<T>(key: string, make: () => T): T {
    let value = this.#kept.get(key) as T | undefined;
    if (value === undefined) {
      value = make();
      if (value instanceof Node && !value.isConstant) value.keeper = this;
      this.#kept.set(key, value);
    }
    return value;
  }

  /** Frees what can be computed again. */
  release(): void {
    this.#kept.clear();
  }

  get n(): number {
    return this.ranking.n;
  }
  get values(): Float64Array {
    return this.ranking.y;
  }
  get isPopulation(): boolean {
    return this.#population === undefined;
  }
  get population(): WeightedSample {
    return this.#population?.() ?? this;
  }
  /** The same rows before smoothing. */
  get unsmoothed(): WeightedSample {
    return this;
  }
  get distribution(): Distribution {
    return this.#keep("distribution", () => distributionOf(this));
  }

  #line(key: string, value: number, a: number, b: number): Node {
    const own: NonNullable<Node["leaf"]>["own"] = (influence, scale) =>
      influence.step(this.ranking, this.n, scale * a, scale * b);
    return this.#keep(key, () => Node.leaf(value, { sample: this, form: "total", own }));
  }

  /** Σw·values, where `values` does not depend on the weights. */
  totalOf(values: Float64Array): Node {
    return Node.leaf(dot(this.weights, values), {
      sample: this,
      form: "total",
      terms: values,
      own: (influence, scale) => influence.vector(this.ranking, values, scale),
    });
  }

  /** As `totalOf`, for values that are worked out when needed. They are stored only once other weights ask for them too. */
  totalOfTerm(key: string, term: Term): Node {
    const { ranking, weights, sums } = this;
    if (ranking.cached(`${key} first asked by`, () => sums) !== sums) {
      return this.totalOf(ranking.cached(key, () => addTerm(new Float64Array(weights.length), term, 1)));
    }
    return Node.leaf(dotTerm(this.weights, term), {
      sample: this,
      form: "total",
      own: (influence, scale) => influence.fill(this.ranking, (u) => addTerm(u, term, scale)),
    });
  }

  count(): number {
    return this.context.count(this.ranking);
  }
  size(): Node {
    return this.#line("size", this.sums.size, 1, 0);
  }
  total<const A extends readonly Argument[]>(g?: RowFunction<A>, ...args: A): Node {
    return g ? totalOfFunction(this, g as LooseRowFunction, args) : this.#line("total", this.sums.total, 0, 1);
  }
  mean<const A extends readonly Argument[]>(g?: RowFunction<A>, ...args: A): Node {
    return g ? this.total(g, ...args).div(this.size()) : this.#keep("mean", () => this.total().div(this.size()));
  }
  variance(g?: (y: number) => number): Node {
    if (g) requireArguments(g, []);
    return g ? variance(this, this.ranking.transform(g)) : this.#keep("variance", () => variance(this, this.values));
  }
  logMeanRatio(order: number, weighting: "people" | "income" = "people"): Node {
    return this.#keep(`power ${order} ${weighting}`, () => logMeanRatio(this, order, weighting === "income"));
  }

  quantile(p: Operand): Node {
    return typeof p === "number"
      ? this.#keep(`quantile ${p}`, () => quantile(this, new Node(p)))
      : quantile(this, Node.of(p));
  }
  median(): Node {
    return this.quantile(0.5);
  }
  cdf(x: Operand, options?: { readonly strict?: boolean }): Node {
    return cdf(this, Node.of(x), options?.strict ?? false);
  }
  /** F(x) as one node for all who ask, so that domains can share its totals. */
  keptCdf(x: number): Node {
    return this.#keep(`cdf ${x}`, () => this.cdf(x));
  }
  partialMean(x: Operand): Node {
    return partialMean(this, Node.of(x));
  }
  shortfall(x: Operand): Node {
    return shortfall(this, Node.of(x));
  }
  generalizedLorenz(p: number, rankedBy?: Column): Node {
    if (!rankedBy || !(p > 0 && p < 1)) return generalizedLorenz(this, p);
    return generalizedConcentration(...this.#ranked(rankedBy), p);
  }
  lorenz(p: number, rankedBy?: Column): Node {
    return this.generalizedLorenz(p, rankedBy).div(this.mean());
  }
  meanDifference(ranks: "mid" | "upper" = "mid"): Node {
    return this.#keep(`pairs ${ranks}`, () => pairTotal(this, ranks).div(this.size()).div(this.size()));
  }
  rankMean(weights: RankWeights, rankedBy?: Column): Node {
    if (weights.of) requireArguments(weights.of, []);
    return rankedBy ? rankMean(...this.#ranked(rankedBy), weights) : rankMean(this, this.values, weights);
  }
  across(x: Stat, f: (x: number) => Stat): Node {
    return across(this, Node.of(x), f);
  }

  /** This sample's rows sorted by another column, and the place that each had in this one. */
  #resorted(column: Column): { ranking: Ranking; places: Int32Array } {
    return this.ranking.cached(`sorted by ${nameOf(column)}`, () => {
      const places = Int32Array.from(this.ranking.rows.keys());
      const y = sortRows(this.column(column), places);
      const rows = places.map((place) => this.ranking.rows[place]);
      return { ranking: new Ranking(nameOf(column), rows, y), places };
    });
  }
  #ranked(column: Column): [WeightedSample, Float64Array] {
    const { ranking, places } = this.#resorted(column);
    return [this.of(column), ranking.cached("ranked values", () => gather(this.values, places))];
  }
  of(column: Column): WeightedSample {
    const population = this.isPopulation ? undefined : () => this.population.of(column);
    return this.#keep(
      `of ${nameOf(column)}`,
      () => new WeightedSample(this.#resorted(column).ranking, this.context, population),
    );
  }
  groups(given: Column): WeightedSample[] {
    const column = nameOf(given);
    const rankings = this.ranking.cached(`groups ${column}`, () => {
      const { codes, levels } = this.context.data.labels(column);
      return this.ranking.split(codes, levels.length).filter(({ n }) => n > 0);
    });
    const samples = this.#keep(`groups ${column}`, () =>
      rankings.map((ranking) => new WeightedSample(ranking, this.context, () => this.population)),
    );
    return samples.filter(({ sums }) => sums.size !== 0);
  }

  column(given: Column): Float64Array {
    const column = nameOf(given);
    return this.ranking.gathered(`column ${column}`, () => this.context.data.numbers(column));
  }
  density(x: number): number {
    return this.#keep(`density ${x}`, () => this.context.density(this.distribution, x));
  }
  linearized(value: number, u: (y: number, i: number) => number): Node {
    const own: NonNullable<Node["leaf"]>["own"] = (influence, scale) =>
      influence.vector(
        this.ranking,
        this.values.map((y, i) => u(y, i)),
        scale,
      );
    return Node.leaf(Node.of(value).value, { sample: this, own });
  }
  constant(value: number): Node {
    return new Node(value);
  }

  require(incomes: "positive" | "nonnegative"): void {
    const end = this.ranking.countUpTo(0, incomes === "nonnegative");
    let rows = 0;
    for (let i = 0; i < end; i++) if (this.weights[i] !== 0) rows++;
    if (rows === 0) return;
    const [found, test, code] = incomes === "positive" ? ["zero or negative", ">", 1] : ["negative", ">=", 0];
    const { variable } = this.ranking;
    throw new UndefinedError(
      `${variable} is ${found} in ${count(rows, "row")}, which this measure cannot take; ` +
        `leave them out with --where "${variable} ${test} 0", or raise them with --bottom-code ${code}`,
    );
  }
  restsOn(from: number, to: number): void {
    const { ranking } = this;
    if (!ranking.spread) this.context.restsOn?.(ranking.rows.subarray(ranking.countUpTo(from), ranking.countUpTo(to)));
  }
  report(name: string, value: Operand): void {
    this.context.report(name, Node.of(value).value);
  }
  warn(message: string): void {
    this.context.warn(message);
  }
}
