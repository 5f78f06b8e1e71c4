// A stable sort in two steps. Rows are dealt into cells by the first bits of their values, and each cell, which mostly
// fits the processor's cache, is then dealt into equal steps of its own range.
import { Memory } from "../../data/memory.ts";
import { gather } from "../../data/vectors.ts";
import { partStart, toStarts } from "./parts.ts";

const HIGH = new Uint32Array(new Float64Array([1]).buffer)[1] === 0 ? 0 : 1;
const SHORT_RUN = 32;
/** With more steps than this, their counts would leave the cache. A longer run takes few, and is dealt again. */
const [MOST_STEPS, FEW_STEPS] = [1 << 16, 1 << 8];

const wordsOf = (values: Float64Array): Int32Array =>
  new Int32Array(values.buffer, values.byteOffset, 2 * values.length);

/** The first `bits` of a float's high word, changed so that their order is numeric order. */
const cellOf = (high: number, bits: number): number => (high ^ ((high >> 31) | (1 << 31))) >>> (32 - bits);

function count(words: Int32Array, rows: Int32Array, bits: number, counts: Int32Array): void {
  for (let i = 0; i < rows.length; i++) counts[cellOf(words[2 * rows[i] + HIGH], bits)]++;
}

function deal(
  values: Float64Array,
  rows: Int32Array,
  bits: number,
  next: Int32Array,
  y: Float64Array,
  to: Int32Array,
): void {
  const words = wordsOf(values);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const value = values[row];
    const place = next[cellOf(words[2 * row + HIGH], bits)]++;
    y[place] = value;
    to[place] = row;
  }
}

/** Counts each part's rows by cell or, given `y` and `to`, deals them to the places that `cells` then holds. */
export function dealToCells(
  first: number,
  last: number,
  values: Float64Array,
  rows: Int32Array,
  bits: number,
  cells: Int32Array,
  y?: Float64Array,
  to?: Int32Array,
): void {
  const parts = cells.length >> bits;
  for (let part = first; part < last; part++) {
    const own = cells.subarray(part << bits, (part + 1) << bits);
    const end = partStart(part + 1, parts, rows.length);
    // Short calls are compiled sooner, and better, than one long loop.
    for (let start = partStart(part, parts, rows.length); start < end; start += 4096) {
      const some = rows.subarray(start, Math.min(start + 4096, end));
      if (y && to) deal(values, some, bits, own, y, to);
      else count(wordsOf(values), some, bits, own);
    }
  }
}

function insertionSort(y: Float64Array, rows: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = y[i];
    if (y[i - 1] <= value) continue;
    const row = rows[i];
    let j = i;
    for (; j > start && y[j - 1] > value; j--) {
      y[j] = y[j - 1];
      rows[j] = rows[j - 1];
    }
    y[j] = value;
    rows[j] = row;
  }
}

/** Copies `y` to `copy`, and puts its least and greatest in `range`. */
function copyWithRange(y: Float64Array, copy: Float64Array, range: Float64Array): void {
  for (let i = 0; i < y.length; i++) {
    const value = y[i];
    if (value < range[0]) range[0] = value;
    if (value > range[1]) range[1] = value;
    copy[i] = value;
  }
}

// Rounding cannot make this step fall as the value rises. The values of a cell have one sign, so `width` is finite.
const stepOf = (value: number, low: number, width: number, last: number): number =>
  (((value - low) / width) * last) | 0;

function countSteps(y: Float64Array, low: number, width: number, counts: Int32Array): void {
  for (let i = 0; i < y.length; i++) counts[stepOf(y[i], low, width, counts.length - 1)]++;
}

/** Turns counts into starts, and adds to `long` the bounds of each step that is no short run. */
function startSteps(counts: Int32Array, long: number[]): void {
  for (let step = 0, start = 0; step < counts.length; step++) {
    const end = start + counts[step];
    if (end - start > SHORT_RUN) long.push(start, end);
    counts[step] = start;
    start = end;
  }
}

function dealSteps(
  copy: Float64Array,
  from: Int32Array,
  low: number,
  width: number,
  next: Int32Array,
  y: Float64Array,
  rows: Int32Array,
): void {
  for (let i = 0; i < from.length; i++) {
    const value = copy[i];
    const row = from[i];
    const place = next[stepOf(value, low, width, next.length - 1)]++;
    y[place] = value;
    rows[place] = row;
  }
}

/** Sorts `y`, and writes its rows, which are in `from`, to `rows`. `copy` and `counts` are working space. */
function sortRun(y: Float64Array, from: Int32Array, rows: Int32Array, copy: Float64Array, counts: Int32Array): void {
  const range = Float64Array.of(y[0], y[0]);
  if (y.length > SHORT_RUN) copyWithRange(y, copy, range);
  const [low, width] = [range[0], range[1] - range[0]];
  if (width > 0) {
    const steps = counts.subarray(0, y.length > 2 * MOST_STEPS ? FEW_STEPS : y.length).fill(0);
    const long: number[] = [];
    countSteps(y, low, width, steps);
    startSteps(steps, long);
    dealSteps(copy, from, low, width, steps, y, rows);
    for (let k = 0; k < long.length; k += 2) {
      const [start, end] = [long[k], long[k + 1]];
      const own = rows.subarray(start, end);
      from.set(own, start);
      sortRun(y.subarray(start, end), from.subarray(start, end), own, copy, counts);
    }
  } else rows.set(from);
  insertionSort(y, rows, 0, y.length);
}

/** Sorts the cells that start in each part of the rows. `ends` are the cells' ends. */
export function sortCells(
  first: number,
  last: number,
  parts: number,
  ends: Int32Array,
  y: Float64Array,
  from: Int32Array,
  rows: Int32Array,
): void {
  const [low, high] = [partStart(first, parts, y.length), partStart(last, parts, y.length)];
  const cells: (readonly [start: number, end: number])[] = [];
  for (let cell = 0, start = 0; start < high; start = ends[cell++])
    if (start >= low && ends[cell] > start) cells.push([start, ends[cell]]);
  const longest = cells.reduce((most, [start, end]) => Math.max(most, end - start), 0);
  const [copy, counts] = [new Float64Array(longest), new Int32Array(Math.min(longest, MOST_STEPS))];
  for (const [start, end] of cells)
    sortRun(y.subarray(start, end), from.subarray(start, end), rows.subarray(start, end), copy, counts);
}

/** Sorts `rows` in place by their `values`, none of which is NaN, and returns the values in that order. */
export function sortRows(values: Float64Array, rows: Int32Array, memory = new Memory()): Float64Array {
  const n = rows.length;
  const y = memory.zeros(Float64Array, n);
  if (n <= 2 * SHORT_RUN) {
    insertionSort(gather(values, rows, y), rows, 0, n);
    return y;
  }
  // The sign and the exponent take 12 bits, so 16 make sixteen cells for each doubling of the value.
  const [bits, parts] = [n < MOST_STEPS ? 12 : 16, memory.parts(n)];
  const [cells, dealt] = [memory.zeros(Int32Array, parts << bits), memory.zeros(Int32Array, n)];
  memory.sweepParts(dealToCells, parts, values, rows, bits, cells);
  toStarts(cells, parts);
  memory.sweepParts(dealToCells, parts, values, rows, bits, cells, y, dealt);
  memory.sweepParts(sortCells, parts, parts, cells.subarray((parts - 1) << bits), y, dealt, rows);
  return y;
}
