import { InputError } from "@svyineq/core";
import { unpack } from "./archives/unpack.ts";
import { needing } from "./bytes/file.ts";
import { type Input } from "./bytes/input.ts";
import { latin1 } from "./bytes/strings.ts";
import { type DataFile, type ReadOptions } from "./columns/source.ts";
import { withoutTotals } from "./columns/totals.ts";
import { chooseFormat, type Ignored, ignoredBy, refusalOf } from "./formats.ts";

const MAGIC_BYTES = 128;

export interface OpenOptions extends ReadOptions {
  /** Hears of each option that the file's format has no use for. Without it, such an option is refused. */
  readonly onIgnored?: (ignored: Ignored) => void;
}

/** Unpacks an input, finds its format and reads its header. The file that results owns the input's host. */
export async function openInput(stored: Input, member: string | undefined, options: OpenOptions): Promise<DataFile> {
  try {
    const input = await unpack(stored, member);
    const { name, bytes, host } = input;
    const head = latin1(await bytes.peek(MAGIC_BYTES));
    if (head === "") throw new InputError(`${name} is empty. It needs a header and at least one row.`);
    const format = chooseFormat(head, name, options);
    for (const ignored of ignoredBy(format, name, options)) {
      if (!options.onIgnored) throw refusalOf(ignored);
      options.onIgnored(ignored);
    }
    const open = await needing(name, `the reader for ${format.names[0]}`, format.load);
    const file = await open(input, options);
    const read = withoutTotals(async (selection) => {
      const data = await file.read(selection);
      host.expectRows?.(data.rows);
      return data;
    });
    return { ...file, read, close: () => file.close().finally(() => host.close()) };
  } catch (error) {
    stored.host.close();
    throw error;
  }
}
