/** A factor L of a correlation matrix R = L·L′, which may be singular. */
export interface Factor {
  /** Row i of L, with a place for each pivot up to its own. */
  readonly rows: readonly Float64Array[];
  /** The rows that span the others. In this order they make L triangular; their number is the rank. */
  readonly pivots: readonly number[];
}

/** What is left of a unit variance below this is rounding error. */
const DEPENDENT = 1e-9;

/** Cholesky's method with diagonal pivoting, on the correlations of a covariance matrix whose variances are positive. */
export function factorCorrelations(covariance: readonly (readonly number[])[]): Factor {
  const size = covariance.length;
  const sd = covariance.map((row, i) => Math.sqrt(row[i]));
  const rows = covariance.map(() => new Float64Array(size));
  const left = covariance.map(() => 1);
  const pivots: number[] = [];
  for (let k = 0; k < size; k++) {
    const pivot = left.indexOf(Math.max(...left));
    if (!(left[pivot] > DEPENDENT)) break;
    const [lead, root] = [rows[pivot], Math.sqrt(left[pivot])];
    lead[k] = root;
    left[pivot] = 0;
    rows.forEach((row, i) => {
      if (left[i] <= 0) return;
      let rest = covariance[i][pivot] / (sd[i] * sd[pivot]);
      for (let j = 0; j < k; j++) rest -= row[j] * lead[j];
      // An estimated matrix need not be semidefinite: no row is given more than the variance that it has left.
      row[k] = Math.sign(rest) * Math.min(Math.abs(rest) / root, Math.sqrt(left[i]));
      left[i] -= row[k] ** 2;
    });
    pivots.push(pivot);
  }
  return { rows: rows.map((row, i) => row.subarray(0, pivots.indexOf(i) + 1 || pivots.length)), pivots };
}
