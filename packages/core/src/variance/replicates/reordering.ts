// Putting one column after another into a long ranking's order. Fetched row by row, nearly every weight would miss the
// cache. So the column is read in its own order and dealt into bins of neighbouring ranks, which are then put in order.
import type { Ranking } from "../../sample/rows/ranking.ts";
import {
  BIN,
  claim,
  countClaimed,
  dealToBins,
  fillBins,
  gatherClaims,
  markBins,
  orderBins,
  placeInBins,
} from "./reordering.loops.ts";

/** A shorter column stays in the cache. */
const FEWEST_ROWS = 1 << 20;
/** The plan costs as much as a few columns fetched directly. */
const FEWEST_COLUMNS = 8;

/** As `ranking.gather`, for one of `columns` columns. */
export function reorder(ranking: Ranking, values: Float64Array, out: Float64Array, columns: number): Float64Array {
  const { rows, memory } = ranking;
  const n = rows.length;
  // Dealing reads the whole column, which a small part of the rows does not repay.
  if (n < FEWEST_ROWS || 5 * n < values.length || columns < FEWEST_COLUMNS) return ranking.gather(values, out);
  const parts = memory.parts(n);
  const { slots, places, copies } = ranking.cached("bins", () => {
    const [slots, places] = [memory.zeros(Int32Array, values.length), memory.zeros(Uint16Array, n)];
    memory.sweep(markBins, n, rows, slots);
    const next = memory.zeros(Int32Array, BIN);
    for (let bin = 0; bin * BIN < n; bin++) next[bin] = bin * BIN;
    memory.fold(fillBins, slots.length, 0, slots, next);
    memory.sweep(placeInBins, n, slots, rows, places);
    return { slots, places, copies: memory.zeros(Float64Array, parts * BIN) };
  });
  memory.sweep(dealToBins, values.length, values, slots, out);
  memory.sweepParts(orderBins, copies.length / BIN, copies.length / BIN, n, places, copies, out);
  return out;
}

/** Disjoint parts of a long ranking, such as its domains, whose columns are dealt from its own in one pass. */
export class Parts {
  readonly #whole: Ranking;
  readonly #columns = new Map<Ranking, Float64Array>();
  readonly #all: Float64Array;
  /** For each of the whole's rows, its place in `#all`, or −1. */
  readonly #slots: Int32Array;

  /** Takes those of `rankings` that it can. `length` is that of the data's columns. */
  constructor(whole: Ranking, rankings: readonly Ranking[], length: number) {
    const { memory } = whole;
    const places = memory.zeros(Int32Array, length);
    const starts = new Map<Ranking, number>();
    let used = 0;
    for (const ranking of rankings) {
      if (memory.fold(countClaimed, ranking.n, 0, ranking.rows, places) > 0) continue;
      starts.set(ranking, used);
      memory.sweep(claim, ranking.n, ranking.rows, places, used);
      used += ranking.n;
    }
    this.#whole = whole;
    this.#all = memory.zeros(Float64Array, used);
    this.#slots = memory.zeros(Int32Array, whole.n);
    memory.sweep(gatherClaims, whole.n, places, whole.rows, this.#slots);
    memory.free(places);
    for (const [ranking, start] of starts) this.#columns.set(ranking, this.#all.subarray(start, start + ranking.n));
  }

  /** Of the longest of some rankings, if that pays over this many columns. */
  static among(rankings: readonly Ranking[], length: number, columns: number): Parts | undefined {
    const [whole, ...rest] = rankings.toSorted((a, b) => b.n - a.n);
    if (!whole || whole.n < FEWEST_ROWS || columns < FEWEST_COLUMNS) return undefined;
    // The smallest first, as a long one that overlaps them has bins of its own.
    const parts = rest.filter((ranking) => ranking.isWithin(whole) && ranking.size === whole.size).reverse();
    return 2 * parts.reduce((rows, { n }) => rows + n, 0) > whole.n ? new Parts(whole, parts, length) : undefined;
  }

  /** `weigh`, for one set of weights, with the parts' taken from the whole's. */
  over(weigh: (ranking: Ranking) => Float64Array): (ranking: Ranking) => Float64Array {
    const whole = this.#whole;
    const weights = weigh(whole);
    whole.memory.sweep(dealToBins, whole.n, weights, this.#slots, this.#all);
    return (ranking) => (ranking === whole ? weights : (this.#columns.get(ranking) ?? weigh(ranking)));
  }
}
