// A stable sort in two steps. Rows are dealt into cells by the first bits of their values, and each cell, which mostly
// fits the processor's cache, is then dealt into equal steps of its own range.
import { Memory } from "../../data/memory.ts";
import { gather } from "../../data/vectors.ts";
import { toStarts } from "./parts.loops.ts";
import { countParts, dealParts, insertionSort, MOST_STEPS, SHORT_RUN, sortCells } from "./sort.loops.ts";

/** The byte at which a float's high word starts. */
const HIGH = new Uint32Array(new Float64Array([1]).buffer)[1] === 0 ? 0 : 4;

/** Sorts `rows` in place by their `values`, none of which is NaN, and returns the values in that order. */
export function sortRows(values: Float64Array, rows: Int32Array, memory = new Memory()): Float64Array {
  const n = rows.length;
  const y = memory.zeros(Float64Array, n);
  if (n <= 2 * SHORT_RUN) {
    insertionSort(0, n, gather(values, rows, y), rows);
    return y;
  }
  const highs = new Int32Array(values.buffer, values.byteOffset + HIGH, 2 * values.length - 1);
  // The sign and the exponent take 12 bits, so 16 make sixteen cells for each doubling of the value.
  const [bits, parts, room] = [n < MOST_STEPS ? 12 : 16, memory.parts(n), Math.min(n, MOST_STEPS)];
  const [dealtY, dealtRows] = [memory.zeros(Float64Array, n), memory.zeros(Int32Array, n)];
  const [cells, counts] = [memory.zeros(Int32Array, parts << bits), memory.zeros(Int32Array, parts * room)];
  memory.sweepParts(countParts, parts, parts, n, highs, rows, bits, cells);
  memory.fold(toStarts, 1 << bits, 0, cells, parts, 1 << bits);
  memory.sweepParts(dealParts, parts, parts, n, highs, rows, bits, cells, values, dealtY, dealtRows);
  const ends = cells.subarray((parts - 1) << bits);
  memory.sweepParts(sortCells, parts, parts, n, ends, dealtY, dealtRows, y, rows, counts, room);
  memory.free(dealtY, dealtRows, cells, counts);
  return y;
}
