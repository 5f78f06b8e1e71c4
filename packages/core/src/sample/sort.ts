import { gather } from "../data/source.ts";

const HIGH = new Uint32Array(new Float64Array([1]).buffer)[1] === 0 ? 0 : 1;
const SHORT_RUN = 48;

/** The high or the low word of each value, changed so that unsigned order is numeric order. */
function keysOf(values: Float64Array, word: "high" | "low"): Uint32Array {
  const words = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const keys = new Uint32Array(values.length);
  const offset = word === "high" ? HIGH : 1 - HIGH;
  const flip = word === "high" ? 1 << 31 : 0;
  for (let i = 0; i < keys.length; i++) keys[i] = words[2 * i + offset] ^ ((words[2 * i + HIGH] >> 31) | flip);
  return keys;
}

function distribute(
  keys: Uint32Array,
  rows: Int32Array,
  toKeys: Uint32Array,
  toRows: Int32Array,
  starts: Int32Array,
  shift: number,
): void {
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const to = starts[(key >>> shift) & 2047]++;
    toKeys[to] = key;
    toRows[to] = rows[i];
  }
}

function digitStarts(keys: Uint32Array): Int32Array[] {
  const [low, middle, high] = [new Int32Array(2048), new Int32Array(2048), new Int32Array(2048)];
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    low[key & 2047]++;
    middle[(key >>> 11) & 2047]++;
    high[key >>> 22]++;
  }
  return [low, middle, high].map((counts) => {
    let sum = 0;
    return counts.map((size) => {
      sum += size;
      return sum - size;
    });
  });
}

/** A stable radix sort of `rows` in place. Returns the sorted keys. `spare` is 8 bytes a row of working space. */
function radixSort(keys: Uint32Array, rows: Int32Array, spare: Float64Array): Uint32Array {
  const n = keys.length;
  const otherKeys = new Uint32Array(spare.buffer, spare.byteOffset, n);
  const otherRows = new Int32Array(spare.buffer, spare.byteOffset + 4 * n, n);
  const [low, middle, high] = digitStarts(keys);
  distribute(keys, rows, otherKeys, otherRows, low, 0);
  distribute(otherKeys, otherRows, keys, rows, middle, 11);
  distribute(keys, rows, otherKeys, otherRows, high, 22);
  keys.set(otherKeys);
  rows.set(otherRows);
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

function sortRuns(values: Float64Array, y: Float64Array, rows: Int32Array, keys: Uint32Array): void {
  for (let start = 0, end = 1; start < y.length; start = end++) {
    let sorted = true;
    for (; end < y.length && keys[end] === keys[start]; end++) sorted &&= y[end - 1] <= y[end];
    if (sorted) continue;
    if (end - start <= SHORT_RUN) insertionSort(y, rows, start, end);
    else {
      const [run, runRows] = [y.subarray(start, end), rows.subarray(start, end)];
      radixSort(keysOf(run, "low"), runRows, run);
      gather(values, runRows, run);
    }
  }
}

/**
 * Sorts `rows` in place by their `values`, none of which is NaN, and returns the values in that order.
 * The floats' high words settle nearly all of the order, in half the passes that whole floats would take.
 */
export function sortRows(values: Float64Array, rows: Int32Array): Float64Array {
  const y = gather(values, rows);
  if (y.length <= SHORT_RUN) {
    insertionSort(y, rows, 0, y.length);
    return y;
  }
  const keys = radixSort(keysOf(y, "high"), rows, y);
  sortRuns(values, gather(values, rows, y), rows, keys);
  return y;
}
