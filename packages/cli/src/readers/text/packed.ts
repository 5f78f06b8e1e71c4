// Replicate weights are many, and have few digits. As whole numbers of cents they take a half or a quarter of the
// memory, and touching fresh memory costs more than parsing the text that fills it.

const SLAB_BYTES = 1 << 20;
const LARGEST_SCALE = 1e6;
const KINDS = { 2: Uint16Array, 4: Int32Array, 8: Float64Array };

/** A value is (base + its offset)/scale, where the offsets have `bytes` each. Plain data, as it crosses threads. */
export type Packing = readonly [bytes: keyof typeof KINDS, base: number, scale: number];

/** Writes values × scale to `whole`, if that gives each back exactly, and gives their least and greatest. */
function toWhole(values: Float64Array, scale: number, whole: Int32Array): [low: number, high: number] | undefined {
  let low = 0x7fff_ffff;
  let high = -0x7fff_ffff;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const number = (value * scale + (value < 0 ? -0.5 : 0.5)) | 0;
    if (number / scale !== value) return undefined;
    whole[i] = number;
    if (number < low) low = number;
    if (number > high) high = number;
  }
  return [low, high];
}

function subtract(whole: Int32Array, base: number, offsets: Uint16Array): void {
  for (let i = 0; i < offsets.length; i++) offsets[i] = whole[i] - base;
}

let whole = new Int32Array(0);

/** Rewrites `values`, in their own memory, in the smallest form that loses nothing. */
export function pack(values: Float64Array): Packing {
  const { buffer, byteOffset, length } = values;
  if (whole.length < length) whole = new Int32Array(2 * length);
  for (let scale = 1; scale <= LARGEST_SCALE; scale *= 10) {
    const range = toWhole(values, scale, whole);
    if (!range) continue;
    const [low, high] = range;
    if (high - low > 0xffff) {
      new Int32Array(buffer, byteOffset, length).set(whole.subarray(0, length));
      return [4, 0, scale];
    }
    subtract(whole, low, new Uint16Array(buffer, byteOffset, length));
    return [2, low, scale];
  }
  return [8, 0, 1];
}

function expand(
  offsets: Uint16Array | Int32Array | Float64Array,
  base: number,
  scale: number,
  out: Float64Array,
  at: number,
): void {
  for (let i = 0; i < offsets.length; i++) out[at + i] = (base + offsets[i]) / scale;
}

/** The memory that a file's packed columns share. */
export class Slabs {
  readonly all: Uint8Array<ArrayBuffer>[] = [];
  #used = 0;

  /** Copies the bytes into the last of `all`, and gives their place in it. */
  store(bytes: Uint8Array): number {
    if (this.#used + bytes.length >= (this.all.at(-1)?.length ?? 0)) {
      this.all.push(new Uint8Array(Math.max(bytes.length, SLAB_BYTES)));
      this.#used = 0;
    }
    const at = this.#used;
    this.all[this.all.length - 1].set(bytes, at);
    this.#used += 8 * Math.ceil(bytes.length / 8);
    return at;
  }
}

/** A column of numbers, held as each block packed it. */
export class PackedColumn {
  readonly #slabs: Slabs;
  /** For each block: its slab, its place there, its length and its packing. Numbers alone spare the collector. */
  readonly #pieces: number[] = [];

  constructor(slabs: Slabs) {
    this.#slabs = slabs;
  }

  /** `values` is what `pack` has rewritten. */
  add({ buffer, byteOffset, length }: Float64Array, packing: Packing): void {
    const at = this.#slabs.store(new Uint8Array(buffer, byteOffset, length * packing[0]));
    this.#pieces.push(this.#slabs.all.length - 1, at, length, ...packing);
  }

  unpack(out: Float64Array): Float64Array {
    for (let k = 0, row = 0; k < this.#pieces.length; k += 6) {
      const [slab, at, length, bytes, base, scale] = this.#pieces.slice(k, k + 6);
      expand(new KINDS[bytes as Packing[0]](this.#slabs.all[slab].buffer, at, length), base, scale, out, row);
      row += length;
    }
    return out;
  }
}
