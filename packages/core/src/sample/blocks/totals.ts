// Totals of what does not depend on the weights.
import { Node } from "../linear/node.ts";
import { sumOfBlocks } from "../rows/sums.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { addTerm, dotTermBlocks } from "./moments.loops.ts";

type IncomeTerm = [y: Float64Array, centre: number, logs: Float64Array, isTheil: 0 | 1];

/** One node for all who ask. */
export function kept(sample: WeightedRows, key: string, make: () => Node): Node {
  const node = sample.keep(key, make);
  if (!node.isConstant) node.keeper = sample;
  return node;
}

/** Σw·(a + b·y). */
function line(sample: WeightedRows, value: number, a: number, b: number): Node {
  return Node.leaf(value, {
    sample,
    form: "total",
    own: (influence, scale) => influence.step(sample.ranking, sample.n, scale * a, scale * b),
  });
}

export const sizeOf = (sample: WeightedRows): Node => kept(sample, "size", () => line(sample, sample.sums.size, 1, 0));
export const incomeOf = (sample: WeightedRows): Node =>
  kept(sample, "total", () => line(sample, sample.sums.total, 0, 1));
export const meanOf = (sample: WeightedRows): Node => kept(sample, "mean", () => incomeOf(sample).div(sizeOf(sample)));

/** Σw·values. */
export function totalOf(sample: WeightedRows, values: Float64Array): Node {
  return Node.leaf(sample.sums.dot(values), {
    sample,
    form: "total",
    terms: values,
    own: (influence, scale) => influence.vector(sample.ranking, values, scale),
  });
}

/** As `totalOf`, for values that are worked out when needed. They are stored only once other weights ask for them too. */
export function totalOfTerm(sample: WeightedRows, key: string, term: IncomeTerm): Node {
  const { ranking, sums } = sample;
  const { memory, n } = ranking;
  const add = (u: Float64Array, scale: number): Float64Array => {
    memory.sweep(addTerm, n, u, scale, ...term);
    return u;
  };
  if (ranking.cached(`${key} first asked by`, () => sums) !== sums) {
    const stored = ranking.cached(key, () => add(memory.zeros(Float64Array, n), 1));
    return totalOf(sample, stored);
  }
  return Node.leaf(sumOfBlocks(memory, dotTermBlocks, n, sample.weights, ...term), {
    sample,
    form: "total",
    own: (influence, scale) => influence.fill(ranking, (u) => add(u, scale)),
  });
}
