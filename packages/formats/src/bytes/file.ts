import { InputError } from "@svyineq/core";
import { count, messageOf } from "@svyineq/core/internal";
import { type ByteSource, type Host, type Input } from "./input.ts";

/** How much of a file is held at a time. */
export const BLOCK_BYTES = 1 << 20;

const OUT_OF_MEMORY = /allocation failed|out of memory|could not allocate|cannot allocate/i;

/** Loads a library on which only some files depend. */
export async function needing<T>(name: string, what: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    const reason = messageOf(error).split("\n")[0];
    throw new InputError(
      `Reading ${name} needs ${what}, which could not be loaded (${reason}). Install svyineq again, with its dependencies.`,
    );
  }
}

/** Random access to a file. Every read is checked against the file's size before anything is allocated. */
export class BinaryFile {
  readonly name: string;
  readonly host: Host;
  readonly source: ByteSource;
  readonly size: number;
  readonly #format: string;

  /** `format` completes "is not a valid … file". */
  constructor({ name, host }: Pick<Input, "name" | "host">, source: ByteSource, format: string) {
    this.name = name;
    this.host = host;
    this.source = source;
    this.size = source.size;
    this.#format = format;
  }

  /** Refuses a file that ends before byte `end`. */
  require(end: number): void {
    if (end <= this.size) return;
    throw this.corrupt(`it ends after ${count(this.size, "byte")}, before the end of what it declares`);
  }

  /** Reads into the start of `spare`, if one is given. */
  read(position: number, length: number, spare?: Uint8Array): Uint8Array {
    if (position < 0 || length < 0 || length >= 2 ** 31) throw this.corrupt("it declares an impossible size");
    this.require(position + length);
    const bytes = spare?.subarray(0, length) ?? new Uint8Array(length);
    for (let done = 0; done < length; ) {
      const got = this.source.read(bytes.subarray(done), position + done);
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

  /** For a file that may well be sound. `feature` follows its name: "is encrypted". */
  unsupported(feature: string, remedy: string): InputError {
    return new InputError(`${this.name} ${feature}, which svyineq cannot read. ${remedy}.`);
  }

  /** Runs a step of a library's decoder, which fails for want of memory or else on a damaged file. */
  async decoding<T>(step: () => T | Promise<T>): Promise<T> {
    try {
      return await step();
    } catch (error) {
      if (error instanceof InputError) throw error;
      const reason = messageOf(error)
        .replace(/\.$/, "")
        .replace(/[^ -~]/g, "?")
        .slice(0, 200);
      if (!OUT_OF_MEMORY.test(reason)) throw this.corrupt(reason);
      throw new InputError(
        `There is not enough memory to read ${this.name} (${reason}). Raise any limit, such as that of ulimit -v.`,
      );
    }
  }
}
