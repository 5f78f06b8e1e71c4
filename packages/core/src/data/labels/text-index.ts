// Millions of keys are usual, and at that size typed hash tables are several times as fast as a Map.

/** Open addressing, at most half full. A slot holds an index plus one. */
export const slotsFor = (entries: number): Int32Array => new Int32Array(2 << (32 - Math.clz32(entries)));

/** Numbers distinct texts in order of appearance. */
export class TextIndex {
  readonly texts: string[] = [];
  /** Pairs of a hash and a place plus one, so that a look-up seldom has to visit a string. */
  #slots: Int32Array;
  // Random, so that no file can be slow by making its labels collide. Places do not depend on it.
  readonly #seed = (Math.random() * 2 ** 30) | 0;
  #hash = 0;

  constructor(expected = 4) {
    this.#slots = slotsFor(2 * expected + 1);
  }

  /** The slot that holds a text, or the empty one that would. */
  #slotOf(text: string): number {
    // FNV-1a, with the high bits folded down.
    let hash = this.#seed;
    for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
    this.#hash = hash ^= hash >>> 15;
    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0 && (slots[slot] !== hash || this.texts[slots[slot + 1] - 1] !== text))
      slot = (slot + 2) & mask;
    return slot;
  }

  /** A text's place, or −1. */
  find(text: string): number {
    return this.#slots[this.#slotOf(text) + 1] - 1;
  }

  /** A text's place. A new one comes last. */
  add(text: string): number {
    const slot = this.#slotOf(text);
    if (this.#slots[slot + 1] !== 0) return this.#slots[slot + 1] - 1;
    this.#slots[slot] = this.#hash;
    this.#slots[slot + 1] = this.texts.push(text);
    if (4 * this.texts.length > this.#slots.length) this.#grow();
    return this.texts.length - 1;
  }

  #grow(): void {
    const [old, slots] = [this.#slots, new Int32Array(2 * this.#slots.length)];
    const mask = slots.length - 2;
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue;
      let slot = (old[at] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[at];
      slots[slot + 1] = old[at + 1];
    }
    this.#slots = slots;
  }
}
