import { InputError } from "@svyineq/core";
import { Cursor } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { streamFrom } from "../bytes/input.ts";
import { checkExpansion } from "../bytes/limits.ts";
import { type Block } from "../records/dataset.ts";
import { type Dictionary } from "./dictionary.ts";

/** SPSS writes blocks of 4 MB. */
const MAX_BLOCK_BYTES = 1 << 26;

/** The bytecode of a .zsav file: zlib blocks, listed in an index at the file's end. */
export async function* inflateBlocks(file: BinaryFile, { dataStart, little }: Dictionary): AsyncGenerator<Block> {
  const data = new Cursor(file, dataStart, little);
  const [start, indexStart, indexBytes] = [data.uint(8), data.uint(8), data.uint(8)];
  const index = new Cursor(file, indexStart, little).section(indexBytes);
  index.skip(20);
  const n = index.uint(4);
  const broken = "its index of compressed blocks does not match them";
  if (start !== dataStart || indexBytes !== 24 * (n + 1)) throw file.corrupt(broken);

  const blocks = Array.from({ length: n }, () => {
    index.skip(8);
    const [position, size, packed] = [index.uint(8), index.uint(4), index.uint(4)];
    if (position !== data.position || size > MAX_BLOCK_BYTES) throw file.corrupt(broken);
    data.skip(packed);
    return { position, size, packed };
  });
  if (data.position !== indexStart) throw file.corrupt(broken);

  const expanded = blocks.reduce((sum, { size }) => sum + size, 0);
  checkExpansion(file.name, file.size, expanded);

  for (const [i, { position, size, packed }] of blocks.entries()) {
    const damaged = file.corrupt(`its compressed block ${i + 1} is damaged`);
    let inflated = 0;
    try {
      for await (const [bytes] of file.host.inflate(streamFrom(file.source, position, packed), "deflate")) {
        inflated += bytes.length;
        if (inflated > size) break;
        yield { bytes, done: (i + inflated / size) / n };
      }
    } catch (error) {
      throw error instanceof InputError ? error : damaged;
    }
    if (inflated !== size) throw damaged;
  }
}
