// The values of R's vectors.

import { Cursor, viewOf } from "../bytes/cursor.ts";
import { Decoder } from "../bytes/decoder.ts";
import { BinaryFile } from "../bytes/file.ts";
import { checkExpansion } from "../bytes/limits.ts";
import { Distinct } from "../columns/labels.ts";
import { plainBlocks } from "../records/dataset.ts";
import { INTEGER, LOGICAL, REAL, type RObject, STRINGS } from "./serialized.ts";

const NA_INTEGER = -(2 ** 31);
const [LATIN1, UTF8] = [1 << 14, 1 << 15];

/** Strings as codes, -1 for NA. */
interface Strings {
  readonly codes: Int32Array;
  readonly texts: readonly string[];
}

/** What R's own ALTREP wrappers hold, with the wrapper's attributes. */
export function unwrapped(vector: RObject): RObject {
  const inner = vector.altrep?.startsWith("wrap_") ? vector.items[0].items.at(0) : undefined;
  return inner ? { ...unwrapped(inner), attributes: vector.attributes } : vector;
}

export const holdsNumbers = ({ type, altrep }: RObject): boolean =>
  [LOGICAL, INTEGER, REAL].includes(type) || altrep === "compact_intseq" || altrep === "compact_realseq";
export const holdsStrings = ({ type, altrep }: RObject): boolean => type === STRINGS || altrep === "deferred_string";

export class Vectors {
  readonly #file: BinaryFile;
  readonly #little: boolean;
  /** For strings in the writer's own encoding, in Latin-1 and in UTF-8. */
  readonly #decoders: readonly Decoder[];

  constructor(file: BinaryFile, little: boolean, native: Decoder) {
    this.#file = file;
    this.#little = little;
    this.#decoders = [
      native,
      new Decoder(file.name, "windows-1252", undefined),
      new Decoder(file.name, "utf-8", undefined, native.notes),
    ];
  }

  /** NaN for NA. Anything but a vector of numbers has none. */
  numbers(given: RObject | undefined): Float64Array {
    const vector = given && unwrapped(given);
    if (!vector || !holdsNumbers(vector)) return new Float64Array(0);
    const [file, little, { length, start, type }] = [this.#file, this.#little, vector];
    if (vector.altrep) {
      const [n, first, step] = this.numbers(vector.items[0]);
      checkExpansion(file.name, file.size, n);
      return new Float64Array(n).map((_, i) => first + i * step);
    }
    const values = new Float64Array(length);
    const width = type === REAL ? 8 : 4;
    let row = 0;
    for (const { bytes } of plainBlocks(file, start, width, length)) {
      const view = viewOf(bytes);
      for (let at = 0; at < bytes.length; at += width) {
        const x = width === 8 ? view.getFloat64(at, little) : view.getInt32(at, little);
        values[row++] = width === 4 && x === NA_INTEGER ? Number.NaN : x;
      }
    }
    return values;
  }

  /** The class integer64 keeps its bits in doubles. As text, an identifier keeps every digit. */
  integers64({ start, length }: RObject, column: string): Strings {
    const cursor = new Cursor(this.#file, start);
    return this.#coded(length, column, () => {
      const value = viewOf(cursor.bytes(8)).getBigInt64(0, this.#little);
      return value === -(2n ** 63n) ? undefined : `0${value}`;
    });
  }

  strings(given: RObject | undefined, column: string): Strings {
    const vector = given && unwrapped(given);
    if (vector?.altrep === "deferred_string") {
      // R turns these numbers into text when they are first used, to 15 digits.
      const values = this.numbers(vector.items[0].items.at(0));
      const textAt = (row: number): string | undefined =>
        Number.isNaN(values[row]) ? undefined : `0${Number(values[row].toPrecision(15))}`;
      return this.#coded(values.length, column, textAt);
    }
    const cursor = new Cursor(this.#file, vector?.start, this.#little);
    return this.#coded(vector?.type === STRINGS ? vector.length : 0, column, () => {
      const [flags, length] = [cursor.int32(), cursor.int32()];
      return length < 0 ? undefined : `${flags & LATIN1 ? 1 : flags & UTF8 ? 2 : 0}${cursor.text(length)}`;
    });
  }

  /** Each string of a short vector, "" for NA. */
  list(vector: RObject | undefined, column: string): string[] {
    const { codes, texts } = this.strings(vector, column);
    return Array.from(codes, (code) => texts[code] ?? "");
  }

  /** `keyAt` gives, in order, each raw text after the number of its decoder. */
  #coded(length: number, column: string, keyAt: (row: number) => string | undefined): Strings {
    const distinct = new Distinct<string>(this.#file.name, column);
    const codes = new Int32Array(length).map((_, row) => {
      const key = keyAt(row);
      return key === undefined ? -1 : distinct.codeOf(key);
    });
    return {
      codes,
      texts: distinct.keys.map((key) => this.#decoders[Number(key[0])].texts([key.slice(1)], column)[0]),
    };
  }
}
