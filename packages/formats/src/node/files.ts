// Paths, pipes and standard input as bytes.
import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import { type ByteSource } from "../bytes/input.ts";
import { MOST_DOCUMENT_BYTES } from "../documents/text.ts";
import { documentOf, type UserDocument } from "../documents/yaml.ts";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file. Check the path",
  EACCES: "permission is denied",
  EISDIR: "it is a folder. Give the path of a file in it",
};

export interface OpenFile extends ByteSource {
  /** False for what can be read only once and in order, such as a pipe. */
  readonly regular: boolean;
  close(): void;
}

export function openFile(path: string, name: string): OpenFile {
  const attempt = (action: () => number): number => {
    try {
      return action();
    } catch (error) {
      throw new InputError(`Cannot read ${name}: ${REASONS[(error as { code: string }).code] ?? messageOf(error)}.`);
    }
  };
  let descriptor = attempt(() => openSync(path, "r"));
  const stats = fstatSync(descriptor);
  const regular = stats.isFile();
  return {
    regular,
    descriptor,
    size: regular ? stats.size : Infinity,
    read: (into, position) => attempt(() => readSync(descriptor, into, 0, into.length, regular ? position : null)),
    close() {
      if (descriptor >= 0) closeSync(descriptor);
      descriptor = -1;
    },
  };
}

/** Splits "delivery.zip/persons.csv" into the file on disk and the path within it. Any other path stays whole. */
export function storedFile(path: string): { path: string; member?: string } {
  for (let stored = path; stored !== dirname(stored); stored = dirname(stored)) {
    try {
      if (stored === path || !statSync(stored).isFile()) return statSync(stored) && { path };
      return { path: stored, member: relative(stored, path).replaceAll(sep, "/") };
    } catch {
      // Nothing has this path, so its parent may be an archive.
    }
  }
  return { path };
}

/** A YAML or JSON file. `name` is what messages call it. */
export function readDocument(path: string, name = path): UserDocument {
  const file = openFile(path, path);
  try {
    const bytes = new Uint8Array(Math.min(file.size, MOST_DOCUMENT_BYTES));
    let filled = 0;
    for (let got = 1; got > 0; filled += got) got = file.read(bytes.subarray(filled), filled);
    return documentOf(bytes.subarray(0, filled), name);
  } finally {
    file.close();
  }
}
