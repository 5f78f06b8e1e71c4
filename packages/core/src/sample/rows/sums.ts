import type { LoopArguments, Memory, Sweep } from "../../data/memory.ts";
import type { Floats } from "../../data/portable.ts";
import { addBlocks, BLOCK, carryBlocks, dotBlock, sumBlocks } from "./sums.loops.ts";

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

export function dot(w: Float64Array, v: Float64Array): number {
  const total = new Sum();
  for (let start = 0; start < w.length; start += BLOCK)
    total.add(dotBlock(start, Math.min(start + BLOCK, w.length), w, v));
  return total.value;
}

/** The total over `n` rows, from a sweep that writes each block's sum. These are added in order, by one thread. */
export function sumOfBlocks<A extends LoopArguments>(
  memory: Memory,
  sweep: Sweep<[sums: Floats, ...A]>,
  n: number,
  ...args: A
): number {
  const sums = memory.sums(4 * blocksIn(n));
  memory.sweep(sweep, n, sums, ...args);
  return memory.fold(addBlocks, blocksIn(n), 0, sums);
}

/** Writes Σw and Σw·(y − centre) before each block and after the last. False if a weight is negative. */
export function runningSums(
  memory: Memory,
  y: Float64Array,
  w: Float64Array,
  centre: number,
  sums: Float64Array,
): boolean {
  sums[0] = sums[1] = sums[2] = sums[3] = 0;
  memory.sweep(sumBlocks, y.length, y, w, centre, sums);
  return memory.fold(carryBlocks, blocksIn(y.length), 0, sums) === 0;
}
