import { UndefinedError } from "../../contracts/errors.ts";
import { isRough, probesAmong, viewsOf } from "../slopes/probes.ts";
import { Line } from "../slopes/surface.ts";
import { cutToRoot } from "./ellipsoid.ts";
import { SINGULAR } from "./inverse.ts";
import { isDegenerate, isSingular, newton, type Tangent } from "./newton.ts";
import { findRoot, isRoot, type Problem } from "./root.ts";
import { type Residual, System } from "./system.ts";

/** Nested searches cost up to sixty passes over the rows, to the power of the number of unknowns. */
const MOST_NESTED = 3;

function problemOf({ sample, columns }: System, residual: (x: number) => Residual): Problem {
  return { residual, columns, ranking: sample.ranking, rule: sample.context.quantileRule };
}

/** The equations in an order that puts each after those whose unknowns it reads, if there is one. */
function orderOf(system: System, theta: readonly number[]): { order: number[]; coupled: boolean } {
  const reads = system.reads(theta);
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

const NO_ROOT = "no common root of its estimating equations was found; they may have none, or need a nearer start";

function failure(system: System, theta: readonly number[], { rootless }: Outcome): UndefinedError {
  const [k] = rootless;
  if (k === undefined) return new UndefinedError(NO_ROOT);
  const name = system.scores.names[k];
  if (!system.reads(theta)[k].has(k))
    return new UndefinedError(`${SINGULAR}: the equation for ${name} does not use it`);
  const { total } = system.residual(k, theta);
  const why = Number.isFinite(total) ? "never changes sign" : `is ${total} at the start, ${theta[k]}`;
  return new UndefinedError(`the estimating equation for ${name} has no root here: its total ${why}`);
}

/** A root, with what its search learnt: that makes a search under other weights short. */
export interface Root {
  readonly theta: readonly number[];
  /** If Newton's method found it. */
  readonly tangent?: Tangent;
  /** Each unknown's scale, if the ellipsoid method found it. */
  readonly reaches?: readonly number[];
}

/** Each unknown's scale, if an equation steps as one of them moves. */
function stepsAt(system: System, theta: readonly number[]): number[] | undefined {
  const surface = system.surface(theta);
  const probes = probesAmong(surface);
  const views = theta.map((_, j) => viewsOf(new Line(surface, j), probes, [...theta.keys()]));
  return views.flat().some(isRough) ? views.map((own, j) => own[j].reach) : undefined;
}

/** For equations that Newton's method does not serve from `start`. */
function search(system: System, start: readonly number[], order: readonly number[], coupled: boolean): Root {
  const reaches = coupled ? stepsAt(system, start) : undefined;
  const cut = reaches && system.columns.length > 0 ? cutToRoot(system, start, reaches, 16) : undefined;
  if (cut) return { theta: cut, reaches };
  const theta = [...start];
  let outcome = sweep(system, theta, order, 3);
  if (outcome.solved && !coupled) return { theta };
  const origin = start.map(() => 0);
  const smooth = !outcome.solved && (newton(system, theta) ?? newton(system, start) ?? newton(system, origin));
  if (smooth) return smooth;
  const hasSteps = (reaches ?? stepsAt(system, theta)) !== undefined;
  const isSmall = order.length <= MOST_NESTED;
  if (!outcome.solved && outcome.rootless.length === 0 && (hasSteps || isSmall))
    outcome = sweep(system, theta, order, 30);
  const root = outcome.solved
    ? theta
    : hasSteps && isSmall && outcome.rootless.length === 0 && nest(system, start, order);
  // One of many roots must not pass for the estimate, even where replicates never ask for a Jacobian.
  if (!hasSteps && isDegenerate(system, theta)) throw new UndefinedError(SINGULAR);
  if (!root) throw failure(system, theta, outcome);
  return { theta: root };
}

/** The first steps from a rough start are as well taken on a few thousand rows. */
function newtonFromAfar(system: System, start: readonly number[]): Root | undefined {
  const every = Math.floor(system.sample.n / 5000);
  const rough = every >= 4 ? newton(new System(system.scores, system.bindings, every), start) : undefined;
  return (rough && newton(system, rough.theta, rough.tangent)) ?? newton(system, start);
}

function resume(system: System, { theta, tangent, reaches }: Root): Root | undefined {
  if (tangent) return newton(system, theta, tangent);
  const cut = reaches && cutToRoot(system, theta, reaches, 1);
  return cut && { theta: cut, reaches };
}

/**
 * The unknowns at which every equation is zero or changes sign. `near` is the root under other weights. Throws
 * `UndefinedError` if there are none.
 */
export function solve(system: System, given: readonly number[], near?: Root): Root {
  const resumed = near && resume(system, near);
  if (resumed) return resumed;
  const start = near && !near.tangent && !near.reaches ? near.theta : given;
  // Equations that can be solved one after another keep the rule for a quantile, and need no slopes.
  const plan = system.scores.reads && orderOf(system, start);
  const smooth = plan?.coupled === false ? undefined : newtonFromAfar(system, start);
  if (smooth) return smooth;
  if (system.scores.jacobian) throw new UndefinedError(isSingular(system, start) ? SINGULAR : NO_ROOT);
  const { order, coupled } = plan ?? orderOf(system, start);
  return search(system, start, order, coupled);
}
