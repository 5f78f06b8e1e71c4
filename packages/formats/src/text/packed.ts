// Replicate weights are many, and have few digits. As whole numbers of cents they take a half or a quarter of the
// memory, and touching fresh memory costs more than parsing the text that fills it.
import { Memory } from "@svyineq/core/internal";
import { POWERS } from "../columns/number-forms.ts";
import { HEAD_WORDS, unpackBlocks } from "./packed.loops.ts";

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

/** value × scale, if that gives the value back exactly. */
export function wholeOf(value: number, scale: number): number {
  const whole = (value * scale + (value < 0 ? -0.5 : 0.5)) | 0;
  return whole / scale === value ? whole : NOT_WHOLE;
}

function toWholes(values: Float64Array, scale: number, wholes: Int32Array): boolean {
  for (let i = 0; i < values.length; i++) if ((wholes[i] = wholeOf(values[i], scale)) === NOT_WHOLE) return false;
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

interface Slab {
  /** The same memory, in three ways. */
  readonly views: readonly [words: Int32Array, halves: Uint16Array, floats: Float64Array];
  blocks: number;
  used: number;
  rows: number;
}

/** A file's packed columns, held as each block packed them. */
export class PackedColumns {
  readonly #memory: Memory;
  readonly #slabs: Slab[] = [];
  #rows = 0;

  constructor(memory = new Memory()) {
    this.#memory = memory;
  }

  /** Takes this memory for the next blocks. */
  fill(words: Int32Array): void {
    const { buffer, byteOffset, length } = words;
    const [halves, floats] = [
      new Uint16Array(buffer, byteOffset, 2 * length),
      new Float64Array(buffer, byteOffset, length >> 1),
    ];
    this.#slabs.push({ views: [words, halves, floats], blocks: 0, used: 0, rows: 0 });
  }

  /** Copies what `pack` has written. */
  add(bytes: Uint8Array, rows: number, packings: Packings): void {
    const length = HEAD_WORDS + packings.length + bytes.length / 4;
    const last = this.#slabs.at(-1);
    if (!last || last.used + length + last.blocks >= last.views[0].length)
      this.fill(this.#memory.zeros(Int32Array, Math.max(length + 1, SLAB_BYTES / 4)));
    const slab = this.#slabs.at(-1) as Slab;
    const [[words], { used }] = [slab.views, slab];
    const cells = used + HEAD_WORDS + packings.length;
    words.set([this.#rows, rows, cells], used);
    words.set(packings, used + HEAD_WORDS);
    new Uint8Array(words.buffer, words.byteOffset + 4 * cells).set(bytes);
    words[words.length - ++slab.blocks] = used;
    slab.used += length;
    slab.rows += rows;
    this.#rows += rows;
  }

  /** Once every block is added. */
  unpack(column: number, out: Float64Array): Float64Array {
    for (const { views, blocks, rows } of this.#slabs) {
      const parts = this.#memory.parts(rows);
      this.#memory.sweepParts(unpackBlocks, parts, parts, blocks, views[0].length, ...views, column, out);
    }
    return out;
  }
}
