// Where a replicate only rescales PSUs, a sum over rows is a sum over the PSUs' totals.
import { gatherCodes } from "../../data/vectors.ts";
import { Cumulative } from "../../sample/rows/cumulative.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";

/** The totals of w and w·y in each PSU, over the rows before a bucket. */
export type Totals = readonly [weights: Float64Array, incomes: Float64Array];

/** A ranking's rows by their PSUs, with the totals that serve every replicate. Each is made when first asked for. */
export class PsuRows {
  readonly ranking: Ranking;
  readonly weights: Float64Array;
  /** The PSUs that hold any of the rows, and each row's place among those. */
  readonly psus: Int32Array;
  readonly places: Int32Array;
  /** The rows of a bucket. Scanning half of one costs about what a pass over the PSUs does. */
  readonly width: number;
  readonly #before: (Totals | undefined)[];
  readonly #vectors = new WeakMap<Float64Array, Float64Array>();
  #full: Cumulative | undefined;

  /** `spare` has a −1 for each PSU of the design, and is left so. */
  constructor(ranking: Ranking, weights: Float64Array, psuOf: Int32Array, spare: Int32Array) {
    const [places, psus] = [gatherCodes(psuOf, ranking.rows), [] as number[]];
    for (let i = 0; i < places.length; i++) {
      if (spare[places[i]] < 0) spare[places[i]] = psus.push(places[i]) - 1;
      places[i] = spare[places[i]];
    }
    for (const psu of psus) spare[psu] = -1;
    this.ranking = ranking;
    this.weights = weights;
    this.psus = Int32Array.from(psus);
    this.places = places;
    this.width = Math.max(64, psus.length >> 1);
    this.#before = [[new Float64Array(psus.length), new Float64Array(psus.length)]];
  }

  /** The bucket that starts at or before a row. The last is empty, and starts at n. */
  bucketOf(place: number): number {
    return place >= this.ranking.n ? Math.ceil(this.ranking.n / this.width) : Math.floor(place / this.width);
  }

  startOf(bucket: number): number {
    return Math.min(bucket * this.width, this.ranking.n);
  }

  /** The bucket in which the full sample's weight reaches this share. A replicate's is seldom far from it. */
  bucketAt(share: number): number {
    this.#full ??= new Cumulative(this.ranking, this.weights);
    return this.bucketOf(this.ranking.countUpTo(this.#full.quantile(share), true));
  }

  before(bucket: number): Totals {
    let known = bucket;
    while (!this.#before[known]) known--;
    const start = this.#before[known] as Totals;
    if (known === bucket) return start;
    const [sizes, incomes] = [start[0].slice(), start[1].slice()];
    const [{ places, weights }, { y }] = [this, this.ranking];
    for (let i = this.startOf(known), end = this.startOf(bucket); i < end; i++) {
      sizes[places[i]] += weights[i];
      incomes[places[i]] += weights[i] * y[i];
    }
    this.#before[bucket] = [sizes, incomes];
    return [sizes, incomes];
  }

  /** Σw·values in each PSU. It is kept for as long as the vector lives. */
  totalsOf(values: Float64Array): Float64Array {
    const known = this.#vectors.get(values);
    if (known) return known;
    const [{ places, weights }, totals] = [this, new Float64Array(this.psus.length)];
    for (let i = 0; i < places.length; i++) if (weights[i] !== 0) totals[places[i]] += weights[i] * values[i];
    this.#vectors.set(values, totals);
    return totals;
  }
}
