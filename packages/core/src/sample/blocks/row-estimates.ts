// Estimates that each row has for itself: its rank, its distance from the others, its group's mean, its u*.
import { UndefinedError } from "../../contracts/errors.ts";
import type { RowEstimate } from "../../contracts/sample.ts";
import { gather } from "../../data/vectors.ts";
import { addInfluence, influenceByRow, influenceOf } from "../linear/influence.ts";
import { ancestors, type Node } from "../linear/node.ts";
import type { Terms } from "../linear/terms.ts";
import type { Ranking } from "../rows/ranking.ts";
import { dot, Sum } from "../rows/sums.ts";
import type { WeightedRows } from "../rows/weighted.ts";

/** Given a number a for each row, gives what adds scale × the u* of Σa·estimate. */
type Pull = (a: Float64Array) => (influence: Terms, scale: number) => void;

export class Estimated implements RowEstimate {
  readonly ranking: Ranking;
  readonly values: Float64Array;
  /** How far each value moves for one unit of a shift that they share: little near a bound, such as 0 for a density. */
  readonly units: Float64Array;
  readonly pull: Pull;

  constructor(ranking: Ranking, values: Float64Array, pull: Pull, units = usualUnits(values)) {
    this.ranking = ranking;
    this.values = values;
    this.units = units;
    this.pull = pull;
  }

  /** The same estimates for some of its rows, or in another order. */
  on(ranking: Ranking, rows: number): Estimated {
    if (ranking === this.ranking) return this;
    const places = placesOf(ranking, this.ranking, rows);
    const pull: Pull = (a) => {
      const all = new Float64Array(this.values.length);
      for (let i = 0; i < a.length; i++) all[places[i]] = a[i];
      return this.pull(all);
    };
    return new Estimated(ranking, gather(this.values, places), pull, gather(this.units, places));
  }

  [Symbol.toPrimitive](): never {
    throw new TypeError(
      "a row's estimate was used as a value: pass it as an argument, as in sample.mean((y, r) => y * r, sample.ranks())",
    );
  }
}

function usualUnits(values: Float64Array): Float64Array {
  if (values.every((value) => value > 0)) return values;
  const size = values.reduce((sum, value) => sum + (Math.abs(value) || 0), 0) / values.length;
  return new Float64Array(values.length).fill(size || 1);
}

/** Smoothed points belong to no one row. */
export function requireRows(ranking: Ranking): Int32Array {
  if (!ranking.spread) return ranking.rows;
  throw new UndefinedError(
    `it pairs each ${ranking.variable} with an estimate for its row, which --smooth cannot do; leave out --smooth`,
  );
}

/** The place in `whole` of each row of `part`. */
export function placesOf(part: Ranking, whole: Ranking, rows: number): Int32Array {
  const byRow = whole.cached("place of each row", () => {
    const places = new Int32Array(rows).fill(-1);
    for (const [place, row] of requireRows(whole).entries()) places[row] = place;
    return places;
  });
  const places = requireRows(part).map((row) => byRow[row]);
  if (!places.includes(-1)) return places;
  throw new TypeError(
    "an estimate for each row is passed to a sample that has other rows: take it from that sample, or its population",
  );
}

/** Σⱼ k(yᵢ, yⱼ)·massⱼ for each row i. */
export type KernelSum = (masses: Float64Array) => Float64Array;

/** The mean of a kernel around each row, from its `sums` over the weights. Σa·mean has u* = (kᵀa − Σa·mean)/N. */
export function kernelMeans(
  sample: WeightedRows,
  sums: Float64Array,
  transposed: KernelSum,
  unit?: (mean: number) => number,
): Estimated {
  const { ranking } = sample;
  const { size } = sample.sums;
  for (let i = 0; i < sums.length; i++) sums[i] /= size;
  const pull: Pull = (a) => {
    const [u, total] = [transposed(a), dot(a, sums)];
    return (influence, scale) => {
      influence.vector(ranking, u, scale / size);
      influence.step(ranking, ranking.n, (-scale * total) / size);
    };
  };
  return new Estimated(ranking, sums, pull, unit && sums.map(unit));
}

/** For each row, the masses below it and half of those tied with it. */
function massesBelow(y: Float64Array, masses: Float64Array): Float64Array {
  const [out, below] = [new Float64Array(y.length), new Sum()];
  for (let start = 0, end = 0; start < y.length; start = end) {
    let tied = 0;
    for (; end < y.length && y[end] === y[start]; end++) tied += masses[end];
    for (let i = start; i < end; i++) out[i] = below.value + tied / 2;
    below.add(tied);
  }
  return out;
}

