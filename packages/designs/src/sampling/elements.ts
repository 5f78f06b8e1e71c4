import type { Design, QuadraticForm, Totals } from "@svyineq/core";
import { indices } from "./nest.ts";

/** The one-stratum case of `stagesForm`, which needs no look-ups and so is faster on many rows. */
function elementForm(n: number, fraction: number): QuadraticForm {
  const scale = n > 1 ? ((1 - fraction) * n) / (n - 1) : 0;
  const meanOf = ({ values, active }: Totals): number => {
    let sum = 0;
    for (let i = 0; i < active.length; i++) sum += values[active[i]];
    return sum / n;
  };
  return {
    rowScale: scale,
    variance(totals): number {
      const { values, active } = totals;
      const mean = meanOf(totals);
      let squares = 0;
      for (let i = 0; i < active.length; i++) {
        const deviation = values[active[i]] - mean;
        squares += deviation * deviation;
      }
      return scale * (squares + (n - active.length) * mean * mean);
    },
    multiply(totals): Float64Array {
      const mean = meanOf(totals);
      const product = new Float64Array(n);
      for (let row = 0; row < n; row++) product[row] = scale * (totals.values[row] - mean);
      return product;
    },
  };
}

/** One stratum, in which each row is a PSU. */
export function elementSample(weights: Float64Array, fraction: number): Design {
  const n = weights.length;
  let psuOf: Int32Array | undefined;
  return {
    weights,
    form: elementForm(n, fraction),
    coverage: ({ length }) => ({ psus: length, df: Math.max(0, length - 1) }),
    clusters: {
      get psuOf(): Int32Array {
        return (psuOf ??= indices(n));
      },
      stratumOf: new Int32Array(n),
      fractions: Float64Array.of(fraction),
      stratumLabel: () => "all",
    },
  };
}
