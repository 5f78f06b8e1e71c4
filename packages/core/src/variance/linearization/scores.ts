import type { Totals } from "../../contracts/design.ts";
import type { Memory } from "../../data/memory.ts";
import { once } from "../../data/once.ts";
import { addProducts, addUp } from "../../data/simd.loops.ts";
import { countCodesOutside, countOutside, gatherCodeRows } from "../../data/vectors.loops.ts";
import { gather } from "../../data/vectors.ts";
import { blame } from "../../registry/registry.ts";
import { evaluatePart, type Influence } from "../../sample/linear/influence.ts";
import { type Ranking } from "../../sample/rows/ranking.ts";
import { coverageOf } from "../degenerate.ts";
import type { Survey } from "../survey.ts";
import {
  clearAt,
  joinLanes,
  joinMoments,
  LANE_SUMS,
  markNew,
  scatterLanes,
  takeMarked,
  unmark,
} from "./scores.loops.ts";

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
  readonly active: () => Int32Array;
  /** Where a row of the data is in `rows`, or −1. */
  placeOf(row: number): number;
  /** What the design says of those units. */
  readonly coverage: () => { readonly psus: number; readonly df: number };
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

/** Many rows are summed in this many lanes, which threads may share. It is fixed, so that no result depends on them. */
const LANES = 4;
const FEWEST_ROWS_IN_LANES = 1 << 18;
/** With fewer, joining the lanes' totals costs more than sharing them out saves. */
const ROWS_A_UNIT = 4 * LANES;

/** Turns u* into numbers for rows and totals for units, in buffers that every result reuses. */
export class Scorer {
  readonly unitCount: number;
  readonly #survey: Survey;
  readonly #memory: Memory;
  /** A place for each unit and, where units have many rows, as many again for each other lane. */
  #totals: Float64Array | undefined;
  #marks: Uint8Array = new Uint8Array(0);
  #found: Int32Array = new Int32Array(0);
  #u: Float64Array = new Float64Array(0);
  #view = this.#u;
  #byRow: Float64Array | undefined;
  #places: Int32Array | undefined;
  #placed: Int32Array | undefined;
  #last: { rankings: readonly Ranking[]; support: Support } | undefined;

  constructor(survey: Survey) {
    this.#survey = survey;
    this.unitCount = survey.design.units?.count ?? survey.data.rows;
    const { memory } = survey.settings;
    this.#memory = memory;
  }

  /** The distinct numbers in some lists. Many are put in ascending order, so that they are visited in memory order. */
  #distinct(lists: readonly Int32Array[], range: number): Int32Array {
    const memory = this.#memory;
    if (this.#marks.length < range)
      [this.#marks, this.#found] = [memory.zeros(Uint8Array, range), memory.zeros(Int32Array, range)];
    const [marks, found] = [this.#marks, this.#found];
    const n = lists.reduce((length, list) => memory.fold(markNew, list.length, length, list, marks, found), 0);
    if (8 * n > range) memory.fold(takeMarked, range, 0, marks, found);
    else memory.sweep(unmark, n, found, marks);
    const distinct = memory.zeros(Int32Array, n);
    distinct.set(found.subarray(0, n));
    return distinct;
  }

  #placeOf(rows: Int32Array, row: number): number {
    this.#places ??= new Int32Array(this.#survey.data.rows);
    const places = this.#places;
    if (this.#placed !== rows) for (let i = 0; i < rows.length; i++) places[rows[i]] = i;
    this.#placed = rows;
    return rows[places[row]] === row ? places[row] : -1;
  }

  /** Compiled loops check no index. A row of no weight needs no unit, and adds nothing to the first. */
  #checkUnits(units: Int32Array, weights: Float64Array): void {
    const { unitCount } = this;
    const { design, registry } = this.#survey.settings;
    if (this.#memory.fold(countCodesOutside, units.length, 0, units, 0, unitCount) === 0) return;
    for (const [i, unit] of units.entries()) {
      if (unit >= 0 && unit < unitCount) continue;
      const fault = new Error(
        `units.of holds ${unit}, but must lie from 0 to below units.count, which is ${unitCount}`,
      );
      if (weights[i] !== 0) throw blame(fault, [design.definition], registry);
      units[i] = 0;
    }
  }

  #support(rows: Int32Array, weights: Float64Array, ranking?: Ranking): Support {
    const of = this.#survey.design.units?.of;
    const memory = this.#memory;
    const units = of ? memory.zeros(Int32Array, rows.length) : rows;
    if (of) memory.sweep(gatherCodeRows, rows.length, of, rows, units);
    if (of) this.#checkUnits(units, weights);
    const n = memory.fold(countOutside, rows.length, 0, weights, 0, Number.MIN_VALUE);
    const size = memory.fold(addUp, rows.length, 0, weights);
    const weighted = n === rows.length ? units : units.filter((_, i) => weights[i] !== 0);
    const active = once(() => this.#distinct([weighted], this.unitCount));
    return {
      ranking,
      rows,
      weights,
      units,
      n,
      size,
      effectiveSize: size / (memory.fold(addProducts, rows.length, 0, weights, weights) / size),
      active,
      placeOf: (row) => this.#placeOf(rows, row),
      coverage: once(() => coverageOf(this.#survey.design, of ? active() : weighted)),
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
    if (this.#u.length < length) this.#u = this.#memory.zeros(Float64Array, length);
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

  /** One pass over u*, which also adds w·u* to each lane's `totals`, if they are given. */
  #scatter(scores: Scores, lanes: number, totals?: Float64Array): Moments {
    const [{ u, support }, sums] = [scores, this.#memory.sums(lanes * LANE_SUMS)];
    const { weights, units } = support;
    this.#memory.sweepParts(
      scatterLanes,
      lanes,
      lanes,
      u.length,
      u,
      weights,
      units,
      totals ?? sums,
      totals ? this.unitCount : 0,
      sums,
    );
    if (lanes > 1) this.#memory.sweep(joinMoments, LANE_SUMS, sums, lanes);
    return { wu: sums[0], wu2: sums[1], z2: sums[2], z3: sums[3], z4: sums[4], scores };
  }

  moments(scores: Scores): Moments {
    return this.#scatter(scores, scores.u.length < FEWEST_ROWS_IN_LANES ? 1 : LANES);
  }

  /** Lends `use` the units' totals of w·u*. */
  withTotals<T>(scores: Scores, use: (totals: Totals, moments: Moments) => T): T {
    const [{ unitCount }, active] = [this, scores.support.active()];
    const inLanes = this.#survey.data.rows >= Math.max(FEWEST_ROWS_IN_LANES, ROWS_A_UNIT * unitCount);
    this.#totals ??= this.#memory.zeros(Float64Array, (inLanes ? LANES : 1) * unitCount);
    const values = this.#totals.subarray(0, unitCount);
    const isShort = scores.u.length < Math.max(FEWEST_ROWS_IN_LANES, ROWS_A_UNIT * active.length);
    const lanes = isShort ? 1 : this.#totals.length / unitCount;
    try {
      const moments = this.#scatter(scores, lanes, this.#totals);
      if (lanes > 1) this.#memory.sweep(joinLanes, active.length, active, this.#totals, lanes, unitCount);
      return use({ values, active }, moments);
    } finally {
      this.#memory.sweep(clearAt, active.length, active, values);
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
