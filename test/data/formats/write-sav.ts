// Writes the forms of .sav that haven does not: big-endian, without a row count, in many zlib blocks.
import { deflateSync } from "node:zlib";
import { double, integer } from "./bytes.ts";

/** `rows` are pairs: a number X, labelled 1 = "Süd" in Windows-1252 and missing from 97 to 99, and a text S. */
export function writeSav(rows, { little = true, compression = 0, declared = rows.length, blockBytes = 1001 } = {}) {
  const ints = (...values) => Buffer.concat(values.map((value) => integer(value, 4, little)));
  const longs = (...values) => Buffer.concat(values.map((value) => integer(value, 8, little)));
  const text = (value, width) => Buffer.from(value.padEnd(width), "latin1");
  const number = (value) => double(Number.isNaN(value) ? -Number.MAX_VALUE : value, little);
  const head = Buffer.concat([
    Buffer.concat([text(compression === 2 ? "$FL3" : "$FL2", 64), ints(2, 2, compression, 0, declared), number(100)]),
    text("01 Jan 2000:00:00", 84),
    Buffer.concat([ints(2, 0, 0, -2, 0x50802, 0x50802), text("X", 8), number(97), number(99)]),
    Buffer.concat([ints(2, 8, 0, 0, 0x10800, 0x10800), text("S", 8)]),
    Buffer.concat([ints(3, 1), number(1), text("\x03Süd", 8), ints(4, 1, 1)]),
    Buffer.concat([ints(6, 1), text("A document", 80)]),
    ints(7, 3, 4, 8, 20, 0, 0, -1, 1, 1, little ? 2 : 1, 1252),
    ints(999, 0),
  ]);
  const cells = rows.flat();
  const literal = (cell) => (typeof cell === "string" ? text(cell, 8) : number(cell));
  if (compression === 0) return Buffer.concat([head, ...cells.map(literal)]);

  const codeOf = (cell) => {
    if (cell === "") return 254;
    if (Number.isNaN(cell)) return 255;
    return Number.isInteger(cell) && cell > -100 && cell < 152 ? cell + 100 : 253;
  };
  const groups = [];
  for (let i = 0; i < cells.length; i += 8) {
    const group = cells.slice(i, i + 8);
    const codes = Buffer.concat([Buffer.from(group.map(codeOf))], 8);
    groups.push(codes, ...group.filter((cell) => codeOf(cell) === 253).map(literal));
  }
  const bytecode = Buffer.concat(groups);
  if (compression === 1) return Buffer.concat([head, bytecode]);

  const blocks = [];
  const index = [];
  let position = head.length + 24;
  for (let at = 0; at < bytecode.length; at += blockBytes) {
    const plain = bytecode.subarray(at, at + blockBytes);
    const packed = deflateSync(plain);
    blocks.push(packed);
    index.push(longs(head.length + at, position), ints(plain.length, packed.length));
    position += packed.length;
  }
  const opening = longs(head.length, position, 24 * (blocks.length + 1));
  return Buffer.concat([head, opening, ...blocks, longs(-100, 0), ints(blockBytes, blocks.length), ...index]);
}
