import { InputError } from "@svyineq/core";
import { Cursor } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { latin1 } from "../bytes/strings.ts";

// Record layouts: GNU PSPP Developers Guide, "System File Format".

/** A variable as the file first lists it. A string of over 255 bytes is several of these. */
export interface Entry {
  readonly shortName: string;
  readonly label: string;
  /** 0 for a number. */
  readonly width: number;
  /** Its first 8-byte cell in a row. */
  readonly cell: number;
  /** Values as stored: the two ends of the missing range, if there is one, and single missing values. */
  readonly missingRange: readonly Uint8Array[];
  readonly missing: Uint8Array[];
  readonly labels: Label[][];
}

export type Label = readonly [value: Uint8Array, text: string];

export interface Dictionary {
  readonly little: boolean;
  readonly compression: "none" | "bytecode" | "zlib";
  readonly bias: number;
  readonly rows: number | undefined;
  readonly cells: number;
  readonly entries: readonly Entry[];
  /** The contents of the extension records of one subtype. */
  readonly extensions: (subtype: number) => Cursor[];
  readonly dataStart: number;
}

const COMPRESSIONS = ["none", "bytecode", "zlib"] as const;

export function readDictionary(file: BinaryFile): Dictionary {
  const cursor = new Cursor(file);
  const opening = readOpening(cursor);
  const byCell: (Entry | undefined)[] = [];
  const records: [subtype: number, start: number, end: number][] = [];
  for (let type = cursor.int32(); type !== 999; type = cursor.int32()) {
    if (type === 2) byCell.push(readEntry(cursor, byCell.length));
    else if (type === 3) readLabels(cursor, byCell);
    else if (type === 6) cursor.skip(80 * cursor.uint(4));
    else if (type === 7) {
      const subtype = cursor.int32();
      records.push([subtype, cursor.section(cursor.uint(4) * cursor.uint(4)).position, cursor.position]);
    } else throw file.corrupt(`its dictionary has a record of the unknown type ${type}`);
  }
  cursor.skip(4);

  const entries = byCell.filter((entry) => entry !== undefined);
  let cells = 0;
  const inStep = entries.every(({ cell, width }) => {
    const expected = cells;
    cells += Math.max(1, Math.ceil(width / 8));
    return cell === expected;
  });
  if (!inStep || cells === 0 || cells !== byCell.length) throw file.corrupt("its variables do not add up to a row");
  const { little, position: dataStart } = cursor;
  const extensions = (wanted: number): Cursor[] =>
    records.filter(([subtype]) => subtype === wanted).map(([, start, end]) => new Cursor(file, start, little, end));
  return { ...opening, little, cells, entries, extensions, dataStart };
}

function readOpening(cursor: Cursor): Pick<Dictionary, "compression" | "bias" | "rows"> {
  const { file } = cursor;
  if (!cursor.accept("$FL2") && !cursor.accept("$FL3")) {
    const start = latin1(cursor.bytes(20));
    if (start.startsWith("\x5b\xc6\xd3\xf2")) throw file.unsupported("is in EBCDIC", "Save it again on a PC");
    if (!start.includes("ENCRYPTED")) throw file.corrupt("it does not start as a .sav file does");
    throw new InputError(`${file.name} is encrypted. In SPSS, save it without a password.`);
  }
  cursor.skip(60);
  // The layout code is 2 or 3, which shows the byte order.
  cursor.little = cursor.bytes(4)[0] !== 0;
  cursor.skip(4);
  const compression = COMPRESSIONS.at(cursor.uint(4));
  if (compression === undefined) throw file.corrupt("its kind of compression is unknown");
  cursor.skip(4);
  const rows = cursor.int32();
  const bias = cursor.float64();
  if (compression !== "none" && !Number.isSafeInteger(bias)) throw file.corrupt("its compression bias is invalid");
  cursor.skip(84);
  return { compression, bias, rows: rows < 0 ? undefined : rows };
}

/** Undefined for the placeholder that stands for each further cell of a string. */
function readEntry(cursor: Cursor, cell: number): Entry | undefined {
  const [width, hasLabel, missingKind] = [cursor.int32(), cursor.uint(4), cursor.int32()];
  if (width < -1 || width > 255 || hasLabel > 1 || Math.abs(missingKind) > 3 || missingKind === -1) {
    throw cursor.file.corrupt(`the variable at byte ${cursor.position} is invalid`);
  }
  cursor.skip(8);
  const shortName = cursor.text(8);
  const labelBytes = hasLabel ? cursor.uint(4) : 0;
  const label = cursor.text(labelBytes);
  cursor.skip(-labelBytes & 3);
  const missing = Array.from({ length: Math.abs(missingKind) }, () => cursor.bytes(8));
  const missingRange = missingKind < 0 ? missing.splice(0, 2) : [];
  return width < 0 ? undefined : { shortName, label, width, cell, missingRange, missing, labels: [] };
}

/** A set of labels, then the record that says which variables have it. */
function readLabels(cursor: Cursor, byCell: readonly (Entry | undefined)[]): void {
  const labels: Label[] = [];
  for (let n = cursor.uint(4); n > 0; n--) {
    const value = cursor.bytes(8);
    const length = cursor.uint(1);
    labels.push([value, cursor.text(length)]);
    cursor.skip(7 - (length % 8));
  }
  if (cursor.int32() !== 4) throw cursor.file.corrupt("a set of value labels has no list of variables");
  for (let n = cursor.uint(4); n > 0; n--) {
    const entry = byCell[cursor.uint(4) - 1];
    if (entry === undefined) throw cursor.file.corrupt("a set of value labels belongs to no variable");
    if (!entry.labels.includes(labels)) entry.labels.push(labels);
  }
}
