// Replicate weights are many, and have few digits. As whole numbers of cents they take a half or a quarter of the
// memory, and touching fresh memory costs more than parsing the text that fills it.
import { Memory } from "@svyineq/core/internal";
import { sharedMemory } from "../columns/loaded.ts";
import { POWERS } from "../columns/number-forms.ts";

const SLAB_BYTES = 8 << 20;
const MOST_DECIMALS = 6;

/** In place of a whole number: the cell has none at its column's decimals, and is held as a float. */
export const NOT_WHOLE = -0x8000_0000;

/** One block's packed columns, as four numbers each: its start, the bytes of a cell, its least whole and its decimals. */
export type Packings = Int32Array;

/** The digits after a cell's decimal mark, up to the most that are packed. */
export function decimalsIn(cell: Uint8Array, mark: number): number {
  const at = mark < 0 ? -1 : cell.indexOf(mark);
  return at < 0 ? 0 : Math.min(cell.length - at - 1, MOST_DECIMALS);
}

/** Writes values × scale to `wholes`, if that gives each back exactly. */
function toWholes(values: Float64Array, scale: number, wholes: Int32Array): boolean {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    wholes[i] = value * scale + (value < 0 ? -0.5 : 0.5);
    if (wholes[i] / scale !== value) return false;
  }
  return true;
}

/** Makes `floats` hold every cell, and `wholes` too at the decimals returned, if there are such. */
function rescale(floats: Float64Array, wholes: Int32Array, held: number): number | undefined {
  const scale = POWERS[held];
  for (let i = 0; i < floats.length; i++) if (wholes[i] !== NOT_WHOLE) floats[i] = wholes[i] / scale;
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    if (toWholes(floats, POWERS[decimals], wholes)) return decimals;
  }
  return undefined;
}

/** Writes each whole's low 16 bits, which with the least whole give it back if the range is narrow. Else gives NaN. */
function narrow(wholes: Int32Array, out: Uint16Array, at: number): number {
  const last = wholes.length - 1;
  let low = 0x7fff_ffff;
  let high = -0x8000_0000;
  for (let i = 0; i <= last; i += 2) {
    const j = i < last ? i + 1 : i;
    const a = wholes[i];
    const b = wholes[j];
    out[at + i] = a;
    out[at + j] = b;
    if (a < low) low = a;
    if (b < low) low = b;
    if (a > high) high = a;
    if (b > high) high = b;
  }
  return high - low <= 0xffff ? low : Number.NaN;
}

/** A parsed column: `floats` holds the cells that `wholes` marks NOT_WHOLE, and is absent if there are none. */
export interface Unpacked {
  readonly wholes: Int32Array;
  readonly decimals: number;
  readonly floats?: Float64Array;
}

/** Writes the columns to `out`, each in the smallest form that loses nothing, and gives the bytes that they take. */
export function pack(columns: readonly Unpacked[], out: Uint16Array): { packings: Packings; bytes: number } {
  const packings = new Int32Array(4 * columns.length);
  let at = 0;
  for (const [index, { wholes, decimals: held, floats }] of columns.entries()) {
    const { length } = wholes;
    const decimals = floats ? rescale(floats, wholes, held) : held;
    const base = decimals === undefined ? Number.NaN : narrow(wholes, out, at / 2);
    const bytes = decimals === undefined ? 8 : Number.isNaN(base) ? 4 : 2;
    if (bytes === 4) new Int32Array(out.buffer, out.byteOffset + at, length).set(wholes);
    if (bytes === 8 && floats) new Float64Array(out.buffer, out.byteOffset + at, length).set(floats);
    packings.set([at, bytes, base || 0, decimals ?? 0], 4 * index);
    at += 8 * Math.ceil((length * bytes) / 8);
  }
  return { packings, bytes: at };
}

