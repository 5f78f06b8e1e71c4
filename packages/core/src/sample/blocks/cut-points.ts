// Blocks that cut the sorted incomes at a point: each costs a binary search.
import { NO_VARIATION, UndefinedError } from "../../contracts/errors.ts";
import type { Stat } from "../../contracts/stat.ts";
import { type Leaf, Node } from "../linear/node.ts";
import type { Terms } from "../linear/terms.ts";
import { rankWindow, type WeightedRows } from "../rows/weighted.ts";
import { kept, meanOf, sizeOf } from "./totals.ts";

/** Σw·(a + b·y) over y ≤ x, or y < x. Its slope in x is (a + b·x)·N·f(x). */
function totalBelow(sample: WeightedRows, x: Node, a: number, b: number, strict = false): Node {
  if (Number.isNaN(x.value)) throw new UndefinedError("a cut-off is not a number");
  const { ranking, sums } = sample;
  const end = ranking.countUpTo(x.value, strict);
  const value = (a === 0 ? 0 : a * sums.weightOf(end)) + (b === 0 ? 0 : b * sums.totalOf(end));
  return Node.leafOf(x, value, {
    sample,
    form: x.isConstant ? "total" : undefined,
    own: (influence, scale) => influence.step(ranking, end, scale * a, scale * b),
    slope: (_input, influence) => (a + b * x.value) * sums.size * influence.density(sample, x.value),
  });
}

export function cdf(sample: WeightedRows, x: Node, strict: boolean): Node {
  return totalBelow(sample, x, 1, 0, strict).div(sizeOf(sample));
}

/** F(x) as one node for all who ask, so that domains can share its totals. */
export function keptCdf(sample: WeightedRows, x: number): Node {
  return kept(sample, `cdf ${x}`, () => cdf(sample, new Node(x), false));
}

export function partialMean(sample: WeightedRows, x: Node): Node {
  return totalBelow(sample, x, 0, 1).div(sizeOf(sample));
}

/** It is continuous in x, so it needs no density: its slope is F(x). */
export function shortfall(sample: WeightedRows, x: Node): Node {
  const fixed = totalBelow(sample, new Node(x.value), x.value, -1, true);
  if (x.isConstant) return fixed.div(sizeOf(sample));
  const below = sample.sums.weightOf(sample.ranking.countUpTo(x.value, true));
  const moving = Node.leaf(fixed.value, { sample, slope: (input) => (input === 0 ? 1 : below) }, [fixed, x]);
  return moving.div(sizeOf(sample));
}

function checkProportion(p: number): void {
  if (!(p >= 0 && p <= 1)) throw new UndefinedError(`it needs the quantile at p = ${p}, which is not between 0 and 1`);
}

/** u* = (F(ξ) − I(y ≤ ξ))/(N·f(ξ)). With F(ξ) in place of p, Σw·u* is 0 on a heap too. */
export function quantile(sample: WeightedRows, p: Node): Node {
  checkProportion(p.value);
  const { ranking, sums } = sample;
  const value = sums.quantile(p.value, sample.context.quantileRule);
  const sparsity: Leaf["slope"] = (_input, influence) => {
    const density = influence.density(sample, value);
    if (density > 0) return 1 / density;
    throw new UndefinedError(
      `the density at ${value} is estimated as 0; choose another --density or a wider bandwidth`,
    );
  };
  return Node.leafOf(p, value, {
    sample,
    quantile: p.isConstant ? p.value : undefined,
    slope: sparsity,
    own(influence, scale): void {
      if (ranking.y[0] === ranking.y[ranking.n - 1]) return;
      const end = ranking.countUpTo(value);
      if (end === ranking.n) {
        throw new UndefinedError(
          `the quantile at p = ${Number(p.value.toPrecision(6))} is the largest value, ${value}, so the sample ` +
            "cannot show its error; the values may be top-coded, or too few for this p",
          { cause: NO_VARIATION },
        );
      }
      const step = (scale * sparsity(0, influence)) / sums.size;
      influence.step(ranking, end, -step);
      influence.step(ranking, ranking.n, (step * sums.weightOf(end)) / sums.size);
    },
  });
}

/** u* = ((y − ξ)·I(y ≤ ξ) + pξ − GL)/N: Kovačević and Binder (1997), eq. 14, before division by the mean. */
export function generalizedLorenz(sample: WeightedRows, p: number): Node {
  checkProportion(p);
  if (p === 0) return new Node(0);
  if (p === 1) return meanOf(sample);
  const { ranking, sums } = sample;
  const { size } = sums;
  const boundary = sums.quantile(p);
  const end = ranking.countUpTo(boundary, true);
  const value = (sums.totalOf(end) + (p * size - sums.weightOf(end)) * boundary) / size;
  return Node.leaf(value, {
    sample,
    splitsAtQuantile: true,
    own(influence, scale): void {
      influence.step(ranking, end, (-scale * boundary) / size, scale / size);
      influence.step(ranking, ranking.n, (scale * (p * boundary - value)) / size);
    },
  });
}

/** f(x), with its slope in x taken across a window of incomes. */
export function across(sample: WeightedRows, x: Node, f: (x: number) => Stat): Node {
  const fixed = Node.of(f(x.value));
  if (x.isConstant) return fixed;
  const secant = (influence: Terms): number => {
    influence.points.push({ sample, x: x.value });
    const { distribution } = sample;
    const [low, high] = rankWindow(sample, distribution.cdf(x.value)).map((p) => distribution.quantile(p));
    const step = Math.min(Math.max((high - low) / 2, distribution.heapSpacing(x.value)), Math.abs(x.value) / 4);
    return step > 0 ? (f(x.value + step).value - f(x.value - step).value) / (2 * step) : 0;
  };
  const slope: Leaf["slope"] = (input, influence) => (input === 0 ? 1 : secant(influence));
  return Node.leaf(fixed.value, { sample, slope }, [fixed, x]);
}
