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

/** Σw·v. A row of no weight adds nothing, even where v is infinite or NaN. */
export function dot(w: Float64Array, v: Float64Array): number {
  const total = new Sum();
  for (let start = 0; start < w.length; start += BLOCK) {
    const end = Math.min(start + BLOCK, w.length);
    let sum = 0;
    for (let i = start; i < end; i++) sum += w[i] * v[i];
    if (Number.isNaN(sum)) {
      sum = 0;
      for (let i = start; i < end; i++) if (w[i] !== 0) sum += w[i] * v[i];
    }
    total.add(sum);
  }
  return total.value;
}
