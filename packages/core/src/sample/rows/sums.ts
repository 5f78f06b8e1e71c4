import type { Memory, Sweep, SweepArguments } from "../../data/memory.ts";
import { sumOfProducts } from "../../data/vectors.ts";

/** Rows summed plainly between compensated additions: as fast as a plain loop, with an error that n does not grow. */
export const BLOCK = 128;

export const blocksIn = (rows: number): number => Math.ceil(rows / BLOCK);

/** Neumaier's compensated sum. */
export class Sum {
  #sum = 0;
  #lost = 0;

  add(term: number): void {
    const sum = this.#sum + term;
    this.#lost += Math.abs(this.#sum) >= Math.abs(term) ? this.#sum - sum + term : term - sum + this.#sum;
    this.#sum = sum;
  }

  get value(): number {
    return this.#sum + this.#lost;
  }
}

/** Σ w[at + k]·v[from + k] over a block. A row of no weight adds nothing, even where v is infinite or NaN. */
export function dotBlock(w: Float64Array, at: number, v: Float64Array, from: number, n: number): number {
  let sum = sumOfProducts(w, at, v, from, n);
  if (!Number.isNaN(sum)) return sum;
  sum = 0;
  for (let k = 0; k < n; k++) if (w[at + k] !== 0) sum += w[at + k] * v[from + k];
  return sum;
}

export function dot(w: Float64Array, v: Float64Array): number {
  const total = new Sum();
  for (let start = 0; start < w.length; start += BLOCK)
    total.add(dotBlock(w, start, v, start, Math.min(BLOCK, w.length - start)));
  return total.value;
}

export function dotBlocks(start: number, end: number, sums: Float64Array, w: Float64Array, v: Float64Array): void {
  for (let at = start; at < end; at += BLOCK) sums[at / BLOCK] = dotBlock(w, at, v, at, Math.min(BLOCK, end - at));
}

/** The total over `n` rows, from a sweep that writes each block's sum. These are added in order, by one thread. */
export function sumOfBlocks<A extends SweepArguments>(
  memory: Memory,
  sweep: Sweep<[sums: Float64Array, ...A]>,
  n: number,
  ...args: A
): number {
  const [total, sums] = [new Sum(), memory.sums(blocksIn(n))];
  memory.sweep(sweep, n, sums, ...args);
  for (let block = 0; block * BLOCK < n; block++) total.add(sums[block]);
  return total.value;
}
