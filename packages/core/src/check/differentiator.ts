// u* is the derivative of an estimate in each row's weight. So if the weights w become w·(1 + ε·d), the estimate
// moves by ε·Σw·d·u*. With a broad pattern d and a sizeable ε, that holds for quantiles and cut-offs as well.

import { inner } from "../data/algebra.ts";
import { Bench, type Samples, type Statistic } from "./bench.ts";
import { DUMMIES, LABELS, population, type Rows } from "./population.ts";

export interface Stage {
  readonly rows: number;
  /** The width of the density's kernel, in ranks. */
  readonly ranks: number;
}

function ranksOf(values: Float64Array): Float64Array {
  const ranks = new Float64Array(values.length);
  const order = Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  for (const [place, row] of order.entries()) ranks[row] = (place + 0.5) / values.length;
  return ranks;
}

/** Patterns between −1 and 1 in one column: waves and tails in its ranks, or its labels; alone and crossed with y. */
function patternsIn(rows: Rows, column: string): Float64Array[] {
  const [ranks, incomeRanks] = [ranksOf(rows[column]), ranksOf(rows.y)];
  const wave = (k: number): Float64Array => ranks.map((p) => Math.cos(k * Math.PI * p));
  if (column === "y") {
    const tails = [ranks.map((p) => p ** 30), ranks.map((p) => (1 - p) ** 30)];
    const signs = rows.domain.map((inside) => 2 * inside - 1);
    const patterns = [...[0, 1, 2, 3, 5].map(wave), ...tails];
    return [...patterns, ...patterns.slice(0, 3).map((d) => d.map((value, row) => value * signs[row]))];
  }
  const levels = LABELS.includes(column) ? [0, 2] : DUMMIES.includes(column) ? [0] : undefined;
  const own = levels?.map((k) => rows[column].map((g) => +(g === k))) ?? [1, 2].map(wave);
  return [...own, own[0].map((value, row) => value * Math.cos(Math.PI * incomeRanks[row]))];
}

const FEWEST_PATTERNS = 4;

/** Derivatives along several patterns, in each scope. */
export class Differentiator {
  readonly bench: Bench;
  /** Under the rows' own weights. */
  readonly usual: Samples;
  #patterns: readonly Float64Array[];
  readonly #statistics: readonly Statistic[];
  readonly #measured = new Map<number, number[][][]>();

  /** The statistics are one measure's outputs, which share the work of each estimate. */
  constructor({ rows: size, ranks }: Stage, statistics: readonly Statistic[], columns: readonly string[]) {
    const rows = population(size, columns);
    this.bench = new Bench(rows, { ranks });
    this.usual = this.bench.samples();
    this.#statistics = statistics;
    // Each column has its turn, should time run out. The first pattern in y only rescales the weights, so it goes last.
    const [[level, ...own], ...others] = ["y", ...columns].map((column) => patternsIn(rows, column));
    this.#patterns = [
      ...own.flatMap((pattern, k) => [pattern, ...others.flatMap((more) => more.slice(k, k + 1))]),
      level,
    ];
  }

  /** What u* says they are. */
  claimed(statistic: Statistic, sample: Samples[number]): number[] {
    const { w } = this.bench.rows;
    const z = this.bench.influence(statistic(sample));
    for (let row = 0; row < z.length; row++) z[row] *= w[row];
    return this.#patterns.map((pattern) => inner(pattern, z));
  }

  /** What they are, by central differences. Patterns that are not reached by the time `end` are dropped. */
  measure(step: number, end = Infinity): number[][][] {
    const { w } = this.bench.rows;
    const under = (pattern: Float64Array, by: number): number[][] =>
      this.bench
        .samples(w.map((weight, row) => weight * (1 + by * pattern[row])))
        .map((sample) => this.#statistics.map((own) => own(sample).value));
    const slopes = this.#measured.get(step) ?? [];
    for (const pattern of this.#patterns.slice(slopes.length)) {
      if (slopes.length >= FEWEST_PATTERNS && Date.now() > end) break;
      const down = under(pattern, -step);
      slopes.push(under(pattern, step).map((up, scope) => up.map((value, k) => (value - down[scope][k]) / (2 * step))));
    }
    this.#patterns = this.#patterns.slice(0, slopes.length);
    this.#measured.set(step, slopes);
    return slopes;
  }

  measured(statistic: Statistic, scope: number, step: number): number[] {
    return this.measure(step).map((slope) => slope[scope][this.#statistics.indexOf(statistic)]);
  }
}
