// Zip archives. Record layouts: PKWARE's APPNOTE.TXT, section 4.3.
import type { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { Cursor, unsigned } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { gunzipped } from "../bytes/inflate.ts";
import { streamFrom } from "../bytes/input.ts";
import { ByteStream, streamOf } from "../bytes/stream.ts";
import { decodeText, fromLatin1, latin1 } from "../bytes/strings.ts";

const SEE_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
const METHODS: Readonly<Record<number, string>> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "xz",
};

export interface Member {
  readonly name: string;
  readonly rawName: string;
  readonly encrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packed: number;
  readonly position: number;
}

export function readDirectory(file: BinaryFile): Member[] {
  const tailStart = Math.max(0, file.size - 65_557);
  const tail = latin1(file.read(tailStart, file.size - tailStart));
  const end = tail.lastIndexOf("PK\x05\x06");
  if (end < 0) throw file.corrupt("its table of contents is missing");
  const cursor = new Cursor(file, tailStart + end + 4);
  const [part, , , narrowCount, , narrowStart] = [2, 2, 2, 2, 4, 4, 2].map((width) => cursor.uint(width));
  if (part !== 0 && part !== 0xffff) throw file.unsupported("is one part of a split archive", "Unpack it first");
  let [n, start] = [narrowCount, narrowStart];
  if (end >= 20 && tail.startsWith("PK\x06\x07", end - 20)) {
    cursor.position = tailStart + end - 12;
    cursor.position = cursor.uint(8) + 32;
    [n, , start] = [cursor.uint(8), cursor.uint(8), cursor.uint(8)];
  }
  file.require(start + 46 * n);
  cursor.position = start;
  return Array.from({ length: n }, () => {
    cursor.expect("PK\x01\x02");
    const record = cursor.bytes(42);
    const uint = (at: number, width: number): number => unsigned(record, at, width, true);
    const name = cursor.bytes(uint(24, 2));
    const extra = cursor.section(uint(26, 2));
    cursor.skip(uint(28, 2));
    const narrow = [20, 16, 38].map((at) => uint(at, 4));
    if (narrow.includes(SEE_ZIP64)) {
      while (extra.uint(2) !== 1) extra.skip(extra.uint(2));
      extra.skip(2);
    }
    const [size, packed, position] = narrow.map((value) => (value === SEE_ZIP64 ? extra.uint(8) : value));
    const names = { name: decodeText(name).replaceAll("\\", "/"), rawName: latin1(name) };
    return {
      ...names,
      encrypted: (record[4] & 1) === 1,
      method: uint(6, 2),
      checksum: uint(12, 4),
      size,
      packed,
      position,
    };
  });
}

/** A member's contents. They are dressed as a gzip file, so that the inflater verifies their checksum and size. */
export function memberBytes(file: BinaryFile, member: Member): ByteStream {
  const { name, method, size, packed } = member;
  const refusal = (how: string): InputError => file.unsupported(`holds ${quote(name)} ${how}`, "Unpack it first");
  if (member.encrypted) throw refusal("under a password");
  if (method !== STORED && method !== DEFLATED) throw refusal(`packed by ${METHODS[method] ?? `method ${method}`}`);
  const damaged = (): InputError => file.corrupt(`its part ${quote(name)} is damaged`);
  const cursor = new Cursor(file, member.position);
  cursor.expect("PK\x03\x04");
  cursor.skip(22);
  const [nameBytes, extraBytes] = [cursor.uint(2), cursor.uint(2)];
  if (latin1(cursor.bytes(nameBytes)) !== member.rawName) throw damaged();
  cursor.skip(extraBytes);
  const body = streamFrom(file.source, cursor.section(packed).position, packed);
  async function* dressed(): AsyncGenerator<Uint8Array> {
    yield fromLatin1("\x1f\x8b\x08\0\0\0\0\0\0\0");
    if (method === DEFLATED) yield* body.pieces();
    // Deflate's own stored blocks (RFC 1951, section 3.2.4), of which the last is empty.
    for (let length = 1; method === STORED && length > 0; ) {
      const piece = await body.take(0xffff);
      length = piece.length;
      yield Uint8Array.of(length === 0 ? 1 : 0, length, length >> 8, ~length, ~length >> 8);
      yield piece;
    }
    yield Uint8Array.from([member.checksum, size].flatMap((word) => [word, word >> 8, word >> 16, word >> 24]));
  }
  const gzip = streamOf(dressed, () => body.done());
  return gunzipped(file, gzip, damaged);
}
