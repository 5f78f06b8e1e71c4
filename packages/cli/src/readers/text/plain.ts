// The hot loop: a record's plain fields, which are unquoted labels and numbers like 12.5. It touches only typed arrays,
// so V8 compiles it early and keeps the code. Bytes and kinds are literals: a bundler would make constants variables.

/** The powers of ten that a double holds exactly. */
export const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** What to do with a field. One that is both a number and a label is never plain. */
export const KIND = { skip: 0, label: 1, number: 2, packed: 3, both: 4 } as const;

/** Where each field's state begins is 8 × its position. These are the places within it. */
export const STATE = {
  kind: 0,
  /** Where its column begins in `numbers` or, for a label or packed one, in `wholes`. */
  start: 1,
  /** A number's decimal mark, or -1 until it is known. */
  mark: 2,
  /** The decimals of a packed column's whole numbers. */
  decimals: 3,
} as const;
export const STATE_SIZE = 8;

/** Each call deals with one field that the loop cannot. */
export interface Fallback {
  codeOf(field: number, from: number, to: number): number;
  /** Stores a field of any form and gives the position after it, or -1. */
  anyField(field: number, from: number, row: number): number;
  /** The record ends, or goes on, at `end`, after the wrong number of fields. Gives -1. */
  ragged(fields: number, end: number): number;
}

/** Stores the record at `p` and gives the position of its line ending, or -1. */
export function storeRecord(
  text: Buffer,
  p: number,
  row: number,
  delimiter: number,
  fieldBytes: number,
  state: Int32Array,
  numbers: Float64Array,
  wholes: Int32Array,
  fallback: Fallback,
): number {
  const powers = POWERS;
  for (let at = 0; ; p++) {
    const from = p;
    const kind = state[at];
    let b = text[p];
    let plain = false;
    if (kind < 2) {
      if (b !== 0x22 && b !== 0x20) {
        // The last 8 bytes after a leading 1, which for a short label is the whole of it.
        let low = 1;
        let high = 0;
        for (; b !== delimiter && (b > 0x0d || (b !== 0x0a && b !== 0x0d)); b = text[++p]) {
          high = (high << 8) | (low >>> 24);
          low = (low << 8) | b;
        }
        plain = p - from <= fieldBytes;
        if (kind === 1 && plain) {
          // Files are often sorted by their design, so places 4 to 6 keep the last short label and its code.
          if (low !== state[at + 4] || high !== state[at + 5] || p - from > 7) {
            state[at + 4] = p - from > 7 ? 0 : low;
            state[at + 5] = p - from > 7 ? 0 : high;
            state[at + 6] = fallback.codeOf(at >> 3, from, p);
          }
          wholes[state[at + 1] + row] = state[at + 6];
        }
      }
    } else if (kind < 4 && (b - 0x30) >>> 0 < 10) {
      let digits = b - 0x30;
      for (b = text[++p]; (b - 0x30) >>> 0 < 10; b = text[++p]) digits = digits * 10 + (b - 0x30);
      let decimals = 0;
      if (b === state[at + 2] && b !== delimiter && (text[p + 1] - 0x30) >>> 0 < 10) {
        const mark = p;
        for (b = text[++p]; (b - 0x30) >>> 0 < 10; b = text[++p]) digits = digits * 10 + (b - 0x30);
        decimals = p - mark - 1;
      }
      plain = (b === delimiter || b === 0x0a || b === 0x0d) && p - from < 17 && digits <= 9007199254740991;
      if (plain && kind === 2) numbers[state[at + 1] + row] = digits / powers[decimals];
      else if (plain) {
        const spare = state[at + 3] - decimals;
        const whole = spare < 0 ? 0x8000_0000 : digits * powers[spare];
        plain = whole < 0x8000_0000;
        wholes[state[at + 1] + row] = whole;
      }
    }
    if (!plain) {
      p = fallback.anyField(at >> 3, from, row);
      if (p < 0) return -1;
      b = text[p];
    }
    at += 8;
    if (b !== delimiter) return at === state.length ? p : fallback.ragged(at >> 3, p);
    if (at === state.length) return fallback.ragged(at >> 3, p);
  }
}
