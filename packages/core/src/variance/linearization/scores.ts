import type { Totals } from "../../contracts/design.ts";
import { gather, gatherCodeRows, sumOf, sumOfProducts } from "../../data/vectors.ts";
import { evaluatePart, type Influence } from "../../sample/linear/influence.ts";
import { type Ranking } from "../../sample/rows/ranking.ts";
import type { Survey } from "../survey.ts";
import { FEWEST_ROWS_IN_LANES, joinLanes, LANES, scatter } from "./scatter.ts";

/** Some rows, with their weights and their units. */
export interface Support {
  /** The ranking whose rows they are, if there is just one. */
  readonly ranking?: Ranking;
  readonly rows: Int32Array;
  readonly weights: Float64Array;
  readonly units: Int32Array;
  /** The rows that have weight, their total weight, and their distinct units. */
  readonly n: number;
  readonly size: number;
  /** (Σw)²/Σw². */
  readonly effectiveSize: number;
  readonly active: Int32Array;
  /** Where a row of the data is in `rows`, or −1. */
  placeOf(row: number): number;
  /** What the design says of `active`, once it has been asked. */
  coverage: { readonly psus: number; readonly df: number } | undefined;
}

/** u* for each row of a support. It is overwritten by the next evaluation. */
export interface Scores {
  readonly support: Support;
  readonly u: Float64Array;
}

/** Sums over rows, with z = w·u*. */
export interface Moments {
  readonly wu: number;
  readonly wu2: number;
  readonly z2: number;
  readonly z3: number;
  readonly z4: number;
  /** What was summed. */
  readonly scores: Scores;
}

/** With fewer, joining the lanes' totals costs more than sharing them out saves. */
const ROWS_A_UNIT = 4 * LANES;

const momentsFrom = (sums: Float64Array, scores: Scores): Moments => ({
  wu: sums[0],
  wu2: sums[1],
  z2: sums[2],
  z3: sums[3],
  z4: sums[4],
  scores,
});

function countWeighted(weights: Float64Array): number {
  let n = 0;
  for (let i = 0; i < weights.length; i++) if (weights[i] !== 0) n++;
  return n;
}

/** Appends to `found`, from place `n`, the items that are not yet marked, and gives the new length. */
function markNew(list: Int32Array, marks: Uint8Array, found: Int32Array, n: number): number {
  for (let i = 0; i < list.length; i++) {
    if (marks[list[i]] === 1) continue;
    marks[list[i]] = 1;
    found[n++] = list[i];
  }
  return n;
}

/** Turns u* into numbers for rows and totals for units, in buffers that every result reuses. */
export class Scorer {
  readonly unitCount: number;
  readonly #survey: Survey;
  readonly #marks: Uint8Array;
  readonly #found: Int32Array;
  readonly #totals: Float64Array;
  /** `#totals`, and as many again for each other lane. Only where units have many rows. */
  readonly #lanes: Float64Array | undefined;
  #u: Float64Array = new Float64Array(0);
  #view = this.#u;
  #byRow: Float64Array | undefined;
  #places: Int32Array | undefined;
  #placed: Int32Array | undefined;
  #last: { rankings: readonly Ranking[]; support: Support } | undefined;

  constructor(survey: Survey) {
    this.#survey = survey;
    this.unitCount = survey.design.units?.count ?? survey.data.rows;
    this.#marks = new Uint8Array(survey.data.rows > this.unitCount ? survey.data.rows : this.unitCount);
    this.#found = new Int32Array(this.#marks.length);
    const inLanes = survey.data.rows >= Math.max(FEWEST_ROWS_IN_LANES, ROWS_A_UNIT * this.unitCount);
    this.#lanes = inLanes ? survey.settings.memory.zeros(Float64Array, LANES * this.unitCount) : undefined;
    this.#totals = this.#lanes?.subarray(0, this.unitCount) ?? new Float64Array(this.unitCount);
  }

