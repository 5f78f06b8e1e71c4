import { type Float, type Floats, type Int, type Ints, whole } from "../../data/portable.ts";
import { CALL, lesser, partStart } from "../../data/vectors.loops.ts";

export const SHORT_RUN: Int = 32;
/** With more steps than this, their counts would leave the cache. A longer run takes few, and is dealt again. */
export const MOST_STEPS: Int = 1 << 16;
const FEW_STEPS: Int = 1 << 8;

/** The first `bits` of a float's high word, changed so that their order is numeric order. */
function cellOf(high: Int, bits: Int): Int {
  return (high ^ ((high >> 31) | (1 << 31))) >>> (32 - bits);
}

/** The high word of a row's value is at twice its place in `highs`. */
export function countCells(start: Int, end: Int, highs: Ints, rows: Ints, bits: Int, cells: Ints, own: Int): void {
  for (let i = start; i < end; i++) cells[own + cellOf(highs[2 * rows[i]], bits)]++;
}

export function countParts(
  first: Int,
  last: Int,
  parts: Int,
  n: Int,
  highs: Ints,
  rows: Ints,
  bits: Int,
  cells: Ints,
): void {
  for (let part = first; part < last; part++)
    for (let at = partStart(part, parts, n), end = partStart(part + 1, parts, n); at < end; at += CALL)
      countCells(at, lesser(at + CALL, end), highs, rows, bits, cells, part << bits);
}

export function dealToCells(
  start: Int,
  end: Int,
  highs: Ints,
  rows: Ints,
  bits: Int,
  cells: Ints,
  own: Int,
  values: Floats,
  toY: Floats,
  toRows: Ints,
): void {
  for (let i = start; i < end; i++) {
    const row = rows[i];
    const value = values[row];
    const cell = own + cellOf(highs[2 * row], bits);
    const place = cells[cell];
    cells[cell] = place + 1;
    toY[place] = value;
    toRows[place] = row;
  }
}

export function dealParts(
  first: Int,
  last: Int,
  parts: Int,
  n: Int,
  highs: Ints,
  rows: Ints,
  bits: Int,
  cells: Ints,
  values: Floats,
  toY: Floats,
  toRows: Ints,
): void {
  for (let part = first; part < last; part++)
    for (let at = partStart(part, parts, n), end = partStart(part + 1, parts, n); at < end; at += CALL)
      dealToCells(at, lesser(at + CALL, end), highs, rows, bits, cells, part << bits, values, toY, toRows);
}

export function insertionSort(start: Int, end: Int, y: Floats, rows: Ints): void {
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

export function copyRun(start: Int, end: Int, fromY: Floats, fromRows: Ints, y: Floats, rows: Ints): void {
  for (let i = start; i < end; i++) {
    y[i] = fromY[i];
    rows[i] = fromRows[i];
  }
}

/** The least value, or with a `sign` of −1 the greatest. */
export function extreme(start: Int, end: Int, y: Floats, sign: Float): Float {
  let least = sign * y[start];
  for (let i = start; i < end; i++) if (sign * y[i] < least) least = sign * y[i];
  return sign * least;
}

// Rounding cannot make this step fall as the value rises. The values of a cell have one sign, so `width` is finite.
function stepOf(value: Float, low: Float, width: Float, last: Float): Int {
  return whole(((value - low) / width) * last);
}

export function countSteps(
  start: Int,
  end: Int,
  y: Floats,
  low: Float,
  width: Float,
  last: Int,
  counts: Ints,
  own: Int,
): void {
  for (let step = 0; step <= last; step++) counts[own + step] = 0;
  for (let i = start; i < end; i++) counts[own + stepOf(y[i], low, width, last)]++;
}

/** Turns counts into starts, and gives the greatest count. */
export function startSteps(first: Int, last: Int, counts: Ints, start: Int): Int {
  let most = 0;
  for (let at = first, next = start; at <= last; at++) {
    const count = counts[at];
    if (count > most) most = count;
    counts[at] = next;
    next += count;
  }
  return most;
}

export function dealSteps(
  start: Int,
  end: Int,
  fromY: Floats,
  fromRows: Ints,
  y: Floats,
  rows: Ints,
  low: Float,
  width: Float,
  last: Int,
  counts: Ints,
  own: Int,
): void {
  for (let i = start; i < end; i++) {
    const value = fromY[i];
    const row = fromRows[i];
    const at = own + stepOf(value, low, width, last);
    const place = counts[at];
    counts[at] = place + 1;
    y[place] = value;
    rows[place] = row;
  }
}

/** Sorts a run into the same places of `y` and `rows`, and spoils it. `counts` is working space, from `own` on. */
function sortRun(
  start: Int,
  end: Int,
  fromY: Floats,
  fromRows: Ints,
  y: Floats,
  rows: Ints,
  counts: Ints,
  own: Int,
): void {
  const low = extreme(start, end, fromY, 1);
  const width = end - start > SHORT_RUN ? extreme(start, end, fromY, -1) - low : 0;
  if (width > 0) {
    const last = (end - start > 2 * MOST_STEPS ? FEW_STEPS : lesser(end - start, MOST_STEPS)) - 1;
    countSteps(start, end, fromY, low, width, last, counts, own);
    const most = startSteps(own, own + last, counts, start);
    dealSteps(start, end, fromY, fromRows, y, rows, low, width, last, counts, own);
    for (let from = start; most > SHORT_RUN && from + SHORT_RUN < end; from++) {
      const step = stepOf(y[from], low, width, last);
      if (stepOf(y[from + SHORT_RUN], low, width, last) !== step) continue;
      let to = from + SHORT_RUN;
      while (to < end && stepOf(y[to], low, width, last) === step) to++;
      copyRun(from, to, y, rows, fromY, fromRows);
      sortRun(from, to, fromY, fromRows, y, rows, counts, own);
      from = to - 1;
    }
  } else copyRun(start, end, fromY, fromRows, y, rows);
  insertionSort(start, end, y, rows);
}

/** Sorts the cells that start in each part of the rows. `ends` are the cells' ends. Each part has `room` counts. */
export function sortCells(
  first: Int,
  last: Int,
  parts: Int,
  n: Int,
  ends: Ints,
  fromY: Floats,
  fromRows: Ints,
  y: Floats,
  rows: Ints,
  counts: Ints,
  room: Int,
): void {
  const low = partStart(first, parts, n);
  const high = partStart(last, parts, n);
  for (let cell = 0, start = 0; start < high; start = ends[cell++])
    if (start >= low && ends[cell] > start) sortRun(start, ends[cell], fromY, fromRows, y, rows, counts, first * room);
}
