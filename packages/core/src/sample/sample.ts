import { UndefinedError } from "../contracts/errors.ts";
import { type Column, columnName } from "../contracts/param.ts";
import type { Argument, Equations, RankFunctions, RowEstimate, RowFunction, Sample } from "../contracts/sample.ts";
import type { Operand, Stat } from "../contracts/stat.ts";
import { count } from "../contracts/wording.ts";
import { gather } from "../data/vectors.ts";
import { requireArguments } from "./blocks/arguments.ts";
import { across, cdf, generalizedLorenz, partialMean, quantile, shortfall } from "./blocks/cut-points.ts";
import { densities, densityAt } from "./blocks/density.ts";
import { logMeanRatio, variance } from "./blocks/moments.ts";
import { pairTotal } from "./blocks/pairs.ts";
import { generalizedConcentration, rankMean } from "./blocks/ranks.ts";
import { distances, influences, perGroup, ranks, requireRows } from "./blocks/row-estimates.ts";
import { type LooseRowFunction, totalOfFunction } from "./blocks/row-functions.ts";
import { incomeOf, kept, meanOf, sizeOf } from "./blocks/totals.ts";
import { solveVector } from "./equations/estimator.ts";
import { Node } from "./linear/node.ts";
import type { Ranking } from "./rows/ranking.ts";
import { sortRows } from "./rows/sort.ts";
import { WeightedRows } from "./rows/weighted.ts";

export type Group = WeightedSample & { readonly label: string };

/** Weighted rows with the building blocks on them, as a measure sees them. */
export class WeightedSample extends WeightedRows implements Sample {
  count(): number {
    return this.context.count(this.ranking);
  }
  size(): Node {
    return sizeOf(this);
  }
  total<const A extends readonly Argument[]>(g?: RowFunction<A>, ...args: A): Node {
    return g ? totalOfFunction(this, g as LooseRowFunction, args) : incomeOf(this);
  }
  mean<const A extends readonly Argument[]>(g?: RowFunction<A>, ...args: A): Node {
    return g ? this.total(g, ...args).div(this.size()) : meanOf(this);
  }
  variance(g?: (y: number) => number): Node {
    if (g) requireArguments(g, []);
    return g ? variance(this, this.ranking.transform(g)) : kept(this, "variance", () => variance(this, this.values));
  }
  logMeanRatio(order: number, weighting: "people" | "income" = "people"): Node {
    return kept(this, `power ${order} ${weighting}`, () => {
      this.require(order + (weighting === "income" ? 1 : 0) > 0 ? "nonnegative" : "positive");
      return logMeanRatio(this, order, weighting === "income");
    });
  }

