import { latin1 } from "../bytes/strings.ts";

/**
 * Numbers the distinct byte strings of a column, making a JavaScript string only once for each.
 * Those that WebAssembly has numbered by itself share the same codes. A text may so have several.
 */
export class Interner {
  // These start tiny, so that they have grown before V8 compiles code that takes them for constants.
  /** Open addressing: pairs of a hash and an entry plus one. */
  #table = new Int32Array(2 * 4);
  /** An entry is `#pool` from its start to the next. */
  #starts = new Int32Array(4);
  #pool = new Uint8Array(0);
  readonly #codes: number[] = [];
  /** The next code. */
  size = 0;
  #fresh: string[] = [];
  // Random, so that no file can be slow by making its labels collide. Codes do not depend on it.
  readonly #seed = (Math.random() * 2 ** 30) | 0;

  #last = -1;

  /** Files are often sorted by their design, so the label of the row before is tried first. */
  codeOf(bytes: Uint8Array, from: number, to: number): number {
    if (this.#last < 0 || !this.#is(this.#last, bytes, from, to)) this.#last = this.#lookUp(bytes, from, to);
    return this.#codes[this.#last];
  }

  #is(entry: number, bytes: Uint8Array, from: number, to: number): boolean {
    const pool = this.#pool;
    let q = this.#starts[entry];
    if (this.#starts[entry + 1] - q !== to - from) return false;
    let p = from;
    while (p < to && bytes[p] === pool[q++]) p++;
    return p === to;
  }

  #lookUp(bytes: Uint8Array, from: number, to: number): number {
    // FNV-1a, with the high bits folded down.
    let hash = this.#seed;
    for (let p = from; p < to; p++) hash = Math.imul(hash ^ bytes[p], 0x01000193);
    hash ^= hash >>> 15;
    const table = this.#table;
    const mask = table.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const entry = table[slot + 1] - 1;
      if (entry < 0) return this.#add(bytes, from, to, hash, slot);
      if (table[slot] === hash && this.#is(entry, bytes, from, to)) return entry;
    }
  }

  /** Gives the next codes to these labels. */
  adopt(labels: readonly string[]): void {
    for (const label of labels) this.#fresh.push(label);
    this.size += labels.length;
  }

  /** The labels numbered since the last call, in the order of their codes, each byte a character. */
  takeFresh(): string[] {
    return this.#fresh.splice(0);
  }

  #add(bytes: Uint8Array, from: number, to: number, hash: number, slot: number): number {
    const entry = this.#codes.push(this.size++) - 1;
    let end = this.#starts[entry];
    if (end + to - from > this.#pool.length) {
      const pool = new Uint8Array(2 * (end + to - from));
      pool.set(this.#pool);
      this.#pool = pool;
    }
    for (let p = from; p < to; p++) this.#pool[end++] = bytes[p];
    this.#starts[entry + 1] = end;
    this.#table[slot] = hash;
    this.#table[slot + 1] = entry + 1;
    this.#fresh.push(latin1(bytes, from, to));
    if (4 * this.#codes.length >= this.#table.length) this.#grow();
    return entry;
  }

  #grow(): void {
    const old = this.#table;
    const table = new Int32Array(2 * old.length);
    const mask = table.length - 2;
    for (let index = 0; index < old.length; index += 2) {
      if (old[index + 1] === 0) continue;
      let slot = (old[index] << 1) & mask;
      while (table[slot + 1] !== 0) slot = (slot + 2) & mask;
      table[slot] = old[index];
      table[slot + 1] = old[index + 1];
    }
    const starts = new Int32Array(old.length);
    starts.set(this.#starts);
    this.#table = table;
    this.#starts = starts;
  }
}
