// Replicate weights are many, and have few digits. As whole numbers of cents they take a half or a quarter of the
// memory, and touching fresh memory costs more than parsing the text that fills it.

import { POWERS } from "./number-forms.ts";

const SLAB_BYTES = 8 << 20;
const MOST_DECIMALS = 6;
const KINDS = { 2: Uint16Array, 4: Int32Array, 8: Float64Array };

/** In place of a whole number: the cell has none at its column's decimals, and is held as a float. */
export const NOT_WHOLE = -0x8000_0000;

/**
 * One block's packed columns, as four numbers each: where it starts, the bytes of a cell, a base and its decimals.
 * A value is (base + its cell)/10^decimals.
 */
export type Packings = Int32Array;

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

/** The least of some wholes, if all are within 16 bits of it; else NaN. */
function narrowBase(wholes: Int32Array): number {
  let low = 0x7fff_ffff;
  let high = -0x8000_0000;
  for (let i = 0; i < wholes.length; i++) {
    const whole = wholes[i];
    if (whole < low) low = whole;
    if (whole > high) high = whole;
  }
  return high - low <= 0xffff ? low : Number.NaN;
}

function narrow(wholes: Int32Array, base: number, out: Uint16Array, at: number): void {
  for (let i = 0; i < wholes.length; i++) out[at + i] = wholes[i] - base;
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
    const base = decimals === undefined ? Number.NaN : narrowBase(wholes);
    const bytes = decimals === undefined ? 8 : Number.isNaN(base) ? 4 : 2;
    if (bytes === 2) narrow(wholes, base, out, at / 2);
    else
      new KINDS[bytes](out.buffer as ArrayBuffer, out.byteOffset + at, length).set(
        bytes === 4 ? wholes : (floats ?? []),
      );
    packings.set([at, bytes, base || 0, decimals ?? 0], 4 * index);
    at += 8 * Math.ceil((length * bytes) / 8);
  }
  return { packings, bytes: at };
}

/** Four cells a turn, since V8 looks both arrays up again after each write. */
function expand(
  cells: Uint16Array | Int32Array | Float64Array,
  base: number,
  scale: number,
  out: Float64Array,
  at: number,
): void {
  const n = cells.length;
  let i = 0;
  for (; i < (n & 3); i++) out[at + i] = (base + cells[i]) / scale;
  for (; i < n; i += 4) {
    const a = (base + cells[i]) / scale;
    const b = (base + cells[i + 1]) / scale;
    const c = (base + cells[i + 2]) / scale;
    const d = (base + cells[i + 3]) / scale;
    out[at + i] = a;
    out[at + i + 1] = b;
    out[at + i + 2] = c;
    out[at + i + 3] = d;
  }
}

/** A file's packed columns, held as each block packed them. */
export class PackedColumns {
  readonly #blocks: { memory: ArrayBuffer; start: number; rows: number; packings: Packings }[] = [];
  #slab = new Uint8Array(0);
  #used = 0;

  /** Copies what `pack` has written. */
  add(bytes: Uint8Array, rows: number, packings: Packings): void {
    if (this.#used + bytes.length > this.#slab.length) {
      this.#slab = new Uint8Array(Math.max(bytes.length, SLAB_BYTES));
      this.#used = 0;
    }
    this.#slab.set(bytes, this.#used);
    this.#blocks.push({ memory: this.#slab.buffer, start: this.#used, rows, packings });
    this.#used += bytes.length;
  }

  unpack(column: number, out: Float64Array): Float64Array {
    const k = 4 * column;
    let row = 0;
    for (const { memory, start, rows, packings } of this.#blocks) {
      const cells = new KINDS[packings[k + 1] as keyof typeof KINDS](memory, start + packings[k], rows);
      expand(cells, packings[k + 2], POWERS[packings[k + 3]], out, row);
      row += rows;
    }
    return out;
  }
}
