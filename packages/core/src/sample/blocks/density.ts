// The density as an estimate with an error of its own: a kernel estimate is a weighted mean, with the bandwidth fixed.
import type { Kernel } from "../../contracts/density.ts";
import { UndefinedError } from "../../contracts/errors.ts";
import { Node } from "../linear/node.ts";
import type { Terms } from "../linear/terms.ts";
import { heapsOf } from "../rows/heaps.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { Estimated, type KernelSum, kernelMeans } from "./row-estimates.ts";

/** Up to this many distinct values, the density is taken at each. */
const FEW = 1000;
/** Beyond that it is taken at knots, this many to a kernel's whole width, and is linear between them. */
const KNOTS_PER_KERNEL = 128;

function noKernel(): never {
  throw new UndefinedError(
    "its value rests on a density, and this --density gives no kernel from which to find that density's own error; " +
      "choose another --density, or use --variance bootstrap",
  );
}

const kernelAt = (sample: WeightedRows, x: number): Kernel | undefined =>
  sample.context.kernel?.(sample.distribution, x);

/** u* = (K(y) − f)/N. */
export function densityAt(sample: WeightedRows, x: Node): Node {
  const { ranking, values: y, sums } = sample;
  const value = sample.density(x.value);
  const kernelOf = (influence: Terms): Kernel => {
    influence.kernel = true;
    influence.points.push({ sample, x: x.value });
    return kernelAt(sample, x.value) ?? noKernel();
  };
  return Node.leafOf(x, value, {
    sample,
    own(influence, scale): void {
      const kernel = kernelOf(influence);
      const [start, end] = [ranking.countUpTo(kernel.from), ranking.countUpTo(kernel.to)];
      influence.step(ranking, ranking.n, (-scale * value) / sums.size);
      influence.fill(ranking, (u) => {
        for (let i = start; i < end; i++) u[i] += (scale * kernel.at(y[i])) / sums.size;
      });
    },
    slope(_input, influence): number {
      const { from, to } = kernelOf(influence);
      const step = Math.min(x.value - from, to - x.value) / 16;
      return step > 0 ? (sample.density(x.value + step) - sample.density(x.value - step)) / (2 * step) : 0;
    },
  });
}

function hasFewValues(y: Float64Array): boolean {
  let distinct = 0;
  for (let i = 0; i < y.length && distinct <= FEW; i++) if (y[i] !== y[i - 1]) distinct++;
  return distinct <= FEW;
}

/** Some of the values, from the smallest to the largest, with the kernel at each. A kernel may stop short of a heap. */
function knotsOf(sample: WeightedRows): { knots: number[]; kernels: (Kernel | undefined)[] } {
  const { ranking, values: y, n } = sample;
  const few = hasFewValues(y);
  const stops = heapsOf(ranking).flatMap(({ start, end }) => [start - 1, start, end]);
  const knots: number[] = [];
  const kernels: (Kernel | undefined)[] = [];
  for (let i = 0, stop = 0; i < n; ) {
    const kernel = kernelAt(sample, y[i]);
    knots.push(y[i]);
    kernels.push(kernel);
    const next = ranking.countUpTo(y[i]);
    while (stops[stop] < next) stop++;
    const far = kernel
      ? ranking.countUpTo(y[i] + (kernel.to - kernel.from) / KNOTS_PER_KERNEL) - 1
      : i + Math.floor(Math.min(n / 400, i / 16, (n - i) / 16));
    i = few ? next : Math.max(next, Math.min(far, stops[stop] ?? n));
  }
  return { knots, kernels };
}

/** Moves numbers between rows and knots, each row being shared between the two knots around it. */
function interpolation(y: Float64Array, knots: readonly number[]): { toKnots: KernelSum; toRows: KernelSum } {
  const [above, parts] = [new Int32Array(y.length), new Float64Array(y.length)];
  for (let i = 0, k = 0; i < y.length; i++) {
    while (knots[k] < y[i]) k++;
    above[i] = k;
    parts[i] = knots[k] === y[i] ? 0 : (knots[k] - y[i]) / (knots[k] - knots[k - 1]);
  }
  return {
    toKnots(masses): Float64Array {
      const out = new Float64Array(knots.length);
      for (let i = 0; i < y.length; i++) {
        out[above[i]] += masses[i] * (1 - parts[i]);
        if (parts[i] > 0) out[above[i] - 1] += masses[i] * parts[i];
      }
      return out;
    },
    toRows(values): Float64Array {
      const out = new Float64Array(y.length);
      for (let i = 0; i < y.length; i++)
        out[i] = values[above[i]] * (1 - parts[i]) + (parts[i] > 0 ? values[above[i] - 1] * parts[i] : 0);
      return out;
    },
  };
}

/** Sums each knot's kernel over the masses at the knots; or, `transposed`, spreads each knot's mass by its kernel. */
function smooth(
  knots: readonly number[],
  kernels: readonly Kernel[],
  masses: Float64Array,
  transposed: boolean,
): Float64Array {
  const out = new Float64Array(knots.length);
  for (const [a, kernel] of kernels.entries()) {
    let b = a;
    while (b > 0 && knots[b - 1] > kernel.from) b--;
    for (; b < knots.length && knots[b] <= kernel.to; b++) {
      if (!(knots[b] > kernel.from)) continue;
      if (transposed) out[b] += masses[a] * kernel.at(knots[b]);
      else out[a] += masses[b] * kernel.at(knots[b]);
    }
  }
  return out;
}

/** The density at each row, in a time that grows as the rows do: the weights are binned on the knots too. */
export function densities(sample: WeightedRows): Estimated {
  const { knots, kernels } = knotsOf(sample);
  const { toKnots, toRows } = interpolation(sample.values, knots);
  if (!kernels.every((kernel) => kernel !== undefined)) {
    const values = Float64Array.from(knots, (x) => sample.context.density(sample.distribution, x));
    return new Estimated(sample.ranking, toRows(values), noKernel);
  }
  // Negative replicate weights can make a sum negative.
  const sums = toRows(smooth(knots, kernels, toKnots(sample.weights), false).map((sum) => Math.max(sum, 0)));
  const transposed: KernelSum = (a) => toRows(smooth(knots, kernels, toKnots(a), true));
  const { values, units, pull } = kernelMeans(sample, sums, transposed, (f) => f);
  const marked: typeof pull = (a) => {
    const add = pull(a);
    return (influence, scale) => {
      influence.kernel = true;
      add(influence, scale);
    };
  };
  return new Estimated(sample.ranking, values, marked, units);
}
