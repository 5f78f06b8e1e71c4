// Blocks that weight a variable by its rows' ranks. `sample` is sorted by what ranks them; `values` is the variable.
import type { RankWeights } from "../../contracts/sample.ts";
import { rankWindow } from "../distribution.ts";
import { Node } from "../linear/node.ts";
import { dot, Sum } from "../rows/sums.ts";
import type { WeightedSample } from "../sample.ts";

interface Tie {
  start: number;
  end: number;
  weight: number;
  mean: number;
  /** The proportion ranked at or below it. */
  rank: number;
}

/**
 * Calls `visit` for each run of tied rows that has weight, in order, with one reused object.
 * Where weights of both signs cancel in a run, `cancelled` gets the total that it still holds.
 */
function forEachTie(
  sample: WeightedSample,
  values: Float64Array,
  visit: (tie: Tie) => void,
  cancelled?: (total: number, rank: number) => void,
): void {
  const { weights, ranking } = sample;
  const { y } = ranking;
  const tie: Tie = { start: 0, end: 0, weight: 0, mean: 0, rank: 0 };
  const below = new Sum();
  for (let start = 0, end = 0; start < y.length; start = end) {
    let weight = 0;
    let total = 0;
    for (; end < y.length && y[end] === y[start]; end++) {
      weight += weights[end];
      total += weights[end] * values[end];
    }
    if (weight === 0) {
      if (total !== 0 && values !== y) cancelled?.(total, below.value / sample.sums.size);
      continue;
    }
    below.add(weight);
    tie.start = start;
    tie.end = end;
    tie.weight = weight;
    tie.mean = values === y ? y[start] : total / weight;
    // Negative weights can take a rank past 0 or 1. Rounding must not.
    const rank = below.value / sample.sums.size;
    tie.rank = Math.abs(rank - 1) < 1e-14 ? 1 : rank;
    visit(tie);
  }
}

/** Σ over ties of mean × ΔΦ. A row's weight moves its tie's mean, and the rank of every boundary between ties. */
export function rankMean(
  sample: WeightedSample,
  variable: Float64Array,
  { weight, cumulative, of }: RankWeights,
): Node {
  const values = of ? variable.map((y) => of(y)) : variable;
  const total = new Sum();
  let previous = cumulative(0);
  forEachTie(
    sample,
    values,
    (tie) => {
      const next = cumulative(tie.rank);
      total.add(tie.mean * (next - previous));
      previous = next;
    },
    (held, rank) => total.add((held * weight(rank)) / sample.sums.size),
  );
  const fill = (u: Float64Array, scale: number): void => {
    const [passed, offset] = [new Sum(), new Sum()];
    let [rank, mean] = [0, NaN];
    forEachTie(sample, values, (tie) => {
      if (!Number.isNaN(mean)) {
        const pull = ((tie.mean - mean) * weight(rank)) / sample.sums.size;
        passed.add(pull);
        offset.add(pull * (rank - 1));
      }
      const share = values === sample.ranking.y ? 0 : (cumulative(tie.rank) - cumulative(rank)) / tie.weight;
      for (let i = tie.start; i < tie.end; i++) u[i] += scale * (passed.value + (values[i] - tie.mean) * share);
      ({ rank, mean } = tie);
    });
    const constant = scale * offset.value;
    for (let i = 0; i < u.length; i++) u[i] += constant;
  };
  return Node.leaf(total.value, {
    sample,
    own: (influence, scale) => influence.fill(sample.ranking, (u) => fill(u, scale)),
  });
}

/** The mean of `values` at the rank p, by a local linear fit on the ranks around it. */
function localMean(sample: WeightedSample, values: Float64Array, p: number): number {
  const [low, high] = rankWindow(sample, p);
  let [s0, s1, s2, t0, t1] = [0, 0, 0, 0, 0];
  forEachTie(sample, values, (tie) => {
    const [from, to] = [Math.max(tie.rank - tie.weight / sample.sums.size, low), Math.min(tie.rank, high)];
    if (to <= from) return;
    const [mass, d] = [to - from, (from + to) / 2 - p];
    s0 += mass;
    s1 += mass * d;
    s2 += mass * d * d;
    t0 += mass * tie.mean;
    t1 += mass * d * tie.mean;
  });
  const determinant = s0 * s2 - s1 * s1;
  return determinant > 1e-6 * s0 * s2 ? (s2 * t0 - s1 * t1) / determinant : t0 / s0;
}

/**
 * The total of `values` among the lowest-ranked p, per head. u* needs their mean at the boundary. The boundary row's
 * own value would be a noisy stand-in, so a local fit is used, unless a large tie lies across the boundary.
 */
export function generalizedConcentration(sample: WeightedSample, values: Float64Array, p: number): Node {
  const { ranking, sums, weights } = sample;
  const boundary = sums.quantile(p);
  const [start, end] = [ranking.countUpTo(boundary, true), ranking.countUpTo(boundary)];
  const [before, tied] = [sums.weightOf(start), sums.weightOf(end) - sums.weightOf(start)];
  const part = (p * sums.size - before) / tied;
  const sum = (from: number, to: number): number => dot(weights.subarray(from, to), values.subarray(from, to));
  const value = (sum(0, start) + part * sum(start, end)) / sums.size;
  return Node.leaf(value, {
    sample,
    own(influence, scale): void {
      const mean = end - start >= 30 ? sum(start, end) / tied : localMean(sample, values, p);
      const unit = scale / sums.size;
      influence.step(ranking, ranking.n, unit * (p * mean - value));
      influence.fill(ranking, (u) => {
        for (let i = 0; i < end; i++) u[i] += unit * (values[i] - mean) * (i < start ? 1 : part);
      });
    },
  });
}
