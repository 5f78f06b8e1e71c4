import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";

function strictDecoder(encoding: string): TextDecoder | undefined {
  try {
    return new TextDecoder(encoding.replace(/^latin-/i, "latin"), { fatal: true });
  } catch {
    return undefined;
  }
}

/** Streaming avoids a shortcut in some versions of Node that reads Windows-1252 as Latin-1, and so loses "€". */
function decodeWith(decoder: TextDecoder, bytes: Buffer): string {
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Decodes a file's raw texts: as --encoding says, else as the file says, else as UTF-8 or failing that Windows-1252. */
export class Decoder {
  readonly notes = new Set<string>();
  readonly #name: string;
  /** Undefined where UTF-8 is tried first. Files that declare it often hold older text, never converted. */
  readonly #encoding: string | undefined;
  #decoder: TextDecoder | undefined;

  constructor(name: string, declared: string | undefined, given: string | undefined) {
    this.#name = name;
    this.#encoding = given ?? (/^(utf-?8|(us-)?ascii)$/i.test(declared ?? "") ? undefined : declared);
    this.#decoder = strictDecoder(this.#encoding ?? "windows-1252");
    if (given !== undefined && this.#decoder === undefined) {
      throw new InputError(`--encoding ${quote(given)} is unknown. Try utf-8, windows-1252 or iso-8859-2.`);
    }
  }

  /** A column's name. One that cannot be decoded must not stop the others from being read. */
  name(raw: string): string {
    return this.#attempt(raw) ?? raw;
  }

  /** A value or label of `column`. */
  text(raw: string, column: string): string {
    const text = this.#attempt(raw);
    if (text !== undefined) return text;
    throw new InputError(
      `${this.#name}, column ${quote(column)}: ${quote(raw)} cannot be read as ${quote(this.#encoding ?? "")}. ` +
        "Give the text's encoding with --encoding.",
    );
  }

  #attempt(raw: string): string | undefined {
    if (!/[\x80-\xff]/.test(raw)) return raw;
    const bytes = Buffer.from(raw, "latin1");
    if (this.#encoding === undefined) {
      if (isUtf8(bytes)) return bytes.toString("utf8");
      this.notes.add(
        `${this.#name}: text that is not UTF-8 was read as Windows-1252. If it looks wrong, give --encoding.`,
      );
    }
    try {
      return this.#decoder && decodeWith(this.#decoder, bytes);
    } catch {
      this.#decoder = strictDecoder(this.#encoding ?? "windows-1252");
      return undefined;
    }
  }
}