/** Four cells a turn, since V8 looks both arrays up again after each write. */
function expandNarrow(
  cells: Uint16Array,
  from: number,
  n: number,
  base: number,
  scale: number,
  out: Float64Array,
  at: number,
): void {
  let i = 0;
  for (; i < (n & 3); i++) out[at + i] = (base + ((cells[from + i] - base) & 0xffff)) / scale;
  for (; i < n; i += 4) {
    const j = from + i;
    const a = base + ((cells[j] - base) & 0xffff);
    const b = base + ((cells[j + 1] - base) & 0xffff);
    const c = base + ((cells[j + 2] - base) & 0xffff);
    const d = base + ((cells[j + 3] - base) & 0xffff);
    out[at + i] = a / scale;
    out[at + i + 1] = b / scale;
    out[at + i + 2] = c / scale;
    out[at + i + 3] = d / scale;
  }
}

function expandWide(cells: Int32Array, from: number, n: number, scale: number, out: Float64Array, at: number): void {
  for (let i = 0; i < n; i++) out[at + i] = cells[from + i] / scale;
}

/** In a slab, a block starts with four words: its first row, its rows, where its cells start, and one unused. */
const HEAD_WORDS = 4;
/** The blocks that a thread takes at a time hold about this many rows. */
const ROWS_A_PART = 1 << 13;

/** Writes a column's cells in some of the `parts` of a slab's blocks. `starts` are in words. */
export function unpackBlocks(
  first: number,
  last: number,
  parts: number,
  slab: Int32Array,
  starts: Int32Array,
  column: number,
  out: Float64Array,
): void {
  const halves = new Uint16Array(slab.buffer, 0, 2 * slab.length);
  const end = Math.floor((last * starts.length) / parts);
  for (let block = Math.floor((first * starts.length) / parts); block < end; block++) {
    const head = starts[block];
    const k = head + HEAD_WORDS + 4 * column;
    const row = slab[head];
    const rows = slab[head + 1];
    const at = slab[head + 2] + (slab[k] >> 2);
    const scale = POWERS[slab[k + 3]];
    if (slab[k + 1] === 2) expandNarrow(halves, 2 * at, rows, slab[k + 2], scale, out, row);
    else if (slab[k + 1] === 4) expandWide(slab, at, rows, scale, out, row);
    else out.set(new Float64Array(slab.buffer, 4 * at, rows), row);
  }
}

interface Slab {
  readonly words: Int32Array;
  readonly starts: number[];
  sharedStarts?: Int32Array;
  used: number;
  rows: number;
}

/** A file's packed columns, held as each block packed them. */
export class PackedColumns {
  readonly #slabs: Slab[] = [];
  #rows = 0;

  /** Takes this memory for the next blocks. */
  fill(memory: ArrayBufferLike): void {
    this.#slabs.push({ words: new Int32Array(memory, 0, memory.byteLength >> 2), starts: [], used: 0, rows: 0 });
  }

  /** Copies what `pack` has written. */
  add(bytes: Uint8Array, rows: number, packings: Packings): void {
    const length = HEAD_WORDS + packings.length + bytes.length / 4;
    const last = this.#slabs.at(-1);
    if (!last || last.used + length > last.words.length) this.fill(sharedMemory(Math.max(4 * length, SLAB_BYTES)));
    const slab = this.#slabs.at(-1) as Slab;
    const { words, used } = slab;
    const cells = used + HEAD_WORDS + packings.length;
    words.set([this.#rows, rows, cells], used);
    words.set(packings, used + HEAD_WORDS);
    new Uint8Array(words.buffer, 4 * cells).set(bytes);
    slab.starts.push(used);
    slab.used += length;
    slab.rows += rows;
    this.#rows += rows;
  }

  /** Once every block is added. */
  unpack(column: number, out: Float64Array, memory = new Memory()): Float64Array {
    for (const slab of this.#slabs) {
      if (!slab.sharedStarts)
        (slab.sharedStarts = new Int32Array(sharedMemory(4 * slab.starts.length))).set(slab.starts);
      const parts = Math.ceil(slab.rows / ROWS_A_PART);
      memory.sweepParts(unpackBlocks, parts, parts, slab.words, slab.sharedStarts, column, out);
    }
    return out;
  }
}
