import { BinaryFile } from "./file.ts";
import { latin1 } from "./strings.ts";

const WINDOW_BYTES = 1 << 16;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** An unsigned integer of up to 8 bytes. Past 2^53 it is rounded, and so still larger than any file. */
export function unsigned(bytes: Uint8Array, at: number, width: number, little: boolean): number {
  let value = 0;
  for (let i = 0; i < width; i++) value = value * 256 + bytes[at + (little ? width - 1 - i : i)];
  return value;
}

/** A field's bytes, one to a character and not yet decoded: up to the first NUL, without trailing blanks. */
export function rawText(bytes: Uint8Array, at = 0, width = bytes.length - at): string {
  let end = at;
  while (end < at + width && bytes[end] !== 0) end++;
  while (end > at && bytes[end - 1] === 0x20) end--;
  return latin1(bytes, at, end);
}

/** Reads a file's fields in order, from `position` to `end`. */
export class Cursor {
  readonly file: BinaryFile;
  position: number;
  little: boolean;
  readonly #end: number;
  #window: Uint8Array = new Uint8Array(0);
  #windowStart = 0;

  constructor(file: BinaryFile, position = 0, little = true, end = file.size) {
    this.file = file;
    this.position = position;
    this.little = little;
    this.#end = end;
  }

  get atEnd(): boolean {
    return this.position >= this.#end;
  }

  skip(length: number): void {
    this.file.require(this.position + length);
    if (this.position + length > this.#end) throw this.file.corrupt(`the record at byte ${this.position} is cut short`);
    this.position += length;
  }

  /** A cursor over the next `length` bytes, which this one passes over. */
  section(length: number): Cursor {
    const start = this.position;
    this.skip(length);
    return new Cursor(this.file, start, this.little, this.position);
  }

  bytes(length: number): Uint8Array {
    const start = this.position;
    this.skip(length);
    if (start < this.#windowStart || this.position > this.#windowStart + this.#window.length) {
      this.#window = this.file.read(start, Math.max(length, Math.min(WINDOW_BYTES, this.#end - start)));
      this.#windowStart = start;
    }
    return this.#window.subarray(start - this.#windowStart, this.position - this.#windowStart);
  }

  rest(): Uint8Array {
    return this.bytes(this.#end - this.position);
  }

  text(width: number): string {
    return rawText(this.bytes(width));
  }

  uint(width: number): number {
    return unsigned(this.bytes(width), 0, width, this.little);
  }

  int32(): number {
    return this.uint(4) | 0;
  }

  float64(): number {
    return viewOf(this.bytes(8)).getFloat64(0, this.little);
  }

  /** Passes over `marker` if it comes next. */
  accept(marker: string): boolean {
    if (this.position + marker.length > this.#end) return false;
    if (latin1(this.bytes(marker.length)) === marker) return true;
    this.position -= marker.length;
    return false;
  }

  expect(marker: string): void {
    this.file.require(this.position + marker.length);
    if (!this.accept(marker)) throw this.file.corrupt(`${marker.trim()} is missing at byte ${this.position}`);
  }
}
