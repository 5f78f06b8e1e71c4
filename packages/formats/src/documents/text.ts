import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";

const MOST_MEGABYTES = 4;

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file. Check the path",
  EACCES: "permission is denied",
  EISDIR: "it is a folder. Give the path of a YAML or JSON file",
};

/** Reads no more than the limit, also from a pipe, whose size is unknown. */
function readBytes(path: string): Buffer {
  const bytes = Buffer.allocUnsafe(MOST_MEGABYTES * 2 ** 20);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let filled = 0; filled < bytes.length; ) {
      const length = readSync(descriptor, bytes, filled, bytes.length - filled, null);
      if (length === 0) return bytes.subarray(0, filled);
      filled += length;
    }
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${REASONS[(error as { code: string }).code] ?? messageOf(error)}.`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  throw new InputError(`${path} has over ${MOST_MEGABYTES} MB. Check that it is the YAML or JSON file, not the data.`);
}

/** By the byte-order mark or the zero half of a first ASCII character, as in YAML 1.2 §5.2. */
function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** A small text file as editors save it, with "\n" for every line end. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  const decoder = new TextDecoder(encodingOf(bytes));
  // Outside streaming mode, some versions of Node decode Windows-1252 as Latin-1.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  if (text.includes("\0")) throw new InputError(`${path} is not plain text. Save it as YAML or JSON, in UTF-8.`);
  // Text pasted from a web page has no-break spaces where it was indented.
  return text.replace(/\r\n?/g, "\n").replace(/^[ \u00a0-]+|:\u00a0+/gm, (spaces) => spaces.replaceAll("\u00a0", " "));
}