  /** The distinct numbers in some lists. Many are put in ascending order, so that they are visited in memory order. */
  #distinct(lists: readonly Int32Array[], range: number): Int32Array {
    const marks = this.#marks;
    const found = this.#found;
    const n = lists.reduce((length, list) => markNew(list, marks, found, length), 0);
    if (8 * n > range) for (let item = 0, k = 0; k < n; item++) if (marks[item] === 1) found[k++] = item;
    for (let k = 0; k < n; k++) marks[found[k]] = 0;
    return found.slice(0, n);
  }

  #placeOf(rows: Int32Array, row: number): number {
    this.#places ??= new Int32Array(this.#survey.data.rows);
    const places = this.#places;
    if (this.#placed !== rows) for (let i = 0; i < rows.length; i++) places[rows[i]] = i;
    this.#placed = rows;
    return rows[places[row]] === row ? places[row] : -1;
  }

  #support(rows: Int32Array, weights: Float64Array, ranking?: Ranking): Support {
    const of = this.#survey.design.units?.of;
    const { memory } = this.#survey.settings;
    const units = of ? memory.zeros(Int32Array, rows.length) : rows;
    if (of) memory.sweep(gatherCodeRows, rows.length, of, rows, units);
    const [n, size] = [countWeighted(weights), sumOf(weights)];
    const weighted = n === rows.length ? units : units.filter((_, i) => weights[i] !== 0);
    return {
      ranking,
      rows,
      weights,
      units,
      n,
      size,
      effectiveSize: size / (sumOfProducts(weights, 0, weights, 0, weights.length) / size),
      active: this.#distinct([weighted], this.unitCount),
      placeOf: (row) => this.#placeOf(rows, row),
      coverage: undefined,
    };
  }

  /** Where rankings differ in `size`, u* is by a measure's own, as its design effect must be; in other rows, by the run's. */
  #sharedWeights(rankings: readonly Ranking[], rows: Int32Array): Float64Array {
    const sizes = [...new Set(rankings.map(({ size }) => size))];
    // `sort` puts the run's, which is undefined, last.
    const [first, ...others] = sizes.sort((a = "", b = "") => (a < b ? -1 : 1));
    const weights = gather(this.#survey.sized(first).weights, rows);
    for (const size of others) {
      const own = this.#survey.sized(size).weights;
      for (let i = 0; i < rows.length; i++) weights[i] ||= own[rows[i]];
    }
    return weights;
  }

  /** The rows that are in any of these distinct rankings. */
  supportOf(rankings: readonly Ranking[]): Support {
    const [first] = rankings;
    if (rankings.length === 1)
      return first.cached("support", () => this.#support(first.rows, this.#survey.weightsOf(first), first));
    if (
      this.#last?.rankings.length !== rankings.length ||
      rankings.some((ranking) => !this.#last?.rankings.includes(ranking))
    ) {
      const rows = this.#distinct(
        rankings.map((ranking) => ranking.rows),
        this.#survey.data.rows,
      );
      this.#last = { rankings, support: this.#support(rows, this.#sharedWeights(rankings, rows)) };
    }
    return this.#last.support;
  }

  #buffer(length: number): Float64Array {
    if (this.#view.length === length) return this.#view;
    if (this.#u.length < length) this.#u = this.#survey.settings.memory.zeros(Float64Array, length);
    this.#view = this.#u.subarray(0, length);
    return this.#view;
  }

  /** The influence's own terms, without those of shared estimates. */
  scores({ parts }: Influence): Scores {
    const support = this.supportOf([...parts.keys()]);
    const u = this.#buffer(support.rows.length);
    if (parts.size === 1) for (const [ranking, part] of parts) evaluatePart(ranking, part, u);
    else {
      this.#byRow ??= new Float64Array(this.#survey.data.rows);
      const byRow = this.#byRow;
      const differ = new Set([...parts.keys()].map(({ size }) => size)).size > 1;
      for (const [ranking, part] of parts) {
        const { rows } = ranking;
        evaluatePart(ranking, part, u.subarray(0, ranking.n));
        const own = differ ? this.#survey.weightsOf(ranking) : undefined;
        if (own) for (let i = 0; i < rows.length; i++) u[i] = own[i] && own[i] * u[i];
        for (let i = 0; i < rows.length; i++) byRow[rows[i]] += u[i];
      }
      gather(byRow, support.rows, u);
      if (differ) for (let i = 0; i < u.length; i++) u[i] /= support.weights[i];
      for (let i = 0; i < u.length; i++) byRow[support.rows[i]] = 0;
    }
    if (support.n < u.length)
      for (let i = 0; i < u.length; i++) if (!Number.isFinite(u[i]) && support.weights[i] === 0) u[i] = 0;
    return { support, u };
  }

  moments(scores: Scores): Moments {
    const lanes = scores.u.length < FEWEST_ROWS_IN_LANES ? 1 : LANES;
    return momentsFrom(scatter(this.#survey.settings.memory, lanes, scores.u, scores.support), scores);
  }

  /** Lends `use` the units' totals of w·u*. */
  withTotals<T>(scores: Scores, use: (totals: Totals, moments: Moments) => T): T {
    const [values, { active }] = [this.#totals, scores.support];
    const { u, support } = scores;
    const lanes = u.length < Math.max(FEWEST_ROWS_IN_LANES, ROWS_A_UNIT * active.length) ? undefined : this.#lanes;
    try {
      const sums = scatter(this.#survey.settings.memory, lanes ? LANES : 1, u, support, lanes ?? values);
      if (lanes) joinLanes(lanes, active);
      return use({ values, active }, momentsFrom(sums, scores));
    } finally {
      if (8 * active.length > values.length) values.fill(0);
      else for (let k = 0; k < active.length; k++) values[active[k]] = 0;
    }
  }

  /** u* for every row of the data, by the run's weights. It is infinite in a row that counts only under another `size`. */
  byRow({ support: { rows, weights }, u }: Scores): Float64Array {
    const [all, run] = [new Float64Array(this.#survey.data.rows), this.#survey.weights];
    for (let i = 0; i < rows.length; i++)
      all[rows[i]] = weights[i] === run[rows[i]] || u[i] === 0 ? u[i] : (u[i] * weights[i]) / run[rows[i]];
    return all;
  }
}
