// Newton's method, for equations without steps. Between Jacobians, which cost many passes, it uses Broyden's updates.

import { inner, minus, plus, times, transposedTimes } from "../../data/algebra.ts";
import { dot } from "../rows/sums.ts";
import { probesAmong, viewOf } from "../slopes/probes.ts";
import { smoothSlopes } from "../slopes/secant.ts";
import { Line, valuesAt } from "../slopes/surface.ts";
import { invert } from "./inverse.ts";
import { type Residual, residualOf, type System } from "./system.ts";

/** The equations at one point. */
interface Trial {
  readonly theta: readonly number[];
  readonly values: readonly Float64Array[];
  readonly residuals: readonly Residual[];
  readonly totals: readonly number[];
}

/** The equations' slopes at one point, and the secants' steps that measured them. */
export interface Tangent {
  readonly theta: readonly number[];
  readonly weights: Float64Array;
  readonly jacobian: number[][];
  readonly inverse: number[][];
  readonly steps: readonly number[];
}

const MOST_ROUNDS = 120;

function trialAt(system: System, theta: readonly number[]): Trial {
  const values = valuesAt(system, theta);
  const residuals = values.map((u) => residualOf(system.sample.weights, u));
  return { theta, values, residuals, totals: residuals.map(({ total }) => total) };
}

function givenJacobian(system: System, theta: readonly number[]): number[][] {
  const { scores, width } = system;
  const { values, weights } = system.sample;
  const sums = new Float64Array(width * width);
  for (let i = 0; i < values.length; i++) {
    if (weights[i] === 0) continue;
    const own = scores.jacobian?.(values[i], theta, system.argumentsAt(i)) ?? [];
    for (let k = 0; k < width; k++) {
      const row = own[k];
      if (row?.length !== width)
        throw new Error(`jacobian must give ${width} lists of ${width} slopes, one list for each score`);
      for (let j = 0; j < width; j++) sums[k * width + j] += weights[i] * row[j];
    }
  }
  return theta.map((_, k) => [...sums.subarray(k * width, (k + 1) * width)]);
}

/** Nothing if it is singular, or if an equation steps here. */
export function tangentAt(
  system: System,
  { theta, values }: Pick<Trial, "theta" | "values">,
  known?: readonly number[],
): Tangent | undefined {
  const { weights } = system.sample;
  if (system.scores.jacobian) {
    const jacobian = givenJacobian(system, theta);
    const inverse = invert(jacobian, "exact");
    return inverse && { theta, weights, jacobian, inverse, steps: [] };
  }
  const surface = system.surface(theta, values);
  const outputs = [...theta.keys()];
  // The root does not depend on which of some tied rows are tried, so they need no order.
  const probes = probesAmong(surface, undefined, true);
  const jacobian = theta.map(() => theta.map(() => NaN));
  const steps = outputs.map((j) => {
    const line = new Line(surface, j);
    const { slopes, step } = smoothSlopes(line, known?.[j] ?? 1e-5 * viewOf(line, j, probes).reach, outputs);
    for (const [k, rows] of slopes.entries()) if (rows) jacobian[k][j] = dot(weights, rows);
    return step;
  });
  const inverse = invert(jacobian);
  return inverse && { theta, weights, jacobian, inverse, steps };
}

export const isSingular = (system: System, theta: readonly number[]): boolean =>
  !tangentAt(system, trialAt(system, theta));

/** True if every equation's total is zero, as that of a step function seldom is, and yet the root is one of many. */
export function isDegenerate(system: System, theta: readonly number[]): boolean {
  const trial = trialAt(system, theta);
  return trial.residuals.every(({ total, rounding }) => Math.abs(total) <= 100 * rounding) && !tangentAt(system, trial);
}

/**
 * True if the Jacobian J here is surely regular, in fewer passes than measuring it takes: with an inverse H from
 * nearby, I − H·J would keep a part of any vector for ever if J were singular.
 */
function staysRegular(system: System, { theta, totals }: Trial, { inverse, steps }: Tangent): boolean {
  let left = steps.map((step, j) => step * Math.log(j + 2));
  for (let round = 0; round < Math.min(steps.length, 6); round++) {
    const moved = trialAt(system, plus(theta, left));
    left = minus(left, times(inverse, minus(moved.totals, totals)));
    if (left.every((entry, j) => Math.abs(entry) < 0.003 * steps[j])) return true;
  }
  return false;
}

/** Broyden's update of the inverse, so that it maps the change in the totals to the step that made it. */
function updated(
  inverse: number[][],
  step: readonly number[],
  change: readonly number[],
  scales: readonly number[],
): number[][] {
  const mapped = times(inverse, change);
  const weighted = step.map((entry, j) => entry * scales[j] ** 2);
  const [along, divisor] = [transposedTimes(inverse, weighted), inner(weighted, mapped)];
  return inverse.map((row, j) => row.map((entry, k) => entry + ((step[j] - mapped[j]) * along[k]) / divisor));
}

/**
 * A root at which the Jacobian is regular, with a tangent there or nearby. `near` is one to start with. A step must
 * shorten the next one (Deuflhard's test), so the equations' units do not matter.
 */
export function newton(
  system: System,
  start: readonly number[],
  near?: Tangent,
): { theta: readonly number[]; tangent: Tangent } | undefined {
  let at = trialAt(system, start);
  let tangent = near ?? tangentAt(system, at);
  let [inverse, isFresh] = [tangent?.inverse, !near];
  const renew = (): void => {
    tangent = tangentAt(system, at, near?.steps);
    [inverse, isFresh] = [tangent?.inverse, true];
  };
  for (let round = 0; tangent && inverse && round < MOST_ROUNDS; round++) {
    const [from, { jacobian }, current] = [at, tangent, inverse];
    // In a perfect fit every u is zero, and only the size of its terms tells what is rounding.
    const roundings = jacobian.map(
      (row, k) =>
        row.reduce((sum, slope, j) => sum + 1e-14 * Math.abs(slope * from.theta[j]), from.residuals[k].rounding) ||
        Number.MIN_VALUE,
    );
    const off = Math.max(...from.totals.map((total, k) => Math.abs(total) / roundings[k]));
    const scales = start.map((_, j) =>
      Math.hypot(...jacobian.map((row, k) => (roundings[k] > Number.MIN_VALUE ? row[j] / roundings[k] : 0))),
    );
    const correction = ({ totals }: Trial): number[] => times(current, totals).map((entry) => -entry);
    const length = (vector: readonly number[]): number => Math.hypot(...vector.map((entry, j) => entry * scales[j]));
    const step = correction(from);
    const moved = (damping: number): Trial => trialAt(system, plus(from.theta, step, damping));
    let next = off <= 0.1 ? from : moved(1);
    if (next !== from && length(correction(next)) < 0.5 * length(step)) {
      at = next;
      inverse = updated(current, step, minus(next.totals, from.totals), scales);
      isFresh = false;
    } else if (off <= 100) {
      if (!isFresh && !(near && staysRegular(system, at, near))) renew();
      return tangent && { theta: at.theta, tangent };
    } else if (isFresh) {
      for (let damping = 1; !(length(correction(next)) < (1 - damping / 4) * length(step)); next = moved(damping)) {
        damping /= 2;
        if (damping < 1e-4) return undefined;
      }
      at = next;
      renew();
    } else renew();
  }
  return undefined;
}
