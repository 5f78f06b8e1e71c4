import { InputError, UndefinedError } from "../../contracts/errors.ts";
import { count, listSome, quote } from "../../contracts/wording.ts";
import { evaluatePart, type Influence, influenceOf, segments } from "../../sample/linear/influence.ts";
import type { Node } from "../../sample/linear/node.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { ClusterGram, type Run, rowGram, type Tally } from "./gram.ts";
import type { Resampler } from "./resampler.ts";

/** A result with more steps than this would swell the matrix that the others share. */
const MAX_STEPS = 64;
const MAX_KEPT = 5e5;

interface Waiting {
  readonly influence: Influence;
  readonly accept: (variance: number) => void;
}

/** Results whose u* is steps on the same rankings. */
interface Batch {
  readonly rankings: readonly Ranking[];
  readonly waiting: Waiting[];
}

function quadratic(matrix: readonly Float64Array[], x: readonly number[]): number {
  let sum = 0;
  matrix.forEach((row, i) => {
    for (let j = 0; j <= i; j++) sum += (j === i ? 1 : 2) * row[j] * x[i] * x[j];
  });
  return Math.max(sum, 0);
}

/** Linearized variances in the sample itself, and in a replicate taken as a sample of its draws in each stratum. */
export class Studentizer {
  readonly sample: Tally;
  readonly replicate: Tally;
  readonly #resampler: Resampler;
  readonly #totals: Float64Array;
  readonly #ids = new WeakMap<Ranking, number>();
  #seen = 0;
  readonly #disjoint = new Map<string, boolean>();
  readonly #batches = new Map<string, Batch>();
  readonly #grams = new Map<string, ClusterGram>();
  #u = new Float64Array(0);

  constructor(resampler: Resampler) {
    const { counts, starts, gains, stage } = resampler;
    const { sizes, fractions } = stage;
    resampler.draw(0);
    const drawn = sizes.map((size, h) => counts.subarray(starts[h], starts[h] + size).reduce((sum, k) => sum + k, 0));
    const pairs = [...sizes.keys()].filter((h) => drawn[h] < 2 && gains[h] > 0);
    if (pairs.length > 0) {
      const which = listSome(pairs.map((h) => quote(stage.stratumLabel(h))));
      throw new InputError(
        `--ci bootstrap-t needs three PSUs in each stratum, and there are two in ${count(pairs.length, "stratum", "strata")} ` +
          `(${which}). A replicate draws one PSU of the two, which gives it no standard error of its own. ` +
          "Use --ci percentile or t, or merge strata.",
      );
    }
    this.#resampler = resampler;
    this.#totals = new Float64Array(counts.length);
    const tally = (own: Uint8Array, draws: Int32Array, square: (h: number) => number): Tally => ({
      counts: own,
      starts,
      sizes,
      draws,
      scales: gains.map((gain, h) => (gain > 0 ? (square(h) * draws[h]) / (draws[h] - 1) : 0)),
    });
    const [all, inReplicate] = [sizes, drawn].map((draws) => draws.map((n) => Math.max(n, 1)));
    this.sample = tally(new Uint8Array(counts.length).fill(1), all, (h) => 1 - fractions[h]);
    this.replicate = tally(counts, inReplicate, (h) => gains[h] ** 2);
  }

  /** One pass over the rows of each ranking. */
  #direct({ parts }: Influence, { counts, scales, draws }: Tally): number {
    const totals = this.#totals;
    for (const [ranking, part] of parts) {
      const { weights, places } = this.#resampler.rowsOf(ranking);
      if (this.#u.length < ranking.n) this.#u = new Float64Array(ranking.n);
      const u = this.#u.subarray(0, ranking.n);
      evaluatePart(ranking, part, u);
      for (let i = 0; i < u.length; i++) totals[places[i]] += weights[i] * u[i];
    }
    const sums = new Float64Array(scales.length);
    let squares = 0;
    for (const ranking of parts.keys()) {
      const { strata, places } = this.#resampler.rowsOf(ranking);
      for (let i = 0; i < places.length; i++) {
        const z = totals[places[i]];
        const drawn = counts[places[i]] * z;
        totals[places[i]] = 0;
        sums[strata[i]] += drawn;
        squares += scales[strata[i]] * drawn * z;
      }
    }
    for (let h = 0; h < sums.length; h++) squares -= (scales[h] * sums[h] * sums[h]) / draws[h];
    return Math.max(squares, 0);
  }

