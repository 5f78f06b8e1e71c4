import type { ColumnSource } from "../../contracts/columns.ts";
import type { Distribution, Kernel } from "../../contracts/density.ts";
import { type Column, columnName } from "../../contracts/param.ts";
import type { QuantileRule } from "../../contracts/result.ts";
import { Cumulative } from "./cumulative.ts";
import { heapSpacing } from "./heaps.ts";
import type { Ranking } from "./ranking.ts";
import type { RunningSums } from "./running-sums.ts";

/** One call of a measure's `estimate`. */
export interface MeasureRun {
  /** Names the measure and its parameters. */
  key(): string;
  /** How many systems of equations it has solved so far. */
  solved: number;
  /** What it has reported, to be said again for each of its outputs. */
  readonly said: (() => void)[];
}

/** What all samples under one set of weights share. */
export interface SampleContext {
  readonly data: ColumnSource;
  readonly quantileRule: QuantileRule;
  /** The weights of a ranking's rows, in its order. */
  weigh(ranking: Ranking): Float64Array;
  /** Their sums, where those can be had without the weights themselves. */
  sum?(ranking: Ranking): RunningSums | undefined;
  count(ranking: Ranking): number;
  density(distribution: Distribution, x: number): number;
  /** The kernel behind `density`, if it has one. */
  kernel?(distribution: Distribution, x: number): Kernel | undefined;
  cdfError(sample: WeightedRows, x: number): number;
  restsOn?(rows: Int32Array): void;
  report(name: string, value: number): void;
  warn(message: string): void;
  /** The measure that is being estimated. */
  running?: MeasureRun;
}

/** A ranking under one set of weights, in plain numbers: all that a building block needs. */
export class WeightedRows {
  readonly ranking: Ranking;
  readonly context: SampleContext;
  readonly sums: RunningSums;
  #weights: Float64Array | undefined;
  #rowSums: Cumulative | undefined;
  readonly #population: (() => WeightedRows) | undefined;
  readonly #kept = new Map<string, unknown>();

  /** With no `population`, it is the whole population. */
  constructor(ranking: Ranking, context: SampleContext, population?: () => WeightedRows) {
    this.ranking = ranking;
    this.context = context;
    this.sums = context.sum?.(ranking) ?? this.rowSums;
    this.#population = population;
  }

  keep<T>(key: string, make: () => T): T {
    let value = this.#kept.get(key) as T | undefined;
    if (value === undefined) {
      value = make();
      this.#kept.set(key, value);
    }
    return value;
  }

  /** Frees what can be computed again. */
  release(): void {
    this.#kept.clear();
  }

  get weights(): Float64Array {
    this.#weights ??= this.context.weigh(this.ranking);
    return this.#weights;
  }
  /** As `sums`, for a pass over the rows that looks them up at every block. */
  get rowSums(): Cumulative {
    this.#rowSums ??= new Cumulative(this.ranking, this.weights);
    return this.#rowSums;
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
  get population(): this {
    return (this.#population?.() ?? this) as this;
  }
  /** The same rows before smoothing. */
  get unsmoothed(): WeightedRows {
    return this;
  }
  get distribution(): Distribution {
    return this.keep("distribution", () => this.describe());
  }

  /** What a density estimator sees of the rows. */
  protected describe(): Distribution {
    const { ranking, sums } = this;
    const weigh = (): Float64Array => this.weights;
    return {
      values: ranking.y,
      get weights() {
        return weigh();
      },
      parabola: sums.parabola.bind(sums),
      size: sums.size,
      effectiveSize: sums.size / (sums.squares() / sums.size),
      countUpTo: (x) => ranking.countUpTo(x),
      cdf: (x) => this.shareUpTo(x),
      quantile: (p) => sums.quantile(p),
      cdfError: (x) => this.context.cdfError(this, x),
      heapSpacing: (x) => heapSpacing(ranking, x),
    };
  }

  /** F(x). */
  shareUpTo(x: number): number {
    return this.sums.weightOf(this.ranking.countUpTo(x)) / this.sums.size;
  }
  column(given: Column): Float64Array {
    const column = columnName(given);
    return this.ranking.gathered(`column ${column}`, () => this.context.data.numbers(column));
  }
  density(x: number): number {
    return this.keep(`density ${x}`, () => this.context.density(this.distribution, x));
  }
}

/** The ranks within which a local slope or a local mean is taken around p: they narrow as n^(−1/3). */
export function rankWindow(sample: WeightedRows, p: number): [low: number, high: number] {
  const reach = Math.cbrt(1 / sample.distribution.effectiveSize) * Math.max(Math.sqrt(p * (1 - p)), 0.1) * 1.5;
  return [Math.max(p - reach, 0), Math.min(p + reach, 1)];
}
