/** A column is collinear once the columns before it leave less than this share of its sum of squares. */
const COLLINEAR = 1e-11;

function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Solves G·x = b for a positive semi-definite G, by Cholesky's method with diagonal pivoting (Higham 2002, §10.3).
 * Collinear columns get a coefficient of zero, which leaves a regression's residuals as they are.
 */
export function semidefiniteSolver(gram: readonly Float64Array[]): (b: Float64Array) => Float64Array {
  const size = gram.length;
  const factor = gram.map(() => new Float64Array(size));
  const remaining = Float64Array.from(gram, (row, i) => row[i]);
  const open = new Set<number>();
  for (let i = 0; i < size; i++) if (remaining[i] > 0) open.add(i);
  const pivots: number[] = [];
  for (;;) {
    let pivot = -1;
    let largest = COLLINEAR;
    for (const i of open) {
      const share = remaining[i] / gram[i][i];
      if (share > largest) [pivot, largest] = [i, share];
    }
    if (pivot < 0) break;
    open.delete(pivot);
    const rank = pivots.push(pivot) - 1;
    // The categories of one variable are orthogonal, so that most of a pivot's row is often zero.
    const used = factor[pivot].findLastIndex((value) => value !== 0) + 1;
    const root = Math.sqrt(remaining[pivot]);
    factor[pivot][rank] = root;
    for (const i of open) {
      const value = (gram[pivot][i] - dot(factor[i], factor[pivot], used)) / root;
      factor[i][rank] = value;
      remaining[i] -= value * value;
    }
  }
  return (b) => {
    const y = new Float64Array(pivots.length);
    pivots.forEach((pivot, k) => {
      y[k] = (b[pivot] - dot(factor[pivot], y, k)) / factor[pivot][k];
    });
    const x = new Float64Array(size);
    for (let k = pivots.length - 1; k >= 0; k--) {
      const row = factor[pivots[k]];
      const value = (x[pivots[k]] = y[k] / row[k]);
      for (let j = 0; j < k; j++) y[j] -= row[j] * value;
    }
    return x;
  };
}
