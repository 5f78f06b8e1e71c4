import { addProducts } from "../../data/simd.loops.ts";
import { RunningSums } from "../../sample/rows/running-sums.ts";
import { dot } from "../../sample/rows/sums.ts";
import type { PsuRows } from "./psu-rows.ts";

function parabola(
  { places, weights, ranking: { y } }: PsuRows,
  factors: Float64Array,
  start: number,
  end: number,
  x: number,
  scale: number,
): number {
  let sum = 0;
  for (let i = start; i < end; i++) {
    const z = (y[i] - x) * scale;
    sum += weights[i] * factors[places[i]] * (1 - z * z);
  }
  return sum;
}

/** Running sums under a factor for each PSU, none negative: a pass over the PSUs to a bucket, and a scan within it. */
export class PsuSums extends RunningSums {
  readonly size: number;
  readonly #rows: PsuRows;
  readonly #factors: Float64Array;
  /** For Σw and for Σw·y: the sums before each bucket, and up to each row, that have been asked for. */
  readonly #before = [new Map<number, number>(), new Map<number, number>()];
  readonly #upTo = [new Map<number, number>(), new Map<number, number>()];

  /** `factors` follows `rows.psus`. */
  constructor(rows: PsuRows, factors: Float64Array) {
    super(rows.ranking);
    this.#rows = rows;
    this.#factors = factors;
    this.size = this.weightOf(rows.ranking.n);
  }

  get total(): number {
    return this.totalOf(this.ranking.n);
  }

  #start(which: 0 | 1, bucket: number): number {
    let sum = this.#before[which].get(bucket);
    if (sum === undefined) {
      sum = addProducts(0, this.#factors.length, 0, this.#factors, this.#rows.before(bucket)[which]);
      this.#before[which].set(bucket, sum);
    }
    return sum;
  }

  #scan(last: number): void {
    // Ends that differ only by rows of no weight are the same end, and so have exactly the same sums.
    let end = last;
    while (end > 0 && this.weightAt(end - 1) === 0) end--;
    const [rows, factors, { y }] = [this.#rows, this.#factors, this.ranking];
    const [{ places, weights }, bucket] = [rows, rows.bucketOf(end)];
    let [weight, income] = [0, 0];
    for (let i = rows.startOf(bucket); i < end; i++) {
      const w = weights[i] * factors[places[i]];
      weight += w;
      income += w * y[i];
    }
    this.#upTo[0].set(last, this.#start(0, bucket) + weight);
    this.#upTo[1].set(last, this.#start(1, bucket) + income);
  }

  weightOf(end: number): number {
    if (!this.#upTo[0].has(end)) this.#scan(end);
    return this.#upTo[0].get(end) as number;
  }

  totalOf(end: number): number {
    if (!this.#upTo[1].has(end)) this.#scan(end);
    return this.#upTo[1].get(end) as number;
  }

  dot(values: Float64Array): number {
    return dot(this.#factors, this.#rows.totalsOf(values));
  }

  squares(): number {
    const [factors, totals] = [this.#factors, this.#rows.totalsOf(this.#rows.weights)];
    let sum = 0;
    for (let psu = 0; psu < factors.length; psu++) sum += factors[psu] * factors[psu] * totals[psu];
    return sum;
  }

  parabola(start: number, end: number, x: number, h: number): number {
    return parabola(this.#rows, this.#factors, start, end, x, 1 / h);
  }

  weightAt(place: number): number {
    return this.#rows.weights[place] * this.#factors[this.#rows.places[place]];
  }

  protected reach(target: number): number {
    const [rows, factors, { y, n }] = [this.#rows, this.#factors, this.ranking];
    const { places, weights } = rows;
    let bucket = rows.bucketAt(target / this.size);
    while (bucket > 0 && this.#start(0, bucket) >= target) bucket--;
    for (; rows.startOf(bucket) < n; bucket++) {
      const needed = target - this.#start(0, bucket);
      let sum = 0;
      for (let i = rows.startOf(bucket), end = rows.startOf(bucket + 1); i < end; i++) {
        const w = weights[i] * factors[places[i]];
        sum += w;
        if (sum >= needed && w > 0) return y[i];
      }
    }
    return y[n - 1];
  }
}
