// Columns of labels as keys: crossing them, and finding one file's among another's. Millions of keys are usual, and
// at that size typed hash tables are several times as fast as a Map.
import type { Labels } from "../contracts/columns.ts";
import { quote } from "../contracts/wording.ts";

/** Rows in numbered groups. A row whose key is missing has −1. */
export interface Groups {
  readonly codes: Int32Array;
  readonly count: number;
}

export const groupsOf = ({ codes, levels }: Labels): Groups => ({ codes, count: levels.length });

/** Open addressing, at most half full. A slot holds an index plus one. */
const slotsFor = (entries: number): Int32Array => new Int32Array(2 << (32 - Math.clz32(entries)));

/** The distinct pairs of two keys, numbered in order of appearance. */
export function crossGroups({ codes: a, count: aCount }: Groups, { codes: b, count: bCount }: Groups): Groups {
  const most = Math.min(a.length, aCount * bCount);
  const [codes, firstRows, slots] = [new Int32Array(a.length), new Int32Array(most), slotsFor(most)];
  const mask = slots.length - 1;
  let count = 0;
  for (let row = 0; row < a.length; row++) {
    if (a[row] < 0 || b[row] < 0) codes[row] = -1;
    else if (row > 0 && a[row] === a[row - 1] && b[row] === b[row - 1]) codes[row] = codes[row - 1];
    else {
      const hash = Math.imul(Math.imul(a[row], 0x9e3779b1) + b[row], 0x85ebca6b);
      let slot = (hash ^ (hash >>> 15)) & mask;
      for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
        const first = firstRows[slots[slot] - 1];
        if (a[first] === a[row] && b[first] === b[row]) break;
      }
      if (slots[slot] === 0) {
        firstRows[count] = row;
        slots[slot] = ++count;
      }
      codes[row] = slots[slot] - 1;
    }
  }
  return { codes, count };
}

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

function indexOf(texts: readonly string[]): TextIndex {
  const index = new TextIndex(texts.length);
  for (const text of texts) index.add(text);
  return index;
}

/** The place of each text among the distinct `known`, or −1. Files in the same order need no table. */
export function placesIn(known: readonly string[], texts: readonly string[]): Int32Array {
  const places = new Int32Array(texts.length);
  let k = 0;
  while (k < texts.length && texts[k] === known[k]) places[k] = k++;
  if (k < texts.length) for (const index = indexOf(known); k < texts.length; k++) places[k] = index.find(texts[k]);
  return places;
}

/** A whole number as a fixed-width file, pandas or R may write it: "00007", "7.0", "1e+05". */
const DRESSED = /^\s*(?:0*(\d+)(?:\.0*)?|(\d(?:\.\d+)?e\+\d\d))\s*$/;
const MAYBE_DRESSED = /^[\s0]|[\s.]/;

/** The levels with whole numbers in their plain form, unless that would make two of them one. */
export function plainLevels(levels: readonly string[]): readonly string[] {
  let changed = false;
  const plain = levels.map((level) => {
    const match = MAYBE_DRESSED.test(level) || level.includes("e+") ? DRESSED.exec(level) : null;
    const text = match ? (match[1] ?? String(Number(match[2]))) : level;
    changed ||= text !== level;
    return text;
  });
  return changed && indexOf(plain).texts.length === plain.length ? plain : levels;
}

/** Numbers as labels, each as the shortest text that gives it back. */
export function numberLabels(values: Float64Array): Labels {
  const codes = new Int32Array(values.length);
  const known = new Map<number, number>([[NaN, -1]]);
  const levels: string[] = [];
  for (let row = 0; row < values.length; row++) {
    let code = row > 0 && values[row] === values[row - 1] ? codes[row - 1] : known.get(values[row]);
    if (code === undefined) known.set(values[row], (code = levels.push(String(values[row])) - 1));
    codes[row] = code;
  }
  return { codes, levels };
}

/** One list of levels for several, and where each one's levels stand in it. "7" and "07" from two lists are one. */
export function uniteLevels(lists: readonly (readonly string[])[]): { levels: string[]; places: Int32Array[] } {
  const [known, levels] = [new TextIndex(), [] as string[]];
  const places = lists.map((list) =>
    Int32Array.from(plainLevels(list), (text, k) => {
      const place = known.add(text);
      levels[place] ??= list[k];
      return place;
    }),
  );
  return { levels, places };
}

const MOST_LEVELS_COMPARED = 1000;

/** A note on the first two labels that look like spellings of one: "East" and "EAST.", or "01" and "1". */
export function lookalikes(name: string, column: string, { levels }: Pick<Labels, "levels">): string[] {
  if (levels.length > MOST_LEVELS_COMPARED) return [];
  const seen = new Map<string, string>();
  for (const level of levels) {
    const key = level
      .normalize("NFKC")
      .toLowerCase()
      .trim()
      .replace(/^0+(?=\d)|\.0?$/g, "")
      .replace(/\s+/g, " ");
    const other = seen.get(key);
    if (other !== undefined)
      return [`${name}: ${quote(other)} and ${quote(level)} count as different in ${quote(column)}.`];
    seen.set(key, level);
  }
  return [];
}
