// The grammar of one field: RFC 4180, with any line ending, and spaces allowed around the quotes.
import { fromLatin1, latin1 } from "../bytes/strings.ts";

export const [LF, CR, QUOTE] = [10, 13, 34];
const [TAB, END_OF_FILE_MARK, SPACE] = [9, 26, 32];

/** What `FieldScanner.scan` gives in place of a position. */
export const [OPEN_QUOTE, TEXT_AFTER_QUOTE] = [-1, -2];

/** The position after the line ending at `position`. */
export function nextLine(bytes: Uint8Array, position: number): number {
  return bytes[position] === CR && position + 1 < bytes.length && bytes[position + 1] === LF
    ? position + 2
    : position + 1;
}

/** The length up to the last whole line ending. A final CR may be half of one. */
export function wholeLines(bytes: Uint8Array): number {
  const lastLf = bytes.lastIndexOf(LF);
  return lastLf + 1 + (bytes.subarray(lastLf + 1, -1).lastIndexOf(CR) + 1);
}

/** Finds fields in bytes that end with a line ending, which stops every loop outside quotes. */
export class FieldScanner {
  /** The last field's content, without its quotes and leading spaces. */
  from = 0;
  to = 0;
  /** True if that content holds doubled quotes. */
  escaped = false;
  /** Line endings met inside quotes. The caller resets it. */
  innerLines = 0;
  readonly #delimiter: number;

  constructor(delimiter: number) {
    this.#delimiter = delimiter;
  }

  /** The position of the delimiter or line ending after the field at `start`. */
  scan(bytes: Uint8Array, start: number): number {
    const delimiter = this.#delimiter;
    let p = start;
    if (delimiter !== SPACE) while (bytes[p] === SPACE) p++;
    this.escaped = false;
    if (bytes[p] !== QUOTE) {
      this.from = p;
      for (let b = bytes[p]; b !== delimiter && b !== LF && b !== CR; ) b = bytes[++p];
      this.to = p;
      return p;
    }
    this.from = ++p;
    for (; ; p++) {
      if (p >= bytes.length) return OPEN_QUOTE;
      const b = bytes[p];
      if (b > QUOTE) continue;
      if (b === QUOTE) {
        if (bytes[p + 1] !== QUOTE) break;
        this.escaped = true;
        p++;
      } else if (b === CR || (b === LF && bytes[p - 1] !== CR)) this.innerLines++;
    }
    this.to = p++;
    if (delimiter !== SPACE) while (bytes[p] === SPACE) p++;
    return bytes[p] === delimiter || bytes[p] === LF || bytes[p] === CR ? p : TEXT_AFTER_QUOTE;
  }

  /** The last field's content, with doubled quotes made single. */
  content(bytes: Uint8Array): Uint8Array {
    if (!this.escaped) return bytes.subarray(this.from, this.to);
    return fromLatin1(latin1(bytes, this.from, this.to).replaceAll('""', '"'));
  }

  /** The position of the line ending if the line at `start` has only empty fields, and otherwise -1. */
  blankLine(bytes: Uint8Array, start: number): number {
    for (let p = start; ; p++) {
      const b = bytes[p];
      if (b === LF || b === CR) return p;
      if (b === QUOTE && bytes[p + 1] === QUOTE && bytes[p + 2] !== QUOTE) p++;
      else if (b !== this.#delimiter && b !== SPACE && b !== TAB && b !== END_OF_FILE_MARK) return -1;
    }
  }
}
