// The readers for any JavaScript runtime: bytes in, columns out. "./node" opens paths.

import { type ByteSource, type Host, inputFrom, type Store } from "./bytes/input.ts";
import { ByteStream, webStream } from "./bytes/stream.ts";
import { type DataFile } from "./columns/source.ts";
import { type OpenOptions, openInput } from "./open.ts";

export type { ColumnAbout, ColumnSelection, DataFile, LoadedColumns, ReadOptions } from "./columns/source.ts";
export { documentOf, documentText, type UserDocument } from "./documents/yaml.ts";
export type { OpenOptions } from "./open.ts";
export type { FileTable } from "./session/file-table.ts";
export { type FirstLook, firstLook } from "./session/first-look.ts";
export { listColumns } from "./session/listing.ts";
export { splitCodes } from "./session/missing-codes.ts";
export { readyMadeDocument } from "./session/ready-made.ts";
export { type DesignSource, type Given, type OpenSample, Session } from "./session/session.ts";

export interface BytesOptions extends Omit<OpenOptions, "name" | "layout" | "threads"> {
  /** What messages call the data. Its extension counts where the first bytes do not show the format. */
  readonly name: string;
  /** The path of a file within a zip archive. */
  readonly member?: string;
  /** A fixed-width file's layout. */
  readonly layout?: { readonly name: string; readonly bytes: Uint8Array };
}

// Only workers have it.
declare const FileReaderSync: (new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer }) | undefined;

/** Pieces of any sizes, end to end. */
function memoryStore(first?: Uint8Array): Store {
  const pieces: Uint8Array[] = first ? [first] : [];
  let [size, index, start] = [first?.length ?? 0, 0, 0];
  return {
    get size() {
      return size;
    },
    append: (bytes) => void (size += pieces[pieces.push(bytes) - 1].length),
    read(into, position) {
      if (position >= size) return 0;
      while (position < start) start -= pieces[--index].length;
      while (position >= start + pieces[index].length) start += pieces[index++].length;
      const part = pieces[index].subarray(position - start, position - start + into.length);
      into.set(part);
      return part.length;
    },
  };
}

/** In a worker a blob is read as it is needed, and elsewhere whole. */
async function sourceOf(data: Uint8Array | Blob): Promise<ByteSource> {
  if (ArrayBuffer.isView(data)) return memoryStore(data);
  if (typeof FileReaderSync !== "function") return memoryStore(new Uint8Array(await data.arrayBuffer()));
  const reader = new FileReaderSync();
  const read: ByteSource["read"] = (into, position) => {
    const part = new Uint8Array(reader.readAsArrayBuffer(data.slice(position, position + into.length)));
    into.set(part);
    return part.length;
  };
  return { size: data.size, read };
}

/** What the web's own decompressor makes of a stream. */
async function* inflate(bytes: ByteStream, format: "gzip" | "deflate"): ReturnType<Host["inflate"]> {
  const reader = webStream(bytes)
    .pipeThrough<Uint8Array>(new DecompressionStream(format) as never)
    .getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield [next.value, bytes.position];
}

/** Opens a data file in any supported format, from its bytes or a `File`, and reads its header. */
export async function openBytes(data: Uint8Array | Blob, options: BytesOptions): Promise<DataFile> {
  const { name, member, layout } = options;
  const host: Host = {
    inflate,
    store: () => memoryStore(),
    layout: async (path) => inputFrom(memoryStore(layout?.bytes), path, host),
    pause: async () => {},
    close: () => {},
  };
  return openInput(inputFrom(await sourceOf(data), name, host), member, { ...options, layout: layout?.name });
}
