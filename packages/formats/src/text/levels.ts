import type { Labels } from "@svyineq/core";
import { TextIndex } from "@svyineq/core/internal";
import { isMissingText } from "../columns/missing.ts";

const UNSEEN = -2;

/** Translates codes from row `from` on, and gives the first row that cannot be translated yet. */
function translate(local: Int32Array, translation: Int32Array, out: Int32Array, from: number): number {
  for (let row = from; row < local.length; row++) {
    const code = translation[local[row]];
    if (code === UNSEEN) return row;
    out[row] = code;
  }
  return local.length;
}

/** One label column. Threads have their own codes; these become levels in the order of the file's rows. */
export class LabelColumn {
  /** True if the text NA, which could be a category, was read as missing. */
  sawNa = false;
  codes: Int32Array = new Int32Array(0);
  readonly #levels = new TextIndex();
  readonly #translations = new Map<readonly string[], Int32Array>();
  readonly #decode: (raw: string, row: number) => string;
  readonly #na: readonly string[] | undefined;

  constructor(decode: (raw: string, row: number) => string, na: readonly string[] | undefined) {
    this.#decode = decode;
    this.#na = na;
  }

  /** Stores, from row `offset` on, codes that index a thread's `entries`. */
  add(local: Int32Array, entries: readonly string[], offset: number): void {
    let translation = this.#translations.get(entries) ?? new Int32Array(0);
    if (translation.length < entries.length) {
      const known = translation;
      translation = new Int32Array(2 * entries.length).fill(UNSEEN);
      translation.set(known);
      this.#translations.set(entries, translation);
    }
    const out = this.codes.subarray(offset);
    for (let row = translate(local, translation, out, 0); row < local.length; ) {
      translation[local[row]] = this.#levelOf(this.#decode(entries[local[row]], offset + row));
      row = translate(local, translation, out, row);
    }
  }

  get size(): number {
    return this.#levels.texts.length;
  }

  finish(rows: number): Labels {
    return { codes: this.codes.subarray(0, rows), levels: this.#levels.texts };
  }

  #levelOf(text: string): number {
    this.sawNa ||= text === "NA";
    return isMissingText(text, this.#na) ? -1 : this.#levels.add(text);
  }
}
