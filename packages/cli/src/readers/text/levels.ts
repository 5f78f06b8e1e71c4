import type { Labels } from "@svyineq/core";
import { isMissingText } from "./missing.ts";

const UNSEEN = -2;

/** One label column. Threads have their own codes; these become levels in the order of the file's rows. */
export class LabelColumn {
  /** True if the text NA, which could be a category, was read as missing. */
  sawNa = false;
  #codes = new Int32Array(0);
  readonly #levels = new Map<string, number>();
  readonly #translations = new Map<readonly string[], number[]>();
  readonly #decode: (raw: string, row: number) => string;
  readonly #na: readonly string[] | undefined;

  constructor(decode: (raw: string, row: number) => string, na: readonly string[] | undefined) {
    this.#decode = decode;
    this.#na = na;
  }

  reserve(capacity: number, rows: number): void {
    const codes = new Int32Array(capacity);
    codes.set(this.#codes.subarray(0, rows));
    this.#codes = codes;
  }

  /** Stores, from row `offset` on, codes that index a thread's `entries`. */
  add(local: Int32Array, entries: readonly string[], offset: number): void {
    const translation = this.#translations.get(entries) ?? [];
    this.#translations.set(entries, translation);
    while (translation.length < entries.length) translation.push(UNSEEN);
    const codes = this.#codes;
    for (let row = 0; row < local.length; row++) {
      const code = local[row];
      if (translation[code] === UNSEEN) translation[code] = this.#levelOf(this.#decode(entries[code], offset + row));
      codes[offset + row] = translation[code];
    }
  }

  finish(rows: number): Labels {
    return { codes: this.#codes.subarray(0, rows), levels: [...this.#levels.keys()] };
  }

  #levelOf(text: string): number {
    this.sawNa ||= text === "NA";
    if (isMissingText(text, this.#na)) return -1;
    const known = this.#levels.get(text);
    if (known !== undefined) return known;
    this.#levels.set(text, this.#levels.size);
    return this.#levels.size - 1;
  }
}
