// Writes the forms of .sas7bdat that haven does not: 32-bit, big-endian, compressed, mixed pages, deleted rows.
import { double, integer } from "./bytes.ts";

const PAGE = 2048;
const TEXT_WIDTH = 44;
const ROW = 8 + 4 + TEXT_WIDTH;

function runLength(bytes, at, most) {
  let n = 1;
  while (n < most && bytes[at + n] === bytes[at]) n++;
  return n;
}

function rle(row) {
  const out = [];
  for (let at = 0; at < row.length; ) {
    const n = runLength(row, at, 200);
    if (n >= 18) out.push(0x40, n - 18, row[at]);
    else if (n >= 3) out.push(0xc0 + n - 3, row[at]);
    else out.push(0x80 + n - 1, ...row.subarray(at, at + n));
    at += n;
  }
  return Buffer.from(out);
}

function rdc(row) {
  const items = [];
  for (let at = 0; at < row.length; ) {
    const n = runLength(row, at, 34);
    const earlier = at + 4 <= row.length ? row.subarray(0, at).indexOf(row.subarray(at, at + 4)) : -1;
    const back = at - earlier - 3;
    if (n >= 3) items.push(n >= 19 ? [0x10 + n - 19, 0, row[at]] : [n - 3, row[at]]);
    else items.push(earlier >= 0 ? [0x40 + (back % 16), back >> 4] : [row[at]]);
    at += n >= 3 ? n : earlier >= 0 ? 4 : 1;
  }
  const out = [];
  for (let i = 0; i < items.length; i += 16) {
    const group = items.slice(i, i + 16);
    const flags = group.reduce((bits, item, k) => (item.length > 1 ? bits | (0x8000 >> k) : bits), 0);
    out.push(flags >> 8, flags & 255, ...group.flat());
  }
  return Buffer.from(out);
}

function filled(length, parts) {
  const bytes = Buffer.alloc(length);
  for (const [at, part] of parts) Buffer.from(part, "latin1").copy(bytes, at);
  return bytes;
}

/**
 * `rows` are triples: a double `income`, a 4-byte number `size` and a Windows-1252 text `town`.
 * `deleted` lists rows to mark so; `renamed` puts the name of `town` on a last page, as a later change does.
 */
export function writeSas7bdat(rows, { word = 8, little = true, compression = "", deleted = [], renamed = false } = {}) {
  const int = (value, width = word) => integer(value, width, little);
  const shorts = (...values) => Buffer.concat(values.map((value) => int(value, 2)));
  const list = (signature, body) =>
    Buffer.concat([int(signature), shorts(body.length + 8, 0, 0, 0), body, Buffer.alloc(word + 4)]);
  const attribute = (offset, width, type) => Buffer.concat([int(offset), int(width, 4), Buffer.from([0, 4, type, 0])]);
  const encoded = rows.map(([income, size, town]) => {
    const short = double(size, little).subarray(little ? 4 : 0, little ? 8 : 4);
    return Buffer.concat([double(income, little), short, Buffer.from(town.padEnd(TEXT_WIDTH), "latin1")]);
  });
  const mixedRows = compression ? 0 : Math.min(3, rows.length);
  const sizes = [
    [5, ROW],
    [6, rows.length],
    [7, deleted.length],
    [9, 3],
    [15, mixedRows],
  ];
  const method = { rle: "SASYZCRL", rdc: "SASYZCR2" }[compression] ?? "";
  const sizeBytes = word === 8 ? 808 : 480;
  const metadata = [
    filled(sizeBytes, [
      [0, int(0xf7f7f7f7, 4)],
      [sizeBytes - 118, shorts(0, 12, method.length)],
      ...sizes.map(([i, value]) => [i * word, int(value)]),
    ]),
    Buffer.concat([int(0xf6f6f6f6, 4), Buffer.alloc(word - 4), int(3), int(0)]),
    list(
      -3,
      filled(52, [
        [4, method.padEnd(8)],
        [32, "income  sizetown"],
      ]),
    ),
    list(-1, shorts(0, 40, 6, 0, 0, 48, 4, 0, ...(renamed ? [1, 8, 5, 0] : [0, 52, 4, 0]))),
    list(-4, Buffer.concat([attribute(0, 8, 1), attribute(8, 4, 1), attribute(12, TEXT_WIDTH, 2)])),
    ...Array(3).fill(filled(word === 8 ? 64 : 52, [[0, int(-1026)]])),
  ].map((bytes) => ({ bytes, storage: 0, type: compression ? 1 : 0 }));

  const page = (type, subheaders, first = 0, n = 0) => {
    let end = PAGE;
    const parts = subheaders.flatMap(({ bytes, storage, type: kind }, i) => {
      end -= bytes.length;
      const pointer = Buffer.concat([int(end), int(bytes.length), Buffer.from([storage, kind])]);
      return [
        [end, bytes],
        [4 * word + 8 + 3 * word * i, pointer],
      ];
    });
    const start = Math.ceil((4 * word + 8 + 3 * word * subheaders.length) / 8) * 8;
    const gone = deleted.map((row) => row - first).filter((row) => row >= 0 && row < n);
    const bitmap = Buffer.alloc(Math.ceil(n / 8));
    for (const row of gone) bitmap[row >> 3] |= 0x80 >> (row % 8);
    const counts = shorts(type + (gone.length > 0 ? 0x80 : 0), subheaders.length + n, subheaders.length);
    const body = Buffer.concat([...encoded.slice(first, first + n), Buffer.alloc(5), bitmap]);
    return filled(PAGE, [[3 * word, int(5)], [4 * word, counts], [start, body], ...parts]);
  };
  const pages = [page(compression ? 0 : 0x200, metadata, 0, mixedRows)];
  for (let first = mixedRows; first < rows.length; first += 20) {
    const part = encoded.slice(first, first + 20);
    const stored = part.map((row, i) => {
      const packed = compression === "rle" ? rle(row) : rdc(row);
      if (deleted.includes(first + i)) return { bytes: packed, storage: 5, type: 1 };
      return packed.length < ROW ? { bytes: packed, storage: 4, type: 1 } : { bytes: row, storage: 0, type: 1 };
    });
    pages.push(compression ? page(0, stored) : page(0x100, [], first, part.length));
  }
  if (renamed) pages.push(page(0x400, [{ bytes: list(-3, Buffer.from("place   ")), storage: 0, type: 1 }]));

  const shift = word - 4;
  const flag = word === 8 ? 0x33 : 0x22;
  const header = filled(1024, [
    [12, Buffer.from("c2ea8160b31411cfbd92080009c7318c181f1011", "hex")],
    [32, [flag, 0x22, 0, flag, 0x22, little ? 1 : 0, 2, 0x31]],
    [70, [62]],
    [196 + shift, Buffer.concat([int(1024, 4), int(PAGE, 4), int(pages.length)])],
    [216 + 2 * shift, "9.0401M2"],
  ]);
  return Buffer.concat([header, ...pages]);
}
