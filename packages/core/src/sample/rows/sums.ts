import { addScaled, sumOfProducts } from "../../data/vectors.ts";

/** Rows summed plainly between compensated additions: as fast as a plain loop, with an error that n does not grow. */
export const BLOCK = 128;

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
function dotBlock(w: Float64Array, at: number, v: Float64Array, from: number, n: number): number {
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

/** A vector that is never stored: it writes `n` of its values, from `start` on, to `out`. */
export type Term = (start: number, n: number, out: Float64Array) => void;

export function dotTerm(w: Float64Array, term: Term): number {
  const [total, values] = [new Sum(), new Float64Array(BLOCK)];
  for (let start = 0; start < w.length; start += BLOCK) {
    const n = Math.min(BLOCK, w.length - start);
    term(start, n, values);
    total.add(dotBlock(w, start, values, 0, n));
  }
  return total.value;
}

export function addTerm(u: Float64Array, term: Term, scale: number): Float64Array {
  const block = new Float64Array(BLOCK);
  for (let start = 0; start < u.length; start += BLOCK) {
    const n = Math.min(BLOCK, u.length - start);
    term(start, n, block);
    addScaled(u, start, block, n, scale);
  }
  return u;
}
