import type { QuadraticForm, Replicates, Totals } from "@svyineq/core";
import type { ReplicateReader } from "./weights.ts";

/** The replicates applied to u*: replicate r moves an estimate by Σ(wᵣ − w)·u* = Σ(wᵣ/w − 1)·z. */
export function replicateForm(
  weights: Float64Array,
  read: ReplicateReader,
  scales: Float64Array,
  center: Replicates["center"],
): QuadraticForm {
  // Every variance passes over all the replicates, so they are kept from the first one on.
  let kept: Float64Array[] | undefined;
  const columns = (): Float64Array[] =>
    (kept ??= Array.from(scales, (_, replicate) => read(replicate, () => new Float64Array(weights.length))));
  const centred = (values: Float64Array): Float64Array => {
    const mean = center === "mean" ? values.reduce((sum, value) => sum + value, 0) / values.length : 0;
    return values.map((value) => value - mean);
  };

  function deviations({ values, active }: Totals): Float64Array {
    const rows = active.filter((row) => weights[row] > 0).sort();
    const influence = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) influence[i] = values[rows[i]] / weights[rows[i]];
    const shifts = Float64Array.from(columns(), (column) => {
      let shift = 0;
      for (let i = 0; i < rows.length; i++) shift += (column[rows[i]] - weights[rows[i]]) * influence[i];
      return shift;
    });
    return centred(shifts);
  }

  return {
    variance: (totals) => deviations(totals).reduce((sum, shift, r) => sum + scales[r] * shift * shift, 0),
    multiply(totals): Float64Array {
      const loads = centred(deviations(totals).map((shift, r) => scales[r] * shift));
      const product = new Float64Array(weights.length);
      columns().forEach((column, r) => {
        for (let row = 0; row < product.length; row++) product[row] += loads[r] * (column[row] - weights[row]);
      });
      return product.map((sum, row) => (weights[row] > 0 ? sum / weights[row] : 0));
    },
  };
}
