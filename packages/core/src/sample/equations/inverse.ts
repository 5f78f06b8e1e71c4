import { LuDecomposition, Matrix } from "ml-matrix";

/**
 * Measured slopes are known to about eight digits, so a system that loses six of them counts as singular. An unknown
 * that runs off for ever, as a separated logit's does, has lost ten when the totals first pass for zero.
 */
const MOST_GAIN = { measured: 1e6, exact: 1e8 };

/**
 * A Jacobian's inverse, or nothing if it is singular. The test is on Bristol's relative gains Jᵢⱼ·(J⁻¹)ⱼᵢ, which, unlike
 * a condition number, do not depend on the units of the equations or of the unknowns.
 */
export function invert(jacobian: number[][], slopes: "measured" | "exact" = "measured"): number[][] | undefined {
  const lu = new LuDecomposition(jacobian);
  if (lu.isSingular()) return undefined;
  const inverse = lu.solve(Matrix.eye(jacobian.length)).to2DArray();
  const regular = jacobian.every((row, i) =>
    row.every((slope, j) => Math.abs(slope * inverse[j][i]) < MOST_GAIN[slopes]),
  );
  return regular ? inverse : undefined;
}

export const SINGULAR =
  "the Jacobian of its estimating equations is singular here, so they do not determine every unknown";
