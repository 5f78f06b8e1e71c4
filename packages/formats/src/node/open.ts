import { unpack } from "../archives/unpack.ts";
import { type Host, type Input, inputFrom, streamFrom } from "../bytes/input.ts";
import { streamOf } from "../bytes/stream.ts";
import { type DataFile } from "../columns/source.ts";
import { type OpenOptions, openInput } from "../open.ts";
import { openFile, storedFile } from "./files.ts";
import { inflate, parquetWasm, pause, temporaryStore } from "./host.ts";
import { ThreadPool } from "./pool.ts";
import type { Resources } from "./resources.ts";

/** Beyond this, the thread that reads and gathers cannot keep up. */
const MOST_PARSERS = 3;

/** Opens a data file in any supported format and reads its header. The path "-" is standard input. */
export function openDataFile(path: string, options: OpenOptions = {}): Promise<DataFile> {
  return openWith(path, options);
}

/** Unless resources are `lent`, the file has threads of its own, and its columns are ordinary arrays. */
export async function openWith(path: string, options: OpenOptions, lent?: Resources): Promise<DataFile> {
  const held: { close(): void }[] = [];
  const hold = <T extends { close(): void }>(resource: T): T => (held.push(resource), resource);
  const pool = lent?.pool ?? hold(new ThreadPool(options.threads));
  lent?.expectFile(path);

  function inputAt(given: string, name: string): [input: Input, member: string | undefined] {
    if (given === "-") {
      hold({ close: () => void process.stdin.destroy() });
      return [
        {
          name,
          host,
          bytes: streamOf(
            () => process.stdin,
            () => 0,
          ),
        },
        undefined,
      ];
    }
    const { path: stored, member } = storedFile(given);
    const file = hold(openFile(stored, name));
    // The member's name is added again once it is found.
    const own = member && name.replaceAll("\\", "/").endsWith(`/${member}`) ? name.slice(0, -member.length - 1) : name;
    return [file.regular ? inputFrom(file, own, host) : { name, host, bytes: streamFrom(file) }, member];
  }

  const host: Host = {
    inflate,
    pause,
    startParsers: (plan) => pool.serve("parse", plan, MOST_PARSERS),
    startReader: ({ name, source: { descriptor, size }, options: own }) =>
      descriptor === undefined ? undefined : pool.serve("readAhead", { name, descriptor, size, options: own }, 1)[0],
    memory: lent?.memory,
    expectRows: (rows, bytes) => lent?.expectRows(rows, bytes),
    parquetWasm,
    store: () => hold(temporaryStore()),
    layout: (layout) => unpack(...inputAt(layout, layout)),
    close() {
      for (const resource of held.splice(0)) resource.close();
    },
  };
  return openInput(...inputAt(path, options.name ?? (path === "-" ? "standard input" : path)), options);
}
