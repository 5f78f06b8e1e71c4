import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { type StrictDecoder, strictDecoder } from "./encodings.ts";
import { fromLatin1, utf8 } from "./strings.ts";

const HIGH = /[\x80-\xff]/;
/** The first bytes of a UTF-8 character whose others are missing. */
const CUT_UTF8 = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

const uncut = (raw: string): string | undefined => utf8(fromLatin1(raw.replace(CUT_UTF8, "")));

/** Decodes a file's raw texts: as --encoding says, else as the file says, else as UTF-8 or failing that Windows-1252. */
export class Decoder {
  readonly notes: Set<string>;
  readonly #name: string;
  /** Undefined where UTF-8 is tried first. Files that declare it often hold older text, never converted. */
  readonly #encoding: string | undefined;
  readonly #declaresUtf8: boolean;
  #decoder: StrictDecoder | undefined;

  constructor(name: string, declared: string | undefined, given: string | undefined, notes = new Set<string>()) {
    this.notes = notes;
    this.#name = name;
    this.#declaresUtf8 = /^utf-?8$/i.test(declared ?? "");
    this.#encoding = given ?? (this.#declaresUtf8 || /^(us-)?ascii$/i.test(declared ?? "") ? undefined : declared);
    this.#decoder = strictDecoder(this.#encoding ?? "windows-1252");
    if (given !== undefined && this.#decoder === undefined) {
      throw new InputError(`--encoding ${quote(given)} is unknown. Try utf-8, windows-1252 or iso-8859-2.`);
    }
  }

  /** A column's name or variable label. One that cannot be decoded must not stop the others from being read. */
  name(raw: string): string {
    return this.#attempt(raw, false) ?? raw;
  }

  /**
   * Values or labels of `column`, trimmed. Writers cut a text to the `width` of its field even within a character,
   * whose first bytes are then left out, unless the column's other texts show that it is not UTF-8 at all.
   */
  texts(raws: readonly string[], column: string, width = Infinity): string[] {
    const high = this.#encoding === undefined ? raws.filter((raw) => HIGH.test(raw)).map(uncut) : [];
    const sound = !high.includes(undefined);
    const proven = sound && high.some((text) => /[^ -~]/.test(text as string));
    const trusted = this.#encoding !== undefined || (sound && this.#declaresUtf8);
    return raws.map((raw) => {
      const mayBeCut = (proven && this.#declaresUtf8) || ((proven || trusted) && raw.length >= width);
      const text = this.#attempt(raw, mayBeCut, column);
      if (text !== undefined) return text.trim();
      throw new InputError(
        `${this.#name}, column ${quote(column)}: ${quote(raw)} cannot be read as ${quote(this.#encoding ?? "")}. ` +
          "Give the text's encoding with --encoding.",
      );
    });
  }

  #attempt(raw: string, mayBeCut: boolean, column = ""): string | undefined {
    if (!HIGH.test(raw)) return raw;
    const cutNote = `${this.#name}, column ${quote(column)}: a text ends within a character, which was left out.`;
    const bytes = fromLatin1(raw);
    if (this.#encoding === undefined) {
      const whole = utf8(bytes);
      if (whole !== undefined) return whole;
      const legacy = `${this.#name}: text that is not UTF-8 was read as Windows-1252. If it looks wrong, give --encoding.`;
      this.notes.add(mayBeCut ? cutNote : legacy);
      if (mayBeCut) return uncut(raw);
    }
    let text: string | undefined;
    try {
      // Streaming also avoids a shortcut in some versions of Node that reads Windows-1252 as Latin-1, and so loses "€".
      text = this.#decoder?.decode(bytes, { stream: true });
      this.#decoder?.decode();
      return text;
    } catch {
      this.#decoder = strictDecoder(this.#encoding ?? "windows-1252");
      if (!mayBeCut || text === undefined) return undefined;
      this.notes.add(cutNote);
      return text;
    }
  }
}
