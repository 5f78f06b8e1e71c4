// Blocks that weight a variable by its rows' ranks. `sample` is sorted by what ranks them; `values` is the variable.
import type { RankFunctions } from "../../contracts/sample.ts";
import { addInfluence } from "../linear/influence.ts";
import { type Leaf, Node } from "../linear/node.ts";
import { dot, Sum } from "../rows/sums.ts";
import { rankWindow, type WeightedRows } from "../rows/weighted.ts";
import { Bindings, requireArguments } from "./arguments.ts";
import { type Integral, integralOf } from "./integral.ts";
import { type Score, totalsOf } from "./row-functions.ts";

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
  sample: WeightedRows,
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

type OfRank = (p: number) => number;

/** Σ over ties of mean × ΔΦ. A row's weight moves its tie's mean, and the rank of every boundary between ties. */
function fixedRankMean(sample: WeightedRows, values: Float64Array, weight: OfRank, integral: Integral): Node {
  const total = new Sum();
  let previous = 0;
  forEachTie(
    sample,
    values,
    (tie) => {
      total.add(tie.mean * integral(previous, tie.rank));
      previous = tie.rank;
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
      const share =
        values === sample.ranking.y || tie.end - tie.start === 1 ? 0 : integral(rank, tie.rank) / tie.weight;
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

/** ΔΦ between two ranks. Ties follow one another, so each rank's Φ serves twice. */
function differencesOf(cumulative: OfRank): Integral {
  let [rank, reached] = [NaN, NaN];
  return (from, to) => {
    const before = from === rank ? reached : cumulative(from);
    rank = to;
    reached = cumulative(to);
    return reached - before;
  };
}

/** For each row, Gauss's two points in the ranks of its tie, at which the mean of φ is that over the tie. */
function gaussRanks(sample: WeightedRows): Float64Array[] {
  const [low, high] = [new Float64Array(sample.n).fill(0.5), new Float64Array(sample.n).fill(0.5)];
  forEachTie(sample, sample.values, ({ start, end, rank, weight }) => {
    const half = weight / sample.sums.size / 2;
    low.fill(rank - half - half / Math.sqrt(3), start, end);
    high.fill(rank - half + half / Math.sqrt(3), start, end);
  });
  return [low, high];
}

/** ∫φ(p)·of(variable at rank p) dp. Its slopes in estimates are those of a total, with the ranks held fixed. */
export function rankMean(sample: WeightedRows, variable: Float64Array, functions: RankFunctions): Node {
  const { weight, cumulative, of, args = [] } = functions;
  for (const g of [weight, cumulative, of]) if (g) requireArguments(g, args);
  const nodes = args.map((arg) => Node.of(arg));
  const given = nodes.map(({ value }) => value);
  const bound = (g: RankFunctions["weight"]): OfRank => (given.length === 0 ? g : (x) => g(x, ...given));
  const term = of && bound(of);
  const values = term ? variable.map((y) => term(y)) : variable;
  const integral = cumulative ? differencesOf(bound(cumulative)) : integralOf(bound(weight));
  const fixed = fixedRankMean(sample, values, bound(weight), integral);
  if (nodes.every((node) => node.isConstant)) return fixed;
  const measure = (): Node => {
    const bindings = new Bindings(sample, [variable, ...gaussRanks(sample), ...nodes]);
    const out = [0];
    const score: Score = (_y, [value, low, high, ...at]) => {
      out[0] = ((of ? of(value, ...at) : value) * (weight(low, ...at) + weight(high, ...at))) / 2;
      return out;
    };
    return totalsOf(bindings, score, 1, (rows) => new Node(dot(sample.weights, rows)))[0];
  };
  let moving: Node | undefined;
  const own: Leaf["own"] = (influence, scale) =>
    addInfluence(influence, (moving ??= measure()), scale / sample.sums.size);
  return Node.leaf(fixed.value, { sample, own, slope: () => 1 }, [fixed]);
}

/** The mean of `values` at the rank p, by a local linear fit on the ranks around it. */
function localMean(sample: WeightedRows, values: Float64Array, p: number): number {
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
export function generalizedConcentration(sample: WeightedRows, values: Float64Array, p: number): Node {
  const { ranking, sums, weights } = sample;
  const boundary = sums.quantile(p);
  const [start, end] = [ranking.countUpTo(boundary, true), ranking.countUpTo(boundary)];
  const [before, tied] = [sums.weightOf(start), sums.weightOf(end) - sums.weightOf(start)];
  const part = (p * sums.size - before) / tied;
  const sum = (from: number, to: number): number => dot(weights.subarray(from, to), values.subarray(from, to));
  const value = (sum(0, start) + part * sum(start, end)) / sums.size;
  return Node.leaf(value, {
    sample,
    splitsAtQuantile: true,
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
