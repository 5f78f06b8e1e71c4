// u* is the derivative of an estimate in each row's weight. So if the weights w become w·(1 + ε·d), the estimate
// moves by ε·Σw·d·u*. With a broad pattern d and a sizeable ε, that holds for quantiles and cut-offs as well.
import { influenceOf } from "../sample/linear/influence.ts";
import { Node } from "../sample/linear/node.ts";
import { Bench, kernelDensity, type Samples, SCOPES, type Statistic } from "./bench.ts";
import { diagnose } from "./diagnose.ts";
import { LABELS, population, type Rows } from "./population.ts";
import { percent } from "./report.ts";
import { inner, length, minus } from "./vectors.ts";

interface Stage {
  readonly rows: number;
  readonly step: number;
  /** The width of the density's kernel, in ranks. */
  readonly ranks: number;
}

/** A statistic that fails the first stage may only be too curved for its step, or too far in a tail for its rows. */
const STAGES: readonly Stage[] = [
  { rows: 3000, step: 0.15, ranks: 0.04 },
  { rows: 40_000, step: 0.05, ranks: 0.015 },
  { rows: 40_000, step: 0.1, ranks: 0.015 },
  { rows: 40_000, step: 0.2, ranks: 0.015 },
];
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

const known = new WeakMap<Rows, Map<string, Float64Array[]>>();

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
  const own = LABELS.includes(column) ? [0, 2].map((k) => rows[column].map((g) => +(g === k))) : [1, 2].map(wave);
  return [...own, own[0].map((value, row) => value * Math.cos(Math.PI * incomeRanks[row]))];
}

/** Derivatives along several patterns, in each scope. */
export class Differentiator {
  readonly #bench: Bench;
  readonly #stage: Stage;
  readonly #patterns: readonly Float64Array[];

  constructor(stage: Stage, columns: readonly string[]) {
    const rows = population(stage.rows);
    const byColumn = known.get(rows) ?? new Map<string, Float64Array[]>();
    for (const column of ["y", ...columns]) if (!byColumn.has(column)) byColumn.set(column, patternsIn(rows, column));
    known.set(rows, byColumn);
    this.#bench = new Bench(rows);
    this.#stage = stage;
    this.#patterns = ["y", ...columns].flatMap((column) => byColumn.get(column) ?? []);
  }

  /** Samples under the rows' own weights. `adjust` sees each density before the statistic does. */
  samples(adjust = (density: number, _x: number): number => density): Samples {
    const density = kernelDensity(this.#stage.ranks);
    return this.#bench.samples(undefined, (distribution, x) => adjust(density(distribution, x), x));
  }

  /** What u* says they are. */
  claimed(statistic: Statistic, sample: Samples[number]): number[] {
    const { w } = this.#bench.rows;
    const z = this.#bench.influence(statistic(sample));
    for (let row = 0; row < z.length; row++) z[row] *= w[row];
    return this.#patterns.map((pattern) => inner(pattern, z));
  }

  /** What they are, by central differences. */
  measured(statistic: Statistic, step = this.#stage.step): number[][] {
    const { w } = this.#bench.rows;
    const weights = new Float64Array(w.length);
    const slopes = this.#patterns.map((pattern) => {
      const [up, down] = [step, -step].map((by) => {
        for (let row = 0; row < w.length; row++) weights[row] = w[row] * (1 + by * pattern[row]);
        return this.#bench.samples(weights).map((sample) => statistic(sample).value);
      });
      return up.map((value, scope) => (value - down[scope]) / (2 * step));
    });
    return SCOPES.map((_, scope) => slopes.map((slope) => slope[scope]));
  }
}

/** The worse scope's fault, if there is one. Its diagnosis waits until it is asked for. */
function stageFault(statistic: Statistic, columns: readonly string[], stage: Stage): (() => string) | undefined {
  const differentiator = new Differentiator(stage, columns);
  const broad = differentiator.measured(statistic);
  let short: number[][] | undefined;
  const faults = differentiator.samples().flatMap((sample, scope) => {
    const [claimed, measured] = [differentiator.claimed(statistic, sample), broad[scope]];
    if (!Number.isFinite(length(claimed))) throw new Error(`in ${SCOPES[scope]}, u* is not finite for some rows`);
    const size = Math.max(length(measured), 1e-7 * Math.abs(statistic(sample).value));
    const error = length(minus(claimed, measured));
    let allowed = TOLERANCE * size;
    // A u* that takes no density and no window is exact, so it is held to the agreement of short and broad steps.
    if (error > EXACT * size && influenceOf(Node.of(statistic(sample))).points.length === 0) {
      short ??= differentiator.measured(statistic, SHORT_STEP);
      allowed = Math.min(allowed, 2 * length(minus(short[scope], measured)));
    }
    if (error <= Math.max(allowed, EXACT * size)) return [];
    return { scope, claimed, measured, part: error / Math.max(size, length(claimed)) };
  });
  if (faults.length === 0) return undefined;
  const { scope, claimed, measured, part } = faults.find((fault) => fault.part > 2 * faults[0].part) ?? faults[0];
  return () =>
    `in ${SCOPES[scope]}, u* is ${percent(part)} away from the estimate's numerical derivative. ` +
    diagnose(differentiator, statistic, scope, claimed, measured) +
    (columns.length > 0 && part < 4 * TOLERANCE ? WINDOW : "");
}

/** What is wrong with a statistic's u*, if anything. `columns` are those that its arguments name. */
export function derivativeFault(statistic: Statistic, columns: readonly string[]): string | undefined {
  const faults: (() => string)[] = [];
  for (const stage of STAGES) {
    const fault = stageFault(statistic, columns, stage);
    if (!fault) return undefined;
    faults.push(fault);
  }
  return faults[1]();
}
