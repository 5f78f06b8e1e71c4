// The largest |t| among correlated estimates (Montiel Olea and Plagborg-Møller 2019 call it sup-t).
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { factorCorrelations } from "./cholesky.ts";
import { criticalT, upperTailF } from "./student.ts";

export interface SupT {
  /** P(max|t| > t). */
  tail(t: number): number;
  /** The t that all stay within, with probability `level`. */
  critical(level: number): number;
}

const BINS = 64;
const DIRECTIONS = { least: 2000, most: 20_000, work: 2e7 };

/** The start of one fixed sequence of standard normal draws. */
function fixedNormals(length: number): Float64Array {
  const generator = xoroshiro128plus(1);
  generator.jump();
  const uniform = (): number => 1 - uniformFloat64(generator);
  return new Float64Array(length).map(() => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
}

/** max|L·u| over directions u on the unit sphere, as the means and shares of narrow bins. */
function reaches(rows: readonly Float64Array[], rank: number): { reach: number; share: number }[] {
  const { least, most, work } = DIRECTIONS;
  const directions = Math.max(least, Math.min(most, Math.floor(work / (rows.length * rank))));
  const draws = fixedNormals(directions * rank);
  const found = new Float64Array(directions);
  for (let d = 0, at = 0; d < directions; d++, at += rank) {
    let [squares, largest] = [0, 0];
    for (let k = 0; k < rank; k++) squares += draws[at + k] ** 2;
    for (const row of rows) {
      let sum = 0;
      for (let k = 0; k < row.length; k++) sum += row[k] * draws[at + k];
      largest = Math.max(largest, Math.abs(sum));
    }
    found[d] = largest / Math.sqrt(squares);
  }
  const top = found.reduce((a, b) => Math.max(a, b));
  const bins = Array.from({ length: BINS + 1 }, () => ({ sum: 0, n: 0 }));
  for (const reach of found) {
    const bin = bins[Math.floor((BINS * reach) / top)];
    bin.sum += reach;
    bin.n++;
  }
  return bins.filter(({ n }) => n > 0).map(({ sum, n }) => ({ reach: sum / n, share: n / directions }));
}

/**
 * A multivariate t vector is a direction times a radius whose square is rank × F. Only the direction is simulated
 * (Genz and Bretz 2009), always from the same draws. Every variance must be positive.
 */
export function supT(covariance: readonly (readonly number[])[], df: number): SupT {
  const { rows, pivots } = factorCorrelations(covariance);
  const rank = pivots.length;
  const bins = rank > 1 ? reaches(rows, rank) : [{ reach: 1, share: 1 }];
  const tail = (t: number): number => {
    const one = upperTailF(t * t, 1, df);
    const all = bins.reduce((sum, { reach, share }) => sum + share * upperTailF((t / reach) ** 2 / rank, rank, df), 0);
    // It lies between the tail of one t and Bonferroni's bound, which matters far out, where few directions count.
    return Math.min(Math.max(all, one), rows.length * one, 1);
  };
  return {
    tail,
    critical(level): number {
      let [low, high] = [criticalT(level, df), criticalT(1 - (1 - level) / rows.length, df)];
      while (rank > 1 && high - low > 1e-4 * low) {
        const middle = (low + high) / 2;
        if (tail(middle) > 1 - level) low = middle;
        else high = middle;
      }
      return low;
    },
  };
}
