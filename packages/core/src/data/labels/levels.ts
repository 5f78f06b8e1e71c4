// Finding one list of levels among another's.
import type { Labels } from "../../contracts/columns.ts";
import { quote } from "../../contracts/wording.ts";
import { TextIndex } from "./text-index.ts";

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
