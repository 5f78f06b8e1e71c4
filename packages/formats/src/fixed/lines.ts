import { InputError } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { BinaryFile } from "../bytes/file.ts";
import { isAscii, joinBytes } from "../bytes/strings.ts";
import { type ReadOptions } from "../columns/source.ts";
import { plainBlocks } from "../records/dataset.ts";
import { MAX_LINE } from "./layout.ts";

const LF = 0x0a;
const CR = 0x0d;
const DOS_END = 0x1a;

/** How a file's bytes become lines. UTF-16 is turned into UTF-8 on the way. */
export interface Form {
  readonly utf16: string | undefined;
  /** The encoding of the lines, if it is known. */
  readonly encoding: string | undefined;
  /** The length of the byte-order mark, if it is still to be passed over. */
  readonly start: number;
}

export function formOf(file: BinaryFile, given: string | undefined): Form {
  const head = Array.from(file.read(0, Math.min(3, file.size)), (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (head === "efbbbf") return { utf16: undefined, encoding: "utf-8", start: 3 };
  let utf16 = /^utf-?16/i.test(given ?? "") ? (/be$/i.test(given ?? "") ? "utf-16be" : "utf-16le") : undefined;
  if (/^(fffe|(?!00)..00)/.test(head)) utf16 = "utf-16le";
  if (/^(feff|00(?!00)..)/.test(head)) utf16 = "utf-16be";
  return { utf16, encoding: utf16 ? "utf-8" : given, start: 0 };
}

/** Takes a line, without its ending, that lies at `start` to `end` of `bytes`. `ascii` is false if it may not be. */
type Visit = (bytes: Uint8Array, start: number, end: number, line: number, ascii: boolean) => void;

/** Visits every line. Lines end in LF, CR LF or CR. */
export function eachLine(file: BinaryFile, form: Form, options: ReadOptions, visit: Visit): void {
  const utf16 = form.utf16 === undefined ? undefined : new TextDecoder(form.utf16);
  let rest: Uint8Array = new Uint8Array(0);
  let line = 1;
  for (const block of plainBlocks(file, form.start, 1, file.size - form.start)) {
    const last = block.done === 1;
    const fresh = utf16 ? new TextEncoder().encode(utf16.decode(block.bytes, { stream: !last })) : block.bytes;
    let bytes: Uint8Array = joinBytes([rest, fresh]);
    if (last && bytes.at(-1) === DOS_END) bytes = bytes.subarray(0, -1);
    const ascii = isAscii(bytes);
    const next = (byte: number, from: number): number => Math.min(bytes.indexOf(byte, from) >>> 0, bytes.length);
    let start = 0;
    for (let lf = -1, cr = -1; start < bytes.length; line++) {
      if (lf < start) lf = next(LF, start);
      if (cr < start) cr = next(CR, start);
      const end = Math.min(lf, cr);
      if (end - start > MAX_LINE) {
        throw new InputError(
          `${file.name}, line ${line} has over ${count(MAX_LINE, "byte")}. End each record with a line break.`,
        );
      }
      // A CR at the end of a block may be half of a CR LF.
      if (!last && end >= bytes.length - 1) break;
      visit(bytes, start, end, line, ascii);
      start = end + (end === cr && lf === cr + 1 ? 2 : 1);
    }
    rest = bytes.subarray(start);
    options.onProgress?.(block.done);
  }
}
