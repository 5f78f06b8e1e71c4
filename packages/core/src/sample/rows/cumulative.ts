import { sumRows } from "../../data/simd.loops.ts";
import type { Ranking } from "./ranking.ts";
import { RunningSums } from "./running-sums.ts";
import { addParabola, BLOCK, dotBlocks, placeOf } from "./sums.loops.ts";
import { blocksIn, runningSums, sumOfBlocks } from "./sums.ts";

/**
 * Running sums of w and w·y, stored at every block of rows: one pass to build, and a short scan to look up. Within a
 * block they are read just as the next block's are formed, so they stand exactly still over rows of no weight.
 */
export class Cumulative extends RunningSums {
  readonly size: number;
  readonly total: number;
  /** As `runningSums` writes them. */
  readonly blocks: Float64Array;
  readonly #w: Float64Array;
  readonly #monotone: boolean;
  readonly #part = new Float64Array(3);

  constructor(ranking: Ranking, w: Float64Array) {
    super(ranking);
    const last = 4 * blocksIn(ranking.n);
    this.blocks = ranking.memory.beside(w, last + 4);
    this.#w = w;
    this.#monotone = runningSums(ranking.memory, ranking.y, w, 0, this.blocks);
    this.size = this.blocks[last];
    this.total = this.blocks[last + 2];
  }

  #upTo(end: number, which: 0 | 2): number {
    const [place, part] = [placeOf(end) + which, this.#part];
    sumRows(end - (end % BLOCK), end, this.ranking.y, this.#w, 0, part, 0);
    return this.blocks[place] + (this.blocks[place + 1] + part[which]);
  }

  weightOf(end: number): number {
    return end === this.#w.length ? this.size : this.#upTo(end, 0);
  }

  totalOf(end: number): number {
    return end === this.#w.length ? this.total : this.#upTo(end, 2);
  }

  dot(values: Float64Array): number {
    return sumOfBlocks(this.ranking.memory, dotBlocks, this.#w.length, this.#w, values);
  }

  squares(): number {
    return this.dot(this.#w);
  }

  parabola(start: number, end: number, x: number, h: number): number {
    return this.ranking.memory.fold(addParabola, end - start, 0, start, this.ranking.y, this.#w, x, 1 / h);
  }

  weightAt(place: number): number {
    return this.#w[place];
  }

  protected reach(target: number): number {
    const { y } = this.ranking;
    const [w, sums, monotone, blocks] = [this.#w, this.blocks, this.#monotone, blocksIn(y.length)];
    let block = 0;
    for (let high = monotone ? blocks - 1 : 0; block < high; ) {
      const middle = (block + high + 1) >>> 1;
      if (sums[4 * middle] < target) block = middle;
      else high = middle - 1;
    }
    for (; block < blocks; block++) {
      const end = Math.min((block + 1) * BLOCK, y.length);
      const needed = target - sums[4 * block];
      let sum = 0;
      for (let i = block * BLOCK; i < end; i++) {
        sum += w[i];
        if (sum >= needed && (monotone || i + 1 === y.length || y[i + 1] > y[i])) return y[i];
      }
    }
    return y[y.length - 1];
  }
}
