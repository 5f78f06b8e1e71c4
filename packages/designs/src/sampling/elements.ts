import type { Design, QuadraticForm } from "@svyineq/core";
import { grandMean } from "./group-sums.ts";
import { indices } from "./nest.ts";

/** The one-stratum case of `stagesForm`, which needs no look-ups and so is faster on many rows. */
function elementForm(n: number, fraction: number): QuadraticForm {
  const scale = n > 1 ? ((1 - fraction) * n) / (n - 1) : 0;
  return {
    rowScale: scale,
    variance(totals): number {
      const { values, active } = totals;
      const mean = grandMean(totals, n);
      let squares = 0;
      for (let i = 0; i < active.length; i++) {
        const deviation = values[active[i]] - mean;
        squares += deviation * deviation;
      }
      return scale * (squares + (n - active.length) * mean * mean);
    },
    multiply(totals): Float64Array {
      const mean = grandMean(totals, n);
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
