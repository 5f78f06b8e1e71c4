// Σᵣ scaleᵣ·(wᵣ/w − 1)² is the variance of a total that lies in one row, over that total squared. Every method makes
// it about 1 when its scale is right, so a few rows show a wrong method.

const MOST_ROWS = 2000;
/** Corrections and calibration move the check, but seldom past these limits. It is about 0.5 for the SCF. */
const FITS = { from: 0.4, to: 2 };

const rounded = (value: number): number => Number(value.toPrecision(2));

/** Follows evenly spaced rows through the replicates, as these are read. */
export class ScaleCheck {
  readonly #weights: Float64Array;
  readonly #scales: Float64Array;
  readonly #rows: Int32Array;
  readonly #spreads: Float64Array;
  readonly #seen = new Set<number>();

  constructor(weights: Float64Array, scales: Float64Array) {
    const length = Math.min(MOST_ROWS, weights.length);
    const spaced = Int32Array.from({ length }, (_, k) => Math.floor((k * weights.length) / length));
    this.#weights = weights;
    this.#scales = scales;
    this.#rows = spaced.filter((row) => weights[row] > 0);
    this.#spreads = new Float64Array(this.#rows.length);
  }

  add(replicate: number, values: Float64Array): void {
    if (this.#seen.has(replicate)) return;
    this.#seen.add(replicate);
    const [rows, weights, spreads, scale] = [this.#rows, this.#weights, this.#spreads, this.#scales[replicate]];
    for (let k = 0; k < rows.length; k++) {
      const change = values[rows[k]] / weights[rows[k]] - 1;
      spreads[k] += scale * change * change;
    }
  }

  warning(): string | undefined {
    // Rows that were certain to be sampled keep their weight in every replicate.
    const spreads = this.#spreads.filter((spread) => spread > 0).sort();
    if (this.#seen.size < this.#scales.length || spreads.length === 0) return undefined;
    const check = spreads[(spreads.length - 1) >> 1];
    if (check >= FITS.from && check <= FITS.to) return undefined;
    return (
      `The replicates do not fit the method: the scale check is ${rounded(check)}, not about 1, so standard errors ` +
      `may be ${rounded(Math.sqrt(check))} times what they should be. Check "method", "rho", "factor" and "scale".`
    );
  }
}
