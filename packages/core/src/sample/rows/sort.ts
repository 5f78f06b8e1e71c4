import { Memory } from "../../data/memory.ts";
import { gather } from "../../data/vectors.ts";

const HIGH = new Uint32Array(new Float64Array([1]).buffer)[1] === 0 ? 0 : 1;
const SHORT_RUN = 48;

type Word = "high" | "low";

/** The high or the low word of each row's value, changed so that unsigned order is numeric order, and its digits' counts. */
function fillKeys(values: Float64Array, rows: Int32Array, word: Word, keys: Int32Array, counts: Int32Array): void {
  const words = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const high = HIGH;
  const offset = word === "high" ? high : 1 - high;
  const flip = word === "high" ? 1 << 31 : 0;
  for (let i = 0; i < rows.length; i++) {
    const key = words[2 * rows[i] + offset] ^ ((words[2 * rows[i] + high] >> 31) | flip);
    keys[i] = key;
    counts[key & 2047]++;
    counts[2048 + ((key >>> 11) & 2047)]++;
    counts[4096 + (key >>> 22)]++;
  }
}

function distribute(
  keys: Int32Array,
  rows: Int32Array,
  toKeys: Int32Array,
  toRows: Int32Array,
  starts: Int32Array,
  shift: number,
): void {
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const row = rows[i];
    const to = starts[(key >>> shift) & 2047]++;
    toKeys[to] = key;
    toRows[to] = row;
  }
}

function startsOf(counts: Int32Array, digit: number): Int32Array {
  const starts = new Int32Array(2048);
  for (let k = 1; k < 2048; k++) starts[k] = starts[k - 1] + counts[2048 * digit + k - 1];
  return starts;
}

/** A stable radix sort of `rows` in place. Fills and returns `keys`, sorted. `spare` is 8 bytes a row of working space. */
function radixSort(
  values: Float64Array,
  rows: Int32Array,
  word: Word,
  spare: Float64Array,
  keys: Int32Array,
): Int32Array {
  const n = rows.length;
  const counts = new Int32Array(3 * 2048);
  const otherKeys = new Int32Array(spare.buffer, spare.byteOffset, n);
  const otherRows = new Int32Array(spare.buffer, spare.byteOffset + 4 * n, n);
  fillKeys(values, rows, word, otherKeys, counts);
  otherRows.set(rows);
  distribute(otherKeys, otherRows, keys, rows, startsOf(counts, 0), 0);
  distribute(keys, rows, otherKeys, otherRows, startsOf(counts, 1), 11);
  distribute(otherKeys, otherRows, keys, rows, startsOf(counts, 2), 22);
  return keys;
}

function insertionSort(y: Float64Array, rows: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = y[i];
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

function sortRuns(values: Float64Array, y: Float64Array, rows: Int32Array, keys: Int32Array): void {
  for (let start = 0, end = 1; start < y.length; start = end++) {
    let sorted = true;
    for (; end < y.length && keys[end] === keys[start]; end++) sorted &&= y[end - 1] <= y[end];
    if (sorted) continue;
    if (end - start <= SHORT_RUN) insertionSort(y, rows, start, end);
    else {
      const [run, runRows] = [y.subarray(start, end), rows.subarray(start, end)];
      radixSort(values, runRows, "low", run, new Int32Array(run.length));
      gather(values, runRows, run);
    }
  }
}

/**
 * Sorts `rows` in place by their `values`, none of which is NaN, and returns the values in that order.
 * The floats' high words settle nearly all of the order, in half the passes that whole floats would take.
 */
export function sortRows(values: Float64Array, rows: Int32Array, memory = new Memory()): Float64Array {
  const y = memory.zeros(Float64Array, rows.length);
  if (y.length <= SHORT_RUN) {
    insertionSort(gather(values, rows, y), rows, 0, y.length);
    return y;
  }
  const keys = radixSort(values, rows, "high", y, memory.zeros(Int32Array, y.length));
  sortRuns(values, gather(values, rows, y), rows, keys);
  return y;
}
