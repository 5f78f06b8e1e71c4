import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "@svyineq/core";
import { count, messageOf } from "@svyineq/core/internal";

/** How much of a file is held at a time. */
export const BLOCK_BYTES = 1 << 20;

/** Random access to a file. Every read is checked against the file's size before anything is allocated. */
export class BinaryFile {
  readonly name: string;
  readonly size: number;
  readonly #format: string;
  #descriptor: number | undefined;

  /** `format` completes "is not a valid … file". */
  constructor(path: string, name: string, format: string) {
    this.name = name;
    this.#format = format;
    this.#descriptor = this.#attempt(() => openSync(path, "r"));
    this.size = fstatSync(this.#descriptor).size;
  }

  /** Refuses a file that ends before byte `end`. */
  require(end: number): void {
    if (end <= this.size) return;
    throw this.corrupt(`it ends after ${count(this.size, "byte")}, before the end of what it declares`);
  }

  read(position: number, length: number): Buffer {
    if (position < 0 || length < 0 || length >= 2 ** 31) throw this.corrupt("it declares an impossible size");
    this.require(position + length);
    const descriptor = this.#descriptor;
    if (descriptor === undefined) throw new Error(`${this.name} was read after it was closed.`);
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length; ) {
      const got = this.#attempt(() => readSync(descriptor, bytes, done, length - done, position + done));
      if (got === 0) throw this.corrupt("it became shorter while it was being read");
      done += got;
    }
    return bytes;
  }

  corrupt(detail: string): InputError {
    return new InputError(
      `${this.name} is truncated, corrupt or not a valid ${this.#format} file: ${detail}. Copy or export it again.`,
    );
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #attempt(call: () => number): number {
    try {
      return call();
    } catch (error) {
      throw new InputError(`Cannot read ${this.name}: ${messageOf(error)}`);
    }
  }
}
