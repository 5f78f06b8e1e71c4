import { reachOf, tolerant } from "../blocks/probes.ts";
import { invert } from "./inverse.ts";
import type { System } from "./system.ts";

/** The Jacobian by short secants, which serves only equations that are smooth. */
export function smoothJacobian(system: System, theta: readonly number[]): number[][] {
  return theta.map((_, k) =>
    theta.map((value, j) => {
      const step = Math.max(1e-4 * reachOf(tolerant(system.family(k, j, theta))), 1e-14 * Math.abs(value));
      const [low, high] = [value - step, value + step];
      return (
        (system.residual(k, theta.with(j, high)).total - system.residual(k, theta.with(j, low)).total) / (high - low)
      );
    }),
  );
}

/** True if every equation's total is zero, as that of a step function seldom is. */
export function balances(system: System, theta: readonly number[]): boolean {
  return theta.every((_, k) => {
    const { total, rounding } = system.residual(k, theta);
    return Math.abs(total) <= 100 * rounding;
  });
}

/** Damped Newton steps. A step must shorten the next one (Deuflhard's test), so the equations' units do not matter. */
export function newton(system: System, start: readonly number[]): readonly number[] | undefined {
  let theta = start;
  for (let round = 0; round < 50; round++) {
    if (balances(system, theta)) return theta;
    const inverse = invert(smoothJacobian(system, theta));
    if (!inverse) return undefined;
    const correction = (at: readonly number[]): number[] => {
      const totals = at.map((_, k) => system.residual(k, at).total);
      return inverse.map((row) => row.reduce((sum, entry, k) => sum - entry * totals[k], 0));
    };
    const [from, step] = [theta, correction(theta)];
    const length = (vector: readonly number[]): number =>
      Math.hypot(...vector.map((entry, j) => entry / (Math.abs(from[j]) + Math.abs(step[j]) || 1)));
    for (let damping = 1; ; damping /= 2) {
      if (damping < 1e-4) return undefined;
      theta = from.map((value, j) => value + damping * step[j]);
      if (length(correction(theta)) < (1 - damping / 4) * length(step)) break;
    }
  }
  return undefined;
}
