import { InputError } from "@svyineq/core";
import { utf8 } from "../bytes/strings.ts";

export const MOST_DOCUMENT_BYTES = 4 << 20;

/** By the byte-order mark or the zero half of a first ASCII character, as in YAML 1.2 §5.2. */
function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return utf8(bytes) !== undefined ? "utf-8" : "windows-1252";
}

/** A small text file as editors save it, with "\n" for every line end. */
export function plainText(bytes: Uint8Array, path: string): string {
  const decoder = new TextDecoder(encodingOf(bytes));
  // Outside streaming mode, some versions of Node decode Windows-1252 as Latin-1.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  if (text.includes("\0")) throw new InputError(`${path} is not plain text. Save it as YAML or JSON, in UTF-8.`);
  // Text pasted from a web page has no-break spaces where it was indented.
  return text.replace(/\r\n?/g, "\n").replace(/^[ \u00a0-]+|:\u00a0+/gm, (spaces) => spaces.replaceAll("\u00a0", " "));
}
