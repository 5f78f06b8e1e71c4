import { crc32, inflateRawSync } from "node:zlib";
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { Cursor } from "../binary/cursor.ts";
import type { BinaryFile } from "../binary/file.ts";
import { inflateExactly } from "../binary/inflate.ts";

// Record layouts: PKWARE's APPNOTE.TXT, section 4.3.

/** The workbook is parsed in memory, which takes several times this. */
const MAX_MEGABYTES = 256;

const LOCAL = "PK\x03\x04";
const CENTRAL = "PK\x01\x02";
const END = "PK\x05\x06";
const SEE_ZIP64 = 0xffffffff;

interface Entry {
  readonly name: Buffer;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packed: number;
  readonly position: number;
}

/**
 * The archive with every part checked and stored uncompressed.
 * The spreadsheet library neither verifies checksums nor limits what it inflates.
 */
export function verifiedArchive(file: BinaryFile): Buffer {
  const entries = readDirectory(file);
  if (entries.reduce((sum, { size, packed }) => sum + Math.max(size, packed), 0) > MAX_MEGABYTES * 2 ** 20) {
    throw new InputError(`${file.name} unpacks to over ${MAX_MEGABYTES} MB, the limit for a workbook. Save it as CSV.`);
  }
  if (!entries.some(({ name }) => name.toString().toLowerCase() === "[content_types].xml")) {
    throw new InputError(`${file.name} is a ZIP archive but not an .xlsx workbook. Unpack it, or save it as .xlsx.`);
  }
  return storedArchive(entries, (entry) => contentsOf(file, entry));
}

function readDirectory(file: BinaryFile): Entry[] {
  const tailStart = Math.max(0, file.size - 65_557);
  const end = file.read(tailStart, file.size - tailStart).lastIndexOf(END, undefined, "latin1");
  if (end < 0) throw file.corrupt("its table of contents is missing");
  const cursor = new Cursor(file, tailStart + end + 10);
  const [n, , start] = [cursor.uint(2), cursor.uint(4), cursor.uint(4), cursor.uint(2)];
  cursor.position = start;
  return Array.from({ length: n }, () => {
    cursor.expect(CENTRAL);
    const record = cursor.bytes(42);
    const name = cursor.bytes(record.readUInt16LE(24));
    const extra = cursor.section(record.readUInt16LE(26));
    cursor.skip(record.readUInt16LE(28));
    const narrow = [20, 16, 38].map((at) => record.readUInt32LE(at));
    if (narrow.includes(SEE_ZIP64)) {
      while (extra.uint(2) !== 1) extra.skip(extra.uint(2));
      extra.skip(2);
    }
    const [size, packed, position] = narrow.map((value) => (value === SEE_ZIP64 ? extra.uint(8) : value));
    return { name, method: record.readUInt16LE(6), checksum: record.readUInt32LE(12), size, packed, position };
  });
}

function contentsOf(file: BinaryFile, { name, method, checksum, size, packed, position }: Entry): Buffer {
  const cursor = new Cursor(file, position);
  cursor.expect(LOCAL);
  const record = cursor.bytes(26);
  const sameName = cursor.bytes(record.readUInt16LE(22)).equals(name);
  cursor.skip(record.readUInt16LE(24));
  const bytes = cursor.bytes(packed);
  const contents = method === 0 ? bytes : inflateExactly(inflateRawSync, bytes, size);
  if (!sameName || contents?.length !== size || crc32(contents) !== checksum) {
    throw file.corrupt(`its part ${quote(name.toString())} is damaged`);
  }
  return contents;
}

function storedArchive(entries: readonly Entry[], contents: (entry: Entry) => Buffer): Buffer {
  const parts: Buffer[] = [];
  const directory: Buffer[] = [];
  let position = 0;
  for (const entry of entries) {
    const local = Buffer.alloc(30);
    local.write(LOCAL);
    local.writeUInt32LE(entry.checksum, 14);
    local.writeUInt32LE(entry.size, 18);
    local.writeUInt32LE(entry.size, 22);
    local.writeUInt16LE(entry.name.length, 26);
    const central = Buffer.alloc(46);
    central.write(CENTRAL);
    local.copy(central, 6, 4);
    central.writeUInt32LE(position, 42);
    parts.push(local, entry.name, contents(entry));
    directory.push(central, entry.name);
    position += local.length + entry.name.length + entry.size;
  }
  const listing = Buffer.concat(directory);
  const end = Buffer.alloc(22);
  end.write(END);
  end.writeUInt16LE(entries.length, 8);
  end.writeUInt16LE(entries.length, 10);
  end.writeUInt32LE(listing.length, 12);
  end.writeUInt32LE(position, 16);
  return Buffer.concat([...parts, listing, end]);
}
