import type { Ranking } from "./ranking.ts";
import { RunningSums } from "./running-sums.ts";
import { BLOCK, blocksIn, dotBlocks, sumOfBlocks } from "./sums.ts";

/**
 * A running sum at the start of each block, as a rounded part and the rest. Within a block it is read just as the next
 * block's is formed, so it stands exactly still over rows of no weight, and an empty group is exactly empty.
 */
class BlockSums {
  // Plain arrays: a typed one costs more to make than a small domain costs to sum.
  readonly rounded = [0];
  readonly #rest = [0];

  at(block: number, partial: number): number {
    return this.rounded[block] + (this.#rest[block] + partial);
  }

  /** Knuth's two-sum. */
  close(block: number, sum: number): void {
    const before = this.rounded[block];
    const term = this.#rest[block] + sum;
    const after = before + term;
    const taken = after - before;
    this.rounded[block + 1] = after;
    this.#rest[block + 1] = before - (after - taken) + (term - taken);
  }
}

function sumBlock(y: Float64Array, w: Float64Array, block: number, sums: Float64Array): void {
  const end = Math.min((block + 1) * BLOCK, y.length);
  let weight = 0;
  let income = 0;
  let negative = 0;
  let i = block * BLOCK;
  // Four rows a turn, added one by one, as `weightOf` and `totalOf` add them.
  for (; i + 3 < end; i += 4) {
    const a = w[i];
    const b = w[i + 1];
    const c = w[i + 2];
    const d = w[i + 3];
    weight = weight + a + b + c + d;
    income = income + a * y[i] + b * y[i + 1] + c * y[i + 2] + d * y[i + 3];
    if (a < 0 || b < 0 || c < 0 || d < 0) negative = 1;
  }
  for (; i < end; i++) {
    weight += w[i];
    income += w[i] * y[i];
    if (w[i] < 0) negative = 1;
  }
  sums[3 * block] = weight;
  sums[3 * block + 1] = income;
  sums[3 * block + 2] = negative;
}

/** Writes three numbers for each block: Σw, Σw·y, and 1 if a weight is negative. */
export function sumBlocks(start: number, end: number, y: Float64Array, w: Float64Array, sums: Float64Array): void {
  for (let block = start / BLOCK; block * BLOCK < end; block++) sumBlock(y, w, block, sums);
}

/** False if a weight is negative. */
function accumulate({ y, memory }: Ranking, w: Float64Array, weights: BlockSums, totals: BlockSums): boolean {
  const blocks = blocksIn(y.length);
  const sums = memory.sums(3 * blocks);
  memory.sweep(sumBlocks, y.length, y, w, sums);
  let monotone = true;
  for (let block = 0; block < blocks; block++) {
    weights.close(block, sums[3 * block]);
    totals.close(block, sums[3 * block + 1]);
    if (sums[3 * block + 2] === 1) monotone = false;
  }
  return monotone;
}

/** Running sums of w and w·y, stored at every block of rows: one pass to build, and a short scan to look up. */
export class Cumulative extends RunningSums {
  readonly size: number;
  readonly total: number;
  readonly #w: Float64Array;
  readonly #weights: BlockSums;
  readonly #totals: BlockSums;
  readonly #monotone: boolean;

  constructor(ranking: Ranking, w: Float64Array) {
    super(ranking);
    const [weights, totals] = [new BlockSums(), new BlockSums()];
    const monotone = accumulate(ranking, w, weights, totals);
    this.size = weights.rounded[weights.rounded.length - 1];
    this.total = totals.rounded[totals.rounded.length - 1];
    this.#w = w;
    this.#weights = weights;
    this.#totals = totals;
    this.#monotone = monotone;
  }

  weightOf(end: number): number {
    if (end === this.#w.length) return this.size;
    const block = Math.floor(end / BLOCK);
    let sum = 0;
    for (let i = block * BLOCK; i < end; i++) sum += this.#w[i];
    return this.#weights.at(block, sum);
  }

  totalOf(end: number): number {
    if (end === this.#w.length) return this.total;
    const { y } = this.ranking;
    const block = Math.floor(end / BLOCK);
    let sum = 0;
    for (let i = block * BLOCK; i < end; i++) sum += this.#w[i] * y[i];
    return this.#totals.at(block, sum);
  }

  dot(values: Float64Array): number {
    return sumOfBlocks(this.ranking.memory, dotBlocks, this.#w.length, this.#w, values);
  }

  squares(): number {
    return this.dot(this.#w);
  }

  weightAt(place: number): number {
    return this.#w[place];
  }

  protected reach(target: number): number {
    const { y } = this.ranking;
    const [w, weights, monotone] = [this.#w, this.#weights.rounded, this.#monotone];
    let block = 0;
    for (let high = monotone ? weights.length - 2 : 0; block < high; ) {
      const middle = (block + high + 1) >>> 1;
      if (weights[middle] < target) block = middle;
      else high = middle - 1;
    }
    for (; block < weights.length - 1; block++) {
      const end = Math.min((block + 1) * BLOCK, y.length);
      const needed = target - weights[block];
      let sum = 0;
      for (let i = block * BLOCK; i < end; i++) {
        sum += w[i];
        if (sum >= needed && (monotone || i + 1 === y.length || y[i + 1] > y[i])) return y[i];
      }
    }
    return y[y.length - 1];
  }
}