  #id(ranking: Ranking): number {
    if (!this.#ids.has(ranking)) this.#ids.set(ranking, this.#seen++);
    return this.#ids.get(ranking) as number;
  }

  /** Gives `accept` the estimate's variance, or NaN if it has none, by the end of the next `flush`. */
  request(node: Node, tally: Tally, accept: (variance: number) => void): void {
    try {
      const influence = influenceOf(node);
      const parts = [...influence.parts.values()];
      if (parts.length === 0 || parts.some(({ steps, fillers }) => fillers.length > 0 || steps.length > MAX_STEPS)) {
        accept(this.#direct(influence, tally));
        return;
      }
      const rankings = [...influence.parts.keys()].sort((a, b) => this.#id(a) - this.#id(b));
      const key = rankings.map((ranking) => this.#id(ranking)).join();
      if (!this.#batches.has(key)) this.#batches.set(key, { rankings, waiting: [] });
      this.#batches.get(key)?.waiting.push({ influence, accept });
    } catch (error) {
      if (!(error instanceof UndefinedError)) throw error;
      accept(NaN);
    }
  }

  #areDisjoint(key: string, rankings: readonly Ranking[]): boolean {
    if (rankings.length > 1 && !this.#disjoint.has(key)) {
      const seen = new Uint8Array(this.#totals.length);
      const disjoint = rankings.every(({ rows }) => rows.every((row) => seen[row]++ === 0));
      this.#disjoint.set(key, disjoint);
    }
    return this.#disjoint.get(key) ?? true;
  }

  /** The ranking's rows, cut wherever a step of the batch ends. */
  #runs(ranking: Ranking, waiting: readonly Waiting[]): Run[] {
    const steps = waiting.flatMap(({ influence }) => influence.parts.get(ranking)?.steps ?? []);
    const { y, n } = ranking;
    const rows = this.#resampler.rowsOf(ranking);
    steps.sort((a, b) => b.end - a.end);
    return segments(steps, n).map(({ start, end }) => ({ rows, y, centre: y[(start + end) >> 1], start, end }));
  }

  /** Only so many keep their totals: each has a few for every PSU of the design. */
  #gramOf(key: string): ClusterGram {
    const own = this.#grams.has(key) || this.#grams.size * this.#totals.length < MAX_KEPT ? key : "";
    if (!this.#grams.has(own)) this.#grams.set(own, new ClusterGram(this.sample));
    return this.#grams.get(own) as ClusterGram;
  }

  #settle(key: string, { rankings, waiting }: Batch, tally: Tally): void {
    const runs = rankings.map((ranking) => this.#runs(ranking, waiting));
    const all = runs.flat();
    const byRow = this.#resampler.stage.rowsArePsus && this.#areDisjoint(key, rankings);
    const products = 2 * all.length ** 2 * (byRow ? tally.scales : tally.counts).length;
    if (products > 5 * waiting.length * rankings.reduce((sum, { n }) => sum + n, 0)) {
      for (const { influence, accept } of waiting) accept(this.#direct(influence, tally));
      return;
    }
    const gram = byRow ? undefined : this.#gramOf(key);
    const centres = (gram?.moveTo(all) ?? all).map(({ centre }) => centre);
    const matrix = gram ? gram.matrix(tally) : rowGram(all, tally);
    for (const { influence, accept } of waiting) {
      let run = 0;
      const coefficients = rankings.flatMap((ranking, k) => {
        const own = segments(influence.parts.get(ranking)?.steps ?? [], ranking.n);
        return runs[k].flatMap(({ start }) => {
          const { a, b } = own.find((segment) => segment.start <= start) ?? { a: 0, b: 0 };
          return [a + b * centres[run++], b];
        });
      });
      accept(quadratic(matrix, coefficients));
    }
  }

  flush(tally: Tally): void {
    for (const [key, batch] of this.#batches) this.#settle(key, batch, tally);
    this.#batches.clear();
  }
}
