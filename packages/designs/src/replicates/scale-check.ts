// Σᵣ scaleᵣ·(wᵣ/w − 1)² is the variance of a total that lies in one row, over that total squared. Every method makes
// it about 1 when its scale is right, so a few rows show a wrong method.

const MOST_ROWS = 2000;
/** Corrections and calibration move the check, but seldom past these limits. It is about 0.5 for the SCF. */
const FITS = { from: 0.4, to: 2 };

const rounded = (value: number): number => Number(value.toPrecision(2));

export interface ScaleCheck {
  add(replicate: number, values: Float64Array): void;
  warning(): string | undefined;
}

/** Follows evenly spaced rows through the replicates, as these are read. */
export function scaleCheck(weights: Float64Array, scales: Float64Array): ScaleCheck {
  const length = Math.min(MOST_ROWS, weights.length);
  const spaced = Int32Array.from({ length }, (_, k) => Math.floor((k * weights.length) / length));
  const rows = spaced.filter((row) => weights[row] > 0);
  const spreads = new Float64Array(rows.length);
  const seen = new Set<number>();
  return {
    add(r, values): void {
      if (seen.has(r)) return;
      seen.add(r);
      for (let k = 0; k < rows.length; k++) spreads[k] += scales[r] * (values[rows[k]] / weights[rows[k]] - 1) ** 2;
    },
    warning(): string | undefined {
      // Rows that were certain to be sampled keep their weight in every replicate.
      const moved = spreads.filter((spread) => spread > 0).sort();
      const check = moved[(moved.length - 1) >> 1];
      if (seen.size < scales.length || !(check < FITS.from || check > FITS.to)) return undefined;
      return (
        `The replicates do not fit the method: the scale check is ${rounded(check)}, not about 1, so standard errors ` +
        `may be ${rounded(Math.sqrt(check))} times what they should be. Check "method", "rho", "factor" and "scale".`
      );
    },
  };
}
