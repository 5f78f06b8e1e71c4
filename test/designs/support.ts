import { resolveDesign, toColumnSource } from "@svyineq/core/internal";
import { designs } from "@svyineq/designs";

export type Columns = Record<string, (number | string | null)[]>;

/** A design fitted to columns, with the variance of the total of any variable. */
export function fit(columns: Columns, spec: Record<string, unknown>) {
  const data = toColumnSource(columns);
  const { definition, keys, reads } = resolveDesign(spec, designs, data);
  const design = definition.build(data, keys);
  const form = design.form!;
  const totalsOf = (y: ArrayLike<number>) => {
    const values = new Float64Array(design.units?.count ?? data.rows);
    const active = new Set<number>();
    for (let row = data.rows - 1; row >= 0; row--) {
      if (y[row] === 0) continue;
      const unit = design.units?.of[row] ?? row;
      values[unit] += design.weights[row] * y[row];
      active.add(unit);
    }
    return { values, active: Int32Array.from(active) };
  };
  return {
    design,
    reads,
    variance: (y: ArrayLike<number>) => form.variance(totalsOf(y)),
    covariance: (a: ArrayLike<number>, b: ArrayLike<number>) => {
      const product = form.multiply(totalsOf(a));
      return totalsOf(b).values.reduce((sum, value, unit) => sum + value * product[unit], 0);
    },
    coverage: (y: ArrayLike<number>) => design.coverage!(totalsOf(y).active),
  };
}
