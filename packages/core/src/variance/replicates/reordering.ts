// Putting one column after another into a long ranking's order. Fetched row by row, nearly every weight would miss the
// cache. So the column is read in its own order and dealt into bins of neighbouring ranks, which are then put in order.
import { gatherCodeRows } from "../../data/vectors.ts";
import { partStart } from "../../sample/rows/parts.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";

/** An odd number of cache lines. The bins fill in step, and at a power of two apart they would evict each other. */
const BIN = 8 * 4057;
/** A shorter column stays in the cache. */
const FEWEST_ROWS = 1 << 20;
/** The plan costs as much as a few columns fetched directly. */
const FEWEST_COLUMNS = 8;

export function markBins(start: number, end: number, rows: Int32Array, slots: Int32Array): void {
  for (let i = start; i < end; i++) slots[rows[i]] = ((i / BIN) | 0) + 1;
}

/** Turns each row's bin, from 1, into its place among the bins, or −1 if it has none. */
function fillBins(slots: Int32Array, bins: number): void {
  const next = Int32Array.from({ length: bins }, (_, bin) => bin * BIN);
  for (let row = 0; row < slots.length; row++) slots[row] = slots[row] === 0 ? -1 : next[slots[row] - 1]++;
}

export function placeInBins(
  start: number,
  end: number,
  slots: Int32Array,
  rows: Int32Array,
  places: Uint16Array,
): void {
  for (let i = start; i < end; i++) places[i] = slots[rows[i]] % BIN;
}

export function dealToBins(
  start: number,
  end: number,
  values: Float64Array,
  slots: Int32Array,
  out: Float64Array,
): void {
  let row = start;
  for (; (end - row) & 3; row++) if (slots[row] >= 0) out[slots[row]] = values[row];
  for (; row < end; row += 4) {
    const first = slots[row];
    const second = slots[row + 1];
    const third = slots[row + 2];
    const fourth = slots[row + 3];
    const a = values[row];
    const b = values[row + 1];
    const c = values[row + 2];
    const d = values[row + 3];
    if (first >= 0) out[first] = a;
    if (second >= 0) out[second] = b;
    if (third >= 0) out[third] = c;
    if (fourth >= 0) out[fourth] = d;
  }
}

function orderBin(bin: Float64Array, places: Uint16Array, copy: Float64Array): void {
  copy.set(bin);
  const n = bin.length;
  let i = 0;
  for (; i < (n & 3); i++) bin[i] = copy[places[i]];
  for (; i < n; i += 4) {
    const a = copy[places[i]];
    const b = copy[places[i + 1]];
    const c = copy[places[i + 2]];
    const d = copy[places[i + 3]];
    bin[i] = a;
    bin[i + 1] = b;
    bin[i + 2] = c;
    bin[i + 3] = d;
  }
}

/** `copies` has the room of a bin for each part. */
export function orderBins(
  first: number,
  last: number,
  places: Uint16Array,
  copies: Float64Array,
  out: Float64Array,
): void {
  const [parts, bins] = [copies.length / BIN, Math.ceil(out.length / BIN)];
  const copy = copies.subarray(first * BIN, (first + 1) * BIN);
  for (let start = BIN * partStart(first, parts, bins); start < BIN * partStart(last, parts, bins); start += BIN)
    orderBin(out.subarray(start, start + BIN), places.subarray(start, start + BIN), copy);
}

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
    fillBins(slots, Math.ceil(n / BIN));
    memory.sweep(placeInBins, n, slots, rows, places);
    return { slots, places, copies: memory.zeros(Float64Array, parts * BIN) };
  });
  memory.sweep(dealToBins, values.length, values, slots, out);
  memory.sweepParts(orderBins, copies.length / BIN, places, copies, out);
  return out;
}

function isFree(rows: Int32Array, places: Int32Array): boolean {
  for (let i = 0; i < rows.length; i++) if (places[rows[i]] >= 0) return false;
  return true;
}

function claim(rows: Int32Array, places: Int32Array, start: number): number {
  for (let i = 0; i < rows.length; i++) places[rows[i]] = start + i;
  return start + rows.length;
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
    const places = new Int32Array(length).fill(-1);
    const starts = new Map<Ranking, number>();
    let used = 0;
    for (const ranking of rankings) {
      if (!isFree(ranking.rows, places)) continue;
      starts.set(ranking, used);
      used = claim(ranking.rows, places, used);
    }
    this.#whole = whole;
    this.#all = whole.memory.zeros(Float64Array, used);
    this.#slots = whole.memory.zeros(Int32Array, whole.n);
    gatherCodeRows(0, whole.n, places, whole.rows, this.#slots);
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
