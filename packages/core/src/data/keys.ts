// Columns of labels as keys: crossing them, and finding one file's among another's. Millions of keys are usual, and
// at that size typed hash tables are several times as fast as a Map.
import type { Labels } from "../contracts/columns.ts";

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

/** FNV-1a, with the high bits folded down. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return hash ^ (hash >>> 15);
}

/** The place of each text among the distinct `known`, or −1. Files in the same order need no table. */
export function placesIn(known: readonly string[], texts: readonly string[]): Int32Array {
  const places = new Int32Array(texts.length);
  let k = 0;
  while (k < texts.length && texts[k] === known[k]) places[k] = k++;
  if (k === texts.length) return places;
  const [slots, hashes] = [slotsFor(known.length), new Int32Array(known.length)];
  const mask = slots.length - 1;
  for (let place = 0; place < known.length; place++) {
    let slot = (hashes[place] = hashOf(known[place])) & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = place + 1;
  }
  for (; k < texts.length; k++) {
    const hash = hashOf(texts[k]);
    let slot = hash & mask;
    while (slots[slot] !== 0 && (hashes[slots[slot] - 1] !== hash || known[slots[slot] - 1] !== texts[k])) {
      slot = (slot + 1) & mask;
    }
    places[k] = slots[slot] - 1;
  }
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
  return changed && placesIn(plain, plain.toReversed()).every((place, k) => place === plain.length - 1 - k)
    ? plain
    : levels;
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
  const [levels, known]: string[][] = [[], []];
  const places = lists.map((list) => {
    const plain = plainLevels(list);
    return placesIn(known, plain).map((place, k) => {
      if (place >= 0) return place;
      known.push(plain[k]);
      return levels.push(list[k]) - 1;
    });
  });
  return { levels, places };
}
