// Putting one column after another into a long ranking's order. Fetched row by row, nearly every weight would miss the
// cache. So the column is read in its own order and dealt into bins of neighbouring ranks. While a bin is in the cache,
// its cells go to their places in the ranking, and in each ranking that was cut from it.
import type { Ranking } from "../../sample/rows/ranking.ts";
import { BIN, dealToBins, fillBins, markBins, orderBins, placeInBins } from "./reordering.loops.ts";

/** A shorter column stays in the cache. */
const FEWEST_ROWS = 1 << 20;
/** The plan costs as much as a few columns fetched directly. */
const FEWEST_COLUMNS = 8;
/** A ranking with fewer rows in each bin is not worth a visit to each. */
const FEWEST_ROWS_A_BIN = 4;

/** Takes a column of the data, and gives it in the order of each of some rankings. The next call overwrites them. */
type Reordering = (values: Float64Array) => [Ranking, Float64Array][];

/** For each row of the data, its place among the bins, or −1. */
function slotsOf({ rows, n, memory }: Ranking, length: number): Int32Array {
  const slots = memory.zeros(Int32Array, length);
  memory.sweep(markBins, n, rows, slots);
  const next = memory.zeros(Int32Array, Math.ceil(n / BIN));
  for (let bin = 0; bin < next.length; bin++) next[bin] = bin * BIN;
  memory.fold(fillBins, length, 0, slots, next);
  return slots;
}

function rowsBefore(bin: number, { rows }: Ranking, slots: Int32Array): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (slots[rows[middle]] < bin * BIN) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The others were cut from the first. Their columns lie end to end in one array. */
function throughBins(rankings: readonly Ranking[], length: number): Reordering {
  const [{ n, memory }] = rankings;
  const [slots, bins, parts] = [slotsOf(rankings[0], length), Math.ceil(n / BIN), memory.parts(n)];
  const cells = rankings.reduce((sum, own) => sum + own.n, 0);
  const [all, places] = [memory.zeros(Float64Array, cells), memory.zeros(Uint16Array, cells)];
  const starts = memory.zeros(Int32Array, (bins + 1) * rankings.length);
  const copies = memory.zeros(Float64Array, parts * BIN);
  let first = 0;
  const columns = rankings.map((own, k): [Ranking, Float64Array] => {
    memory.sweep(placeInBins, own.n, slots, own.rows, places.subarray(first));
    for (let bin = 0; bin <= bins; bin++) starts[bin * rankings.length + k] = first + rowsBefore(bin, own, slots);
    return [own, all.subarray(first, (first += own.n))];
  });
  return (values) => {
    memory.sweep(dealToBins, length, values, slots, all);
    memory.sweepParts(orderBins, parts, parts, bins, rankings.length, starts, places, copies, all);
    return columns;
  };
}

/** For those of `rankings` for which it pays, over this many `columns` of this `length`. */
export function reorderingOf(rankings: Iterable<Ranking>, length: number, columns: number): Reordering {
  const families: Ranking[][] = [];
  for (const own of columns < FEWEST_COLUMNS ? [] : [...rankings].sort((a, b) => b.n - a.n)) {
    const family = families.find(([whole]) => own.isWithin(whole));
    if (family && own.n >= (FEWEST_ROWS_A_BIN * family[0].n) / BIN) family.push(own);
    // Dealing reads the whole column, which a small part of the rows does not repay.
    else if (own.n >= FEWEST_ROWS && 5 * own.n >= length) families.push([own]);
  }
  const reorderings = families.map((family) => throughBins(family, length));
  return (values) => reorderings.flatMap((reorder) => reorder(values));
}
