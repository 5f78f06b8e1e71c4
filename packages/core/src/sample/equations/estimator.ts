// The two ways to write estimating equations: one function for all the scores, or one for each named unknown.

import type { EquationSystem, MeasureDefinition } from "../../contracts/measure.ts";
import { type Column, isColumn, type Params, type Values } from "../../contracts/param.ts";
import type { Argument, Equations, Sample } from "../../contracts/sample.ts";
import { count } from "../../contracts/wording.ts";
import { Bindings } from "../blocks/arguments.ts";
import { Node } from "../linear/node.ts";
import type { Ranking } from "../rows/ranking.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { estimatesOf } from "./linearize.ts";
import { type Root, solve } from "./solve.ts";
import { type Scores, System } from "./system.ts";

/** The first root of each of a measure's systems is the full sample's, and its replicates start from there. */
function solved(system: System, start: readonly number[]): Node[] {
  const { sample } = system;
  const { running } = sample.unsmoothed.context;
  if (!running) return estimatesOf(system, solve(system, start));
  // The population's ranking keeps them, since a domain's own cache is freed before the replicates.
  const byRanking = sample.population.ranking.cached("roots", () => new WeakMap<Ranking, Map<string, Root>>());
  const roots = byRanking.get(sample.ranking) ?? new Map<string, Root>();
  const key = `${running.key()} ${running.solved++} ${start.length}`;
  const root = solve(system, start, roots.get(key));
  if (!roots.has(key)) byRanking.set(sample.ranking, roots.set(key, root));
  return estimatesOf(system, root);
}

export function solveVector(
  sample: WeightedRows,
  { start, scores, jacobian }: Equations,
  args: readonly Argument[],
): Node[] {
  if (!(start?.length > 0) || typeof scores !== "function")
    throw new TypeError("solve needs start, with a value for each unknown, and scores: (y, theta, x) => [...]");
  const from = start.map((value) => Node.of(value).value);
  const bindings = new Bindings(sample, args);
  const given = sample.n > 0 ? scores(sample.values[0], from, bindings.at(0))?.length : from.length;
  if (given !== from.length)
    throw new TypeError(
      `scores must give a list of ${count(from.length, "number")}, one for each value in start, but gives ${given ?? "no list"}`,
    );
  const names = from.map((_, j) => `theta[${j}]`);
  return solved(new System({ names, jacobian, at: (theta) => (y, x) => scores(y, theta, x) }, bindings), from);
}

/** Named equations as scores, and the columns that their parameters name, in the order in which they take them. */
function namedScores({ equations }: EquationSystem, given: Values<Params>): { scores: Scores; columns: Column[] } {
  const [names, functions] = [Object.keys(equations), Object.values(equations)];
  const params: Record<string, unknown> = { ...given };
  const columns: Column[] = [];
  const slots: [owner: Record<string, unknown>, key: string | number][] = [];
  const collect = (owner: Record<string, unknown>, key: string | number): void => {
    const value = owner[key];
    if (isColumn(value)) {
      columns.push(value);
      slots.push([owner, key]);
    } else if (Array.isArray(value) && value.some(isColumn)) {
      owner[key] = [...value];
      for (const place of value.keys()) collect(owner[key] as Record<string, unknown>, place);
    }
  };
  for (const key of Object.keys(params)) collect(params, key);
  const paramsAt = (x: readonly number[]): typeof params => {
    for (let c = 0; c < slots.length; c++) slots[c][0][slots[c][1]] = x[c];
    return params;
  };
  const named = (theta: readonly number[]): Record<string, number> => {
    const unknowns: Record<string, number> = {};
    for (let j = 0; j < names.length; j++) unknowns[names[j]] = theta[j];
    return unknowns;
  };
  const out = new Float64Array(names.length);
  const scores: Scores = {
    names,
    at(theta) {
      const unknowns = named(theta);
      return (y, x, only) => {
        paramsAt(x);
        if (only !== undefined) out[only] = +functions[only](y, unknowns, params);
        else for (let k = 0; k < out.length; k++) out[k] = +functions[k](y, unknowns, params);
        return out;
      };
    },
    reads(k, theta, y, x) {
      const read: number[] = [];
      const get = (unknowns: Record<string, number>, name: string): number => {
        if (!names.includes(name))
          throw new Error(`the equation for ${names[k]} reads an unknown, ${name}, that has no equation`);
        read.push(names.indexOf(name));
        return unknowns[name];
      };
      functions[k](y, new Proxy(named(theta), { get }), paramsAt(x));
      return read;
    },
  };
  return { scores, columns };
}

/** The `estimate` function of a measure that is defined by equations. Without `outputs`, it gives the first unknown. */
export function estimatorOf(definition: EquationSystem, outputs: unknown): MeasureDefinition["estimate"] {
  return (given, params) => {
    const sample = given as Sample & WeightedRows;
    const { scores, columns } = namedScores(definition, params);
    const chosen = definition.start?.(sample, params) ?? {};
    const stray = Object.keys(chosen).find((name) => !scores.names.includes(name));
    if (stray !== undefined) throw new Error(`start gives ${stray}, which has no equation`);
    const start = scores.names.map((name) => Node.of(chosen[name] ?? (sample.sums.quantile(0.5) || 1)).value);
    const nodes = solved(new System(scores, new Bindings(sample, columns)), start);
    return outputs ? Object.fromEntries(scores.names.map((name, j) => [name, nodes[j]])) : nodes[0];
  };
}