export function ranks(sample: WeightedRows): Estimated {
  const above: KernelSum = (a) => {
    const all = a.reduce((sum, mass) => sum + mass, 0);
    return massesBelow(sample.values, a).map((below) => all - below);
  };
  return kernelMeans(sample, massesBelow(sample.values, sample.weights), above, (p) => Math.abs(p * (1 - p)) || 1e-12);
}

/** Σⱼ massⱼ·|yᵢ − yⱼ|, gap by gap from each end, so that a large common level costs no digits. */
function distanceSums(y: Float64Array, masses: Float64Array): Float64Array {
  const out = new Float64Array(y.length);
  for (let i = 1, passed = 0; i < y.length; i++) {
    passed += masses[i - 1];
    out[i] = out[i - 1] + passed * (y[i] - y[i - 1]);
  }
  for (let i = y.length - 2, passed = 0, sum = 0; i >= 0; i--) {
    passed += masses[i + 1];
    sum += passed * (y[i + 1] - y[i]);
    out[i] += sum;
  }
  return out;
}

export function distances(sample: WeightedRows): Estimated {
  return kernelMeans(sample, distanceSums(sample.values, sample.weights), (a) => distanceSums(sample.values, a));
}

/** Each group's estimate, for its rows. A row in none has no weight. */
export function perGroup(sample: WeightedRows, groups: readonly WeightedRows[], estimates: readonly Node[]): Estimated {
  const places = groups.map(({ ranking }) => placesOf(ranking, sample.ranking, sample.context.data.rows));
  const values = new Float64Array(sample.n).fill(estimates[0]?.value ?? NaN);
  for (const [k, own] of places.entries()) for (const place of own) values[place] = estimates[k].value;
  return new Estimated(sample.ranking, values, (a) => {
    const totals = places.map((own) => own.reduce((sum, place) => sum + a[place], 0));
    const sum = estimates.map((estimate, k) => estimate.mul(totals[k])).reduce((all, term) => all.add(term));
    return (influence, scale) => addInfluence(influence, sum, scale);
  });
}

/** The most that a weight changes, as a part of itself, to show how u* moves; and in the test of that. */
const [SHORT, BROAD] = [1e-4, 0.1];

/**
 * A statistic's u* in each row. As second derivatives are symmetric, the u* of Σa·u* is the change in u* when the
 * weights move by a. `under` gives the statistic with these amounts added to the weights of the data's rows.
 */
export function influences(sample: WeightedRows, statistic: Node, under: (added: Float64Array) => Node): Estimated {
  const { ranking, weights } = sample;
  const { data } = sample.context;
  const own = influenceOf(statistic);
  const values = gather(influenceByRow(own, data.rows), requireRows(ranking));
  const refuse = (): never => {
    throw new UndefinedError(
      "it uses each row's u* for a statistic that rests on a quantile, a cut-off or a density, and that u* has no " +
        "linearization of its own; use --variance bootstrap",
    );
  };
  return new Estimated(ranking, values, (a) => {
    if (!own.isExact || ancestors(statistic).some(({ leaf }) => leaf?.splitsAtQuantile)) refuse();
    const most = a.reduce((largest, mass, i) => Math.max(largest, Math.abs(mass / weights[i]) || 0), 0);
    const changeOver = (part: number): Float64Array => {
      const step = part / (most || 1);
      const [up, down] = [step, -step].map((by) => {
        const added = new Float64Array(data.rows);
        for (let i = 0; i < a.length; i++) added[ranking.rows[i]] = by * a[i];
        return influenceByRow(influenceOf(under(added)), data.rows);
      });
      return up.map((u, row) => (u - down[row]) / (2 * step));
    };
    const [change, broad] = [changeOver(SHORT), changeOver(BROAD)];
    const gap = broad.map((value, row) => value - change[row]);
    const rounding = (1e-9 * most) ** 2 * dot(values, values);
    if (!(dot(gap, gap) <= 0.05 ** 2 * dot(change, change) + rounding)) refuse();
    const whole = sample.population.ranking;
    const u = gather(change, whole.rows);
    const inside = gather(change, ranking.rows);
    const isInside = whole === ranking || dot(inside, inside) >= (1 - 1e-12) * dot(u, u);
    return (influence, scale) => influence.vector(isInside ? ranking : whole, isInside ? inside : u, scale);
  });
}
