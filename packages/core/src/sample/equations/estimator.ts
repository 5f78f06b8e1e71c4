// From estimating equations to estimates that know their u*: Kovačević and Binder (1997), eq. 6, in full.

import { UndefinedError } from "../../contracts/errors.ts";
import type { EquationSystem, MeasureDefinition } from "../../contracts/measure.ts";
import type { Params, Values } from "../../contracts/param.ts";
import { gradientOf } from "../blocks/gradient.ts";
import { slopeOf } from "../blocks/slopes.ts";
import { Influence } from "../linear/influence.ts";
import { Node } from "../linear/node.ts";
import { dot } from "../rows/sums.ts";
import type { WeightedSample } from "../sample.ts";
import { invert, SINGULAR } from "./inverse.ts";
import { solve } from "./solve.ts";
import { System } from "./system.ts";

/** u less its mean, which is not quite zero where the equation steps across its root. */
function centred(system: System, k: number, theta: readonly number[]): Float64Array {
  const { values, weights, sums, n } = system.sample;
  const u = system.values(k, theta);
  const mean = dot(weights, u) / sums.size;
  if (u[0] !== 0 && u.every((value) => value === u[0]) && values[0] < values[n - 1] && theta[k] === values[n - 1]) {
    throw new UndefinedError(
      `${system.names[k]} is the largest value, ${theta[k]}, so the sample cannot show its error; ` +
        "the values may be top-coded, or too few",
    );
  }
  return u.map((value) => value - mean);
}

function inverted(jacobian: number[][]): number[][] {
  const inverse = invert(jacobian);
  if (!inverse) throw new UndefinedError(SINGULAR);
  return inverse;
}

/** J⁻¹. Slopes in one unknown at a time show how the unknowns err together, and jumps are then measured that way. */
function inverseJacobian(system: System, theta: readonly number[], taken: Influence): number[][] {
  const rough = theta.map((_, k) => theta.map((_, j) => slopeOf(system.family(k, j, theta), taken)));
  const first = inverted(rough);
  if (theta.length === 1) return first;
  let known: Float64Array[] | undefined;
  const measure = (): Float64Array[] => {
    const u = theta.map((_, k) => centred(system, k, theta));
    return first.map((row) =>
      system.sample.weights.map((w, i) => row.reduce((z, entry, k) => z - w * entry * u[k][i], 0)),
    );
  };
  const errors = (): Float64Array[] => (known ??= measure());
  return inverted(rough.map((row, k) => gradientOf(system.surface(k, theta), errors, taken, (j) => row[j])));
}

/** u* = −J⁻¹u. The Jacobian waits until u* is asked for, so a replicate costs none. */
function nodesOf(system: System, theta: readonly number[]): Node[] {
  const { sample } = system;
  const taken = new Influence();
  let inverse: number[][] | undefined;
  return theta.map((value, j) =>
    Node.leaf(value, {
      sample,
      own(influence, scale): void {
        inverse ??= inverseJacobian(system, theta, taken);
        influence.points.push(...taken.points);
        inverse[j].forEach((entry, k) => {
          if (entry !== 0) influence.vector(sample.ranking, centred(system, k, theta), -scale * entry);
        });
      },
    }),
  );
}

function startOf(definition: EquationSystem, { sample, names }: System, params: Values<Params>): number[] {
  const given = definition.start?.(sample, params) ?? {};
  const stray = Object.keys(given).find((name) => !names.includes(name));
  if (stray !== undefined) throw new Error(`start gives ${stray}, which has no equation`);
  return names.map((name) => Node.of(given[name] ?? (sample.sums.quantile(0.5) || 1)).value);
}

/** The `estimate` function of a measure that is defined by equations. */
export function estimatorOf(
  definition: EquationSystem,
  outputs: readonly string[] | undefined,
): MeasureDefinition["estimate"] {
  // Each output is asked for apart, and one solution serves them all.
  const solutions = new WeakMap<object, Map<string, Record<string, Node>>>();
  return (given, params) => {
    const known = solutions.get(given) ?? new Map<string, Record<string, Node>>();
    const key = JSON.stringify(params);
    let unknowns = known.get(key);
    if (!unknowns) {
      const system = new System(definition, given as WeightedSample, params);
      const nodes = nodesOf(system, solve(system, startOf(definition, system, params)));
      unknowns = Object.fromEntries(system.names.map((name, j) => [name, nodes[j]]));
      solutions.set(given, known.set(key, unknowns));
    }
    return outputs ? unknowns : Object.values(unknowns)[0];
  };
}
