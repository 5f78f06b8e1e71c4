// From a root to estimates that know their u*: Kovačević and Binder (1997), eq. 6, in full.
import { UndefinedError } from "../../contracts/errors.ts";
import { measuredOnce, totalsOf } from "../blocks/row-functions.ts";
import { sizeOf } from "../blocks/totals.ts";
import { addInfluence } from "../linear/influence.ts";
import { Node } from "../linear/node.ts";
import type { Terms } from "../linear/terms.ts";
import { dot } from "../rows/sums.ts";
import { gradientOf } from "../slopes/gradient.ts";
import { isSmoothWithin } from "../slopes/probes.ts";
import { Line, type Surface } from "../slopes/surface.ts";
import { invert, SINGULAR } from "./inverse.ts";
import { tangentAt } from "./newton.ts";
import type { Root } from "./solve.ts";
import type { System } from "./system.ts";

function inverted(jacobian: number[][]): number[][] {
  const inverse = invert(jacobian);
  if (!inverse) throw new UndefinedError(SINGULAR);
  return inverse;
}

/** Each unknown's w·u*, given J⁻¹. */
function errorsOf({ sample: { weights, sums }, values }: Surface, inverse: number[][]): Float64Array[] {
  const means = values.map((u) => dot(weights, u) / sums.size);
  return inverse.map((row) => {
    const z = new Float64Array(weights.length);
    for (const [k, u] of values.entries())
      for (let i = 0; i < z.length; i++) if (weights[i] !== 0) z[i] -= weights[i] * row[k] * (u[i] - means[k]);
    return z;
  });
}

/** A step so many standard errors from the root is of no concern to it. */
const SPAN = 8;

/** Newton's slopes are all there is to J, unless some rows step as the unknowns move, here all at once. */
function isSmooth(surface: Surface, inverse: number[][]): boolean {
  const moves = errorsOf(surface, inverse).map((z, j) => (-1) ** j * Math.log(j + 3) * Math.sqrt(dot(z, z)));
  const place = moves.findIndex(Boolean);
  if (place < 0) return true;
  const multiples = moves.map((move) => move / moves[place]);
  return isSmoothWithin(new Line(surface, place, multiples), SPAN * Math.abs(moves[place]));
}

/** J⁻¹. Slopes in one unknown at a time show how the unknowns err together, and jumps are then measured that way. */
function inverseJacobian(system: System, surface: Surface, { theta, tangent }: Root, influence: Terms): number[][] {
  const isGiven = system.scores.jacobian !== undefined;
  if (tangent && (isGiven || system.columns.length > 0)) {
    // Other weights may have had the very same root.
    const isOwn = tangent.theta === theta && tangent.weights === system.sample.weights;
    const own = isOwn ? tangent : tangentAt(system, { theta, values: surface.values }, tangent.steps);
    if (own && (isGiven || isSmooth(surface, own.inverse))) return own.inverse;
  }
  return inverted(gradientOf(surface, surface.width, (alone) => errorsOf(surface, inverted(alone())), influence, true));
}

function requireVariation({ sample: { values: y, n }, scores }: System, { values, estimates }: Surface): void {
  for (const [k, u] of values.entries()) {
    if (u[0] === 0 || !(y[0] < y[n - 1] && estimates[k] === y[n - 1]) || u.some((value) => value !== u[0])) continue;
    throw new UndefinedError(
      `${scores.names[k]} is the largest value, ${estimates[k]}, so the sample cannot show its error; ` +
        "the values may be top-coded, or too few",
    );
  }
}

/** u* = −J⁻¹u, where u has the error of any estimated arguments too. It waits until it is asked for, so a replicate costs none. */
export function estimatesOf(system: System, root: Root): Node[] {
  const { theta, reaches } = root;
  const { sample, scores, bindings, width } = system;
  const linear = measuredOnce((influence) => {
    // Some rows step at the very root, and rounding must not choose their side.
    const beside = theta.map((value, j) => value + (reaches ? 1e-10 * reaches[j] * Math.log(j + 2) : 0));
    const surface = system.surface(beside);
    requireVariation(system, surface);
    const inverse = inverseJacobian(system, surface, root, influence);
    // The totals are centred, since one that steps across its root is not quite zero there.
    const totals = totalsOf(bindings, scores.at(beside), width);
    return { inverse, totals: totals.map((total) => total.sub(sizeOf(sample).mul(total.value / sample.sums.size))) };
  });
  return theta.map((value, j) =>
    Node.leaf(value, {
      sample,
      own(influence, scale): void {
        const { inverse, totals } = linear(influence);
        const step = totals.reduce((sum, total, k) => sum.sub(total.mul(inverse[j][k])), new Node(0));
        addInfluence(influence, step, scale);
      },
    }),
  );
}