  quantile(p: Operand): Node {
    return typeof p === "number"
      ? kept(this, `quantile ${p}`, () => quantile(this, new Node(p)))
      : quantile(this, Node.of(p));
  }
  median(): Node {
    return this.quantile(0.5);
  }
  cdf(x: Operand, options?: { readonly strict?: boolean }): Node {
    return cdf(this, Node.of(x), options?.strict ?? false);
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
    return kept(this, `pairs ${ranks}`, () => pairTotal(this, ranks).div(this.size()).div(this.size()));
  }
  rankMean(weights: RankFunctions, rankedBy?: Column): Node {
    return rankedBy ? rankMean(...this.#ranked(rankedBy), weights) : rankMean(this, this.values, weights);
  }
  across(x: Stat, f: (x: number) => Stat): Node {
    return across(this, Node.of(x), f);
  }
  densityAt(x: Operand): Node {
    return densityAt(this, Node.of(x));
  }
  solve(equations: Equations, ...args: readonly Argument[]): Node[] {
    return solveVector(this, equations, args);
  }
  sum(terms: Iterable<Operand>): Node {
    return [...terms].reduce<Node>((sum, term) => sum.add(term), new Node(0));
  }

  ranks(): RowEstimate {
    return this.keep("ranks", () => ranks(this));
  }
  densities(): RowEstimate {
    return this.keep("densities", () => densities(this));
  }
  distances(): RowEstimate {
    return this.keep("distances", () => distances(this));
  }
  perGroup(column: Column, estimate: (group: Group) => Operand): RowEstimate {
    const groups = this.groups(column);
    const estimates = groups.map((group) => Node.of(estimate(group)));
    return perGroup(this, groups, estimates);
  }
  influence(statistic: (sample: Sample) => Stat): RowEstimate {
    requireRows(this.ranking);
    return influences(this, Node.of(statistic(this)), (added) => {
      const weigh = (ranking: Ranking): Float64Array =>
        this.context.weigh(ranking).map((w, i) => w + added[ranking.rows[i]]);
      const silent = { running: undefined, restsOn: undefined, report() {}, warn() {} };
      const context = { ...this.context, ...silent, weigh, sum: undefined };
      const whole = new WeightedSample(this.population.ranking, context);
      return Node.of(statistic(this.isPopulation ? whole : new WeightedSample(this.ranking, context, () => whole)));
    });
  }

  /** This sample's rows sorted by other values, and the place that each had in this one. */
  #sortedBy(variable: string, values: () => Float64Array): { ranking: Ranking; places: Int32Array } {
    return this.ranking.cached(`sorted by ${variable}`, () => {
      const places = Int32Array.from(this.ranking.rows.keys());
      const y = sortRows(values(), places);
      const rows = places.map((place) => this.ranking.rows[place]);
      return { ranking: this.ranking.like(rows, y, variable), places };
    });
  }
  #resorted(column: Column): { ranking: Ranking; places: Int32Array } {
    return this.#sortedBy(columnName(column), () => this.column(column));
  }
  #ranked(column: Column): [WeightedSample, Float64Array] {
    const { ranking, places } = this.#resorted(column);
    return [this.of(column), ranking.cached("ranked values", () => gather(this.values, places))];
  }
  of(column: Column): WeightedSample {
    const population = this.isPopulation ? undefined : () => this.population.of(column);
    return this.keep(
      `of ${columnName(column)}`,
      () => new WeightedSample(this.#resorted(column).ranking, this.context, population),
    );
  }
  over(column: Column, unit = 1): WeightedSample {
    const divisors = this.column(column);
    const ratios = (): Float64Array => this.values.map((y, i) => (divisors[i] > 0 ? (y / divisors[i]) * unit : 0));
    const variable = `${this.ranking.variable} / ${columnName(column)} * ${unit}`;
    const population = this.isPopulation ? undefined : () => this.population.over(column, unit);
    return this.keep(
      variable,
      () => new WeightedSample(this.#sortedBy(variable, ratios).ranking, this.context, population),
    );
  }
  groups(given: Column): Group[] {
    const column = columnName(given);
    const parts = this.ranking.cached(`groups ${column}`, () => {
      const { codes, levels } = this.context.data.labels(column);
      const rankings = this.ranking.split(codes, levels.length);
      return rankings.map((ranking, code) => ({ ranking, label: levels[code] })).filter(({ ranking }) => ranking.n > 0);
    });
    const samples = this.keep(`groups ${column}`, () =>
      parts.map(({ ranking, label }) =>
        Object.assign(new WeightedSample(ranking, this.context, () => this.population), { label }),
      ),
    );
    return samples.filter(({ sums }) => sums.size !== 0);
  }

  linearized(value: number, u: (y: number, i: number) => number): Node {
    const own: NonNullable<Node["leaf"]>["own"] = (influence, scale) => {
      const [y, scores] = [this.values, new Float64Array(this.n)];
      for (let i = 0; i < y.length; i++) scores[i] = u(y[i], i);
      influence.vector(this.ranking, scores, scale);
    };
    return Node.leaf(Node.of(value).value, { sample: this, own });
  }
  constant(value: number): Node {
    return new Node(value);
  }

  require(incomes: "positive" | "nonnegative"): void {
    const end = this.ranking.countUpTo(0, incomes === "nonnegative");
    let rows = 0;
    for (let i = 0; i < end; i++) if (this.sums.weightAt(i) !== 0) rows++;
    if (rows === 0) return;
    const [found, test, code] = incomes === "positive" ? ["zero or negative", ">", 1] : ["negative", ">=", 0];
    const { variable } = this.ranking;
    throw new UndefinedError(
      `${variable} is ${found} in ${count(rows, "row")}, which this measure cannot take; ` +
        `leave them out with --where "${variable} ${test} 0", or raise them with --bottom-code ${code}`,
    );
  }
  #say(message: () => void): void {
    this.unsmoothed.context.running?.said.push(message);
    message();
  }
  restsOn(from: number, to: number): void {
    const { ranking } = this;
    if (ranking.spread) return;
    this.#say(() => this.context.restsOn?.(ranking.rows.subarray(ranking.countUpTo(from), ranking.countUpTo(to))));
  }
  report(name: string, value: Operand): void {
    this.#say(() => this.context.report(name, Node.of(value).value));
  }
  warn(message: string): void {
    this.#say(() => this.context.warn(message));
  }
}
