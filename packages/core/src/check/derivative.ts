// u* is the derivative of an estimate in each row's weight. So if the weights w become w·(1 + ε·d), the estimate
// moves by ε·Σw·d·u*. With a broad pattern d and a sizeable ε, that holds for quantiles and cut-offs as well.
import { influenceOf } from "../sample/linear/influence.ts";
import { Node } from "../sample/linear/node.ts";
import { Bench, type Samples, SCOPES, type Statistic } from "./bench.ts";
import { diagnose } from "./diagnose.ts";
import { DUMMIES, LABELS, population, type Rows } from "./population.ts";
import { percent } from "./report.ts";
import { inner, length, minus } from "./vectors.ts";

interface Stage {
  readonly rows: number;
  /** The width of the density's kernel, in ranks. */
  readonly ranks: number;
}

/** A statistic that fails the first stage may only be too curved for its step, or too far in a tail for its rows. */
const FIRST: Stage = { rows: 3000, ranks: 0.04 };
const SECOND: Stage = { rows: 40_000, ranks: 0.015 };
const [FIRST_STEP, SECOND_STEPS] = [0.15, [0.05, 0.1, 0.2]];
/** The most that u* may be off, as a part of its length, and what is too little to look into. */
const [TOLERANCE, EXACT] = [0.025, 0.001];
const SHORT_STEP = 1e-6;
const WINDOW =
  " If it is made only of blocks and has a cut-off in another column, a gap this small may be the check's own noise:" +
  " go by --simulate.";

function ranksOf(values: Float64Array): Float64Array {
  const ranks = new Float64Array(values.length);
  Array.from(values.keys())
    .sort((a, b) => values[a] - values[b])
    .forEach((row, place) => {
      ranks[row] = (place + 0.5) / values.length;
    });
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

/** Derivatives along several patterns, in each scope. */
export class Differentiator {
  readonly #bench: Bench;
  readonly #patterns: readonly Float64Array[];
  readonly #statistics: readonly Statistic[];
  readonly #measured = new Map<number, number[][][]>();

  /** The statistics are one measure's outputs, which share the work of each estimate. */
  constructor({ rows: size, ranks }: Stage, statistics: readonly Statistic[], columns: readonly string[]) {
    const rows = population(size, columns);
    this.#bench = new Bench(rows, { ranks });
    this.#statistics = statistics;
    this.#patterns = ["y", ...columns].flatMap((column) => patternsIn(rows, column));
  }

  /** Samples under the rows' own weights. `adjust` sees each density before the statistic does. */
  samples(adjust?: (density: number, x: number) => number): Samples {
    return this.#bench.samples(undefined, adjust);
  }

  /** What u* says they are. */
  claimed(statistic: Statistic, sample: Samples[number]): number[] {
    const { w } = this.#bench.rows;
    const z = this.#bench.influence(statistic(sample));
    for (let row = 0; row < z.length; row++) z[row] *= w[row];
    return this.#patterns.map((pattern) => inner(pattern, z));
  }

  /** What they are, by central differences. */
  measured(statistic: Statistic, scope: number, step: number): number[] {
    const { w } = this.#bench.rows;
    const under = (pattern: Float64Array, by: number): number[][] =>
      this.#bench
        .samples(w.map((weight, row) => weight * (1 + by * pattern[row])))
        .map((sample) => this.#statistics.map((own) => own(sample).value));
    const slopes =
      this.#measured.get(step) ??
      this.#patterns.map((pattern) => {
        const down = under(pattern, -step);
        return under(pattern, step).map((up, own) => up.map((value, k) => (value - down[own][k]) / (2 * step)));
      });
    this.#measured.set(step, slopes);
    return slopes.map((slope) => slope[scope][this.#statistics.indexOf(statistic)]);
  }
}

interface Fault {
  /** How far u* is off, as a part of its length. */
  readonly part: number;
  /** The diagnosis waits until it is asked for. */
  describe(): string;
}

/** The worse scope's fault, if there is one. */
function stageFault(
  statistic: Statistic,
  differentiator: Differentiator,
  samples: Samples,
  step: number,
  tolerance: number,
): Fault | undefined {
  const faults = samples.flatMap((sample, scope) => {
    const claimed = differentiator.claimed(statistic, sample);
    if (!Number.isFinite(length(claimed))) throw new Error(`in ${SCOPES[scope]}, u* is not finite for some rows`);
    const measured = differentiator.measured(statistic, scope, step);
    const size = Math.max(length(measured), 1e-7 * Math.abs(statistic(sample).value));
    const error = length(minus(claimed, measured));
    let allowed = tolerance * size;
    // A u* that takes no density and no window is exact, so it is held to the agreement of short and broad steps.
    if (error > EXACT * size && influenceOf(Node.of(statistic(sample))).isExact)
      allowed = Math.min(allowed, 2 * length(minus(differentiator.measured(statistic, scope, SHORT_STEP), measured)));
    if (error <= Math.max(allowed, EXACT * size)) return [];
    const part = error / Math.max(size, length(claimed));
    const describe = (): string =>
      `in ${SCOPES[scope]}, u* is ${percent(part)} away from the estimate's numerical derivative. ` +
      diagnose(differentiator, statistic, scope, claimed, measured);
    return { part, describe };
  });
  return faults.find((fault) => fault.part > 2 * faults[0].part) ?? faults[0];
}

/**
 * Gives what is wrong with the u* of one of a measure's outputs, if anything. `columns` are those that it reads. A slow
 * measure gets the rows that `seconds` allow, and a tolerance as much wider as its derivatives are then noisier.
 */
export function derivativeFaults(
  statistics: readonly Statistic[],
  columns: readonly string[],
  seconds: number,
): (statistic: Statistic) => string | undefined {
  type Test = (statistic: Statistic, step: number, tolerance: number) => Fault | undefined;
  const testAt = (stage: Stage): Test => {
    const differentiator = new Differentiator(stage, statistics, columns);
    const samples = differentiator.samples();
    return (statistic, step, tolerance) => stageFault(statistic, differentiator, samples, step, tolerance);
  };
  const first = testAt(FIRST);
  let second: Test | undefined;
  let cost: number | undefined;
  return (statistic) => {
    const start = Date.now();
    const isRight = !first(statistic, FIRST_STEP, TOLERANCE);
    cost ??= Math.max(Date.now() - start, 1);
    if (isRight) return undefined;
    const rows = Math.min(
      SECOND.rows,
      Math.round((FIRST.rows * (1000 * seconds - cost)) / (SECOND_STEPS.length * cost)),
    );
    const tolerance = TOLERANCE * Math.sqrt(SECOND.rows / Math.max(rows, FIRST.rows));
    if (rows > 2 * FIRST.rows) second ??= testAt({ rows, ranks: SECOND.ranks * Math.cbrt(SECOND.rows / rows) });
    const faults: Fault[] = [];
    for (const step of second ? SECOND_STEPS : [FIRST_STEP]) {
      const fault = (second ?? first)(statistic, step, tolerance);
      if (!fault) return undefined;
      faults.push(fault);
    }
    return faults[0].describe() + (columns.length > 0 && faults[0].part < 4 * tolerance ? WINDOW : "");
  };
}
