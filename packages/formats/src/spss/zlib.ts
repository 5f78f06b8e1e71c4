import { inflateSync } from "node:zlib";
import { Cursor } from "../binary/cursor.ts";
import type { Block } from "../binary/dataset.ts";
import type { BinaryFile } from "../binary/file.ts";
import { inflateExactly } from "../binary/inflate.ts";
import { checkExpansion } from "../limits.ts";
import type { Dictionary } from "./dictionary.ts";

/** SPSS writes blocks of 4 MB. */
const MAX_BLOCK_BYTES = 1 << 26;

/** The bytecode of a .zsav file: zlib blocks, listed in an index at the file's end. */
export function* inflateBlocks(file: BinaryFile, { dataStart, little }: Dictionary): Generator<Block> {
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

  checkExpansion(
    file.name,
    file.size,
    blocks.reduce((sum, { size }) => sum + size, 0),
  );

  for (const [i, { position, size, packed }] of blocks.entries()) {
    const bytes = inflateExactly(inflateSync, file.read(position, packed), size);
    if (bytes === undefined) throw file.corrupt(`its compressed block ${i + 1} is damaged`);
    yield { bytes, done: (i + 1) / n };
  }
}
