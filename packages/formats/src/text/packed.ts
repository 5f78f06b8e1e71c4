// Replicate weights are many, and have few digits. As whole numbers of cents they take a half or a quarter of the
// memory, and touching fresh memory costs more than parsing the text that fills it.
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
function expandNarrow(cells: Uint16Array, base: number, scale: number, out: Float64Array, at: number): void {
  const n = cells.length;
  let i = 0;
  for (; i < (n & 3); i++) out[at + i] = (base + ((cells[i] - base) & 0xffff)) / scale;
  for (; i < n; i += 4) {
    const a = base + ((cells[i] - base) & 0xffff);
    const b = base + ((cells[i + 1] - base) & 0xffff);
    const c = base + ((cells[i + 2] - base) & 0xffff);
    const d = base + ((cells[i + 3] - base) & 0xffff);
    out[at + i] = a / scale;
    out[at + i + 1] = b / scale;
    out[at + i + 2] = c / scale;
    out[at + i + 3] = d / scale;
  }
}

function expandWide(cells: Int32Array, scale: number, out: Float64Array, at: number): void {
  for (let i = 0; i < cells.length; i++) out[at + i] = cells[i] / scale;
}

/** A file's packed columns, held as each block packed them. */
export class PackedColumns {
  readonly #blocks: { memory: ArrayBufferLike; start: number; rows: number; packings: Packings }[] = [];
  #slab: Uint8Array = new Uint8Array(0);
  #used = 0;

  /** Takes this memory for the next blocks. */
  fill(slab: Uint8Array): void {
    this.#slab = slab;
    this.#used = 0;
  }

  /** Copies what `pack` has written. */
  add(bytes: Uint8Array, rows: number, packings: Packings): void {
    if (this.#used + bytes.length > this.#slab.length) this.fill(new Uint8Array(Math.max(bytes.length, SLAB_BYTES)));
    this.#slab.set(bytes, this.#used);
    this.#blocks.push({ memory: this.#slab.buffer, start: this.#used, rows, packings });
    this.#used += bytes.length;
  }

  unpack(column: number, out: Float64Array): Float64Array {
    const k = 4 * column;
    let row = 0;
    for (const { memory, start, rows, packings } of this.#blocks) {
      const at = start + packings[k];
      const bytes = packings[k + 1];
      const scale = POWERS[packings[k + 3]];
      if (bytes === 2) expandNarrow(new Uint16Array(memory, at, rows), packings[k + 2], scale, out, row);
      else if (bytes === 4) expandWide(new Int32Array(memory, at, rows), scale, out, row);
      else out.set(new Float64Array(memory, at, rows), row);
      row += rows;
    }
    return out;
  }
}
