import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { InputError } from "@svyineq/core";
import { type ByteStream, gunzipped, openBytes } from "../bytes.ts";
import { chooseFormat, type Ignored, ignoredBy, refusalOf } from "../formats.ts";
import type { DataFile, Opener, ReadOptions } from "../source.ts";
import { onInterrupt } from "./interrupt.ts";

const MAGIC_BYTES = 128;

export interface OpenOptions extends ReadOptions {
  /** Hears of each option that the file's format has no use for. Without it, such an option is refused. */
  readonly onIgnored?: (ignored: Ignored) => void;
}

/** The file's content, decompressed. `inPlace` is true if the path holds those very bytes. */
async function openContent(
  path: string,
  name: string,
): Promise<{ bytes: ByteStream; head: Buffer; regular: boolean; inPlace: boolean }> {
  const { bytes: stored, regular } = openBytes(path, name);
  try {
    const [first, second] = await stored.peek(2);
    const bytes = first === 0x1f && second === 0x8b ? gunzipped(stored, name) : stored;
    return { bytes, head: await bytes.peek(MAGIC_BYTES), regular, inPlace: regular && bytes === stored };
  } catch (error) {
    stored.close();
    throw error;
  }
}

/** Readers of binary formats seek, so a pipe or a gzip file is first copied to a private temporary folder. */
async function openCopy(bytes: ByteStream, open: Opener, name: string, options: ReadOptions): Promise<DataFile> {
  const folder = mkdtempSync(join(tmpdir(), "svyineq-"));
  const remove = (): void => {
    process.off("exit", remove);
    release();
    rmSync(folder, { recursive: true, force: true });
  };
  const release = onInterrupt(remove);
  process.on("exit", remove);
  try {
    const copy = join(folder, basename(name).replace(/\.gz$/i, ""));
    for await (const piece of bytes.pieces()) appendFileSync(copy, piece);
    const file = await open(copy, { ...options, name });
    const { columns, columnar } = file;
    return {
      name,
      columns,
      columnar,
      read: (selection) => file.read(selection),
      close: () => file.close().finally(remove),
    };
  } catch (error) {
    remove();
    throw error;
  }
}

/** Opens a data file in any supported format and reads its header. The path "-" is standard input. */
export async function openDataFile(path: string, options: OpenOptions = {}): Promise<DataFile> {
  const name = options.name ?? (path === "-" ? "standard input" : path);
  const { bytes, head, regular, inPlace } = await openContent(path, name);
  try {
    if (head.length === 0) throw new InputError(`${name} is empty. It needs a header and at least one row.`);
    const format = chooseFormat(head, name, options);
    for (const ignored of ignoredBy(format, name, options)) {
      if (!options.onIgnored) throw refusalOf(ignored);
      options.onIgnored(ignored);
    }
    if (!format.load) {
      const { openText } = await import("../text/text.ts");
      const reopen = regular ? async (): Promise<ByteStream> => (await openContent(path, name)).bytes : undefined;
      return await openText(bytes, reopen, name, options);
    }
    const open = await format.load();
    const file = await (inPlace ? open(path, { ...options, name }) : openCopy(bytes, open, name, options));
    bytes.close();
    return file;
  } catch (error) {
    bytes.close();
    throw error;
  }
}
