import { UndefinedError } from "../../contracts/errors.ts";
import { invert, SINGULAR } from "./inverse.ts";
import { balances, newton, smoothJacobian } from "./newton.ts";
import { findRoot, isRoot, type Problem } from "./root.ts";
import type { Residual, System } from "./system.ts";

/** Nested searches cost up to sixty passes over the rows, to the power of the number of unknowns. */
const MOST_NESTED = 3;

function problemOf({ sample, columns }: System, residual: (x: number) => Residual): Problem {
  return { residual, columns, ranking: sample.ranking, rule: sample.context.quantileRule };
}

/** The equations in an order that puts each after those whose unknowns it reads, if there is one. */
function orderOf(system: System, theta: readonly number[]): { order: number[]; coupled: boolean } {
  const reads = theta.map((_, k) => system.reads(k, theta));
  const order: number[] = [];
  let coupled = false;
  while (order.length < theta.length) {
    const left = [...theta.keys()].filter((k) => !order.includes(k));
    const waits = left.map((k) => left.filter((j) => j !== k && reads[k].has(j)).length);
    const fewest = Math.min(...waits);
    coupled ||= fewest > 0;
    order.push(left[waits.lastIndexOf(fewest)]);
  }
  return { order, coupled };
}

/** Gauss–Seidel: solves each equation for its own unknown, in turn, until none moves. It changes `theta`. */
function sweep(system: System, theta: number[], order: readonly number[], rounds: number): Outcome {
  const rootless = new Set<number>();
  for (let turn = 0, settled = 0; turn < rounds * order.length; turn++) {
    const k = order[turn % order.length];
    const problem = problemOf(system, (x) => system.residual(k, theta.with(k, x)));
    const root = turn >= order.length && isRoot(problem, theta[k]) ? theta[k] : findRoot(problem, theta[k]);
    rootless[root === undefined ? "add" : "delete"](k);
    settled = root === undefined || Math.abs(root - theta[k]) <= 1e-11 * Math.abs(root) ? settled + 1 : 1;
    theta[k] = root ?? theta[k];
    if (settled === order.length) return { solved: rootless.size === 0, rootless: [...rootless] };
  }
  return { solved: false, rootless: [...rootless] };
}

interface Outcome {
  readonly solved: boolean;
  readonly rootless: readonly number[];
}

/** Searches for the last unknown, solving for the others at each trial: slow, but it needs no smoothness. */
function nest(system: System, theta: readonly number[], order: readonly number[]): readonly number[] | undefined {
  const k = order.at(-1);
  if (k === undefined) return theta;
  const inner = (x: number): readonly number[] | undefined => nest(system, theta.with(k, x), order.slice(0, -1));
  const residual = (x: number): Residual => {
    const solved = inner(x);
    return solved ? system.residual(k, solved) : { total: NaN, rounding: 0 };
  };
  const root = findRoot(problemOf(system, residual), theta[k]);
  return root === undefined ? undefined : inner(root);
}

function failure(system: System, theta: readonly number[], { rootless }: Outcome): UndefinedError {
  const [k] = rootless;
  if (k === undefined) {
    return new UndefinedError("no common root of its estimating equations was found; they may need a nearer start");
  }
  const name = system.names[k];
  if (!system.reads(k, theta).has(k))
    return new UndefinedError(`${SINGULAR}: the equation for ${name} does not use it`);
  const { total } = system.residual(k, theta);
  const why = Number.isFinite(total) ? "never changes sign" : `is ${total} at the start, ${theta[k]}`;
  return new UndefinedError(`the estimating equation for ${name} has no root here: its total ${why}`);
}

/** The unknowns at which every equation is zero or changes sign. Throws `UndefinedError` if there are none. */
export function solve(system: System, start: readonly number[]): readonly number[] {
  const theta = [...start];
  const { order, coupled } = orderOf(system, theta);
  let outcome = sweep(system, theta, order, 3);
  let root = outcome.solved ? theta : (newton(system, theta) ?? newton(system, start));
  if (!root && outcome.rootless.length === 0) {
    outcome = sweep(system, theta, order, 30);
    if (outcome.solved) root = theta;
    else if (order.length <= MOST_NESTED) root = nest(system, start, order);
  }
  if (!root) throw failure(system, theta, outcome);
  // One of many roots must not pass for the estimate, even where replicates never ask for a Jacobian.
  if ((coupled || !outcome.solved) && balances(system, root)) {
    const jacobian = smoothJacobian(system, root);
    const hasSteps = outcome.solved && jacobian.some((row, k) => row[k] === 0);
    if (!hasSteps && !invert(jacobian)) throw new UndefinedError(SINGULAR);
  }
  return root;
}
