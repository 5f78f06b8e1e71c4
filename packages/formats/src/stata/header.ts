import { InputError } from "@svyineq/core";
import { Cursor } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";

// The layouts are those of Stata's `help dta`, and of `help dta_113` and its kin for older releases.

export type Storage = "byte" | "int" | "long" | "float" | "double" | "str" | "strL";

export interface Field {
  readonly name: string;
  readonly label: string;
  readonly storage: Storage;
  readonly width: number;
  /** The name of its set of value labels, or "". */
  readonly labelSet: string;
}

export interface Header {
  readonly release: number;
  readonly rows: number;
  readonly fields: readonly Field[];
  /** The width of the name of a variable or of a set of labels. */
  readonly nameBytes: number;
  /** Stands at the first row. */
  readonly cursor: Cursor;
}

type Type = Pick<Field, "storage" | "width">;

const NUMERIC: readonly Type[] = [
  { storage: "byte", width: 1 },
  { storage: "int", width: 2 },
  { storage: "long", width: 4 },
  { storage: "float", width: 4 },
  { storage: "double", width: 8 },
];

/** The letters b, i, l, f and d, as the later codes. */
const OLD_TYPES: Readonly<Record<number, number>> = { 98: 251, 105: 252, 108: 253, 102: 254, 100: 255 };

export function readHeader(file: BinaryFile): Header {
  const cursor = new Cursor(file);
  const tagged = cursor.accept("<stata_dta>");
  const { release, columns, rows } = tagged ? taggedOpening(cursor) : plainOpening(cursor);
  if (columns === 0) throw new InputError(`${file.name} has no variables.`);
  const nameBytes = release >= 118 ? 129 : release >= 110 ? 33 : 9;

  // From release 117 the same lists follow in the same order, each between tags.
  const list = (tag: string, length: number): Cursor => {
    if (tagged) cursor.expect(`<${tag}>`);
    const section = cursor.section(length);
    if (tagged) cursor.expect(`</${tag}>`);
    return section;
  };
  const types = list("variable_types", columns * (tagged ? 2 : 1));
  const names = list("varnames", columns * nameBytes);
  list("sortlist", (columns + 1) * (release === 119 ? 4 : 2));
  list("formats", columns * (release >= 118 ? 57 : release >= 114 ? 49 : release >= 105 ? 12 : 7));
  const labelSets = list("value_label_names", columns * nameBytes);
  const labelBytes = release >= 118 ? 321 : release >= 108 ? 81 : 32;
  const labels = list("variable_labels", columns * labelBytes);
  if (release >= 105) skipCharacteristics(cursor, release);

  const fields = Array.from({ length: columns }, () => ({
    ...readType(types, release),
    name: names.text(nameBytes),
    label: labels.text(labelBytes),
    labelSet: labelSets.text(nameBytes),
  }));
  return { release, rows, fields, nameBytes, cursor };
}

type Opening = Pick<Header, "release" | "rows"> & { readonly columns: number };

function plainOpening(cursor: Cursor): Opening {
  const [release, order, fileType] = cursor.bytes(4);
  if (release < 102 || release > 115 || order > 2 || fileType !== 1) {
    throw cursor.file.corrupt("it does not start as a .dta file does");
  }
  cursor.little = order !== 1;
  const opening = { release, columns: cursor.uint(2), rows: cursor.uint(release === 102 ? 2 : 4) };
  // The data's label, and a time stamp.
  cursor.skip((release >= 108 ? 81 : 32) + (release >= 105 ? 18 : 0));
  return opening;
}

function taggedOpening(cursor: Cursor): Opening {
  cursor.expect("<header><release>");
  const release = Number(cursor.text(3));
  if (!Number.isInteger(release)) throw cursor.file.corrupt("its release is not a number");
  if (release < 117 || release > 119) {
    throw cursor.file.unsupported(`is in Stata's format ${release}`, "In Stata, save it with saveold, version(14)");
  }
  cursor.expect("</release><byteorder>");
  cursor.little = !cursor.accept("MSF");
  if (cursor.little) cursor.expect("LSF");
  cursor.expect("</byteorder><K>");
  const columns = cursor.uint(release === 119 ? 4 : 2);
  cursor.expect("</K><N>");
  const rows = cursor.uint(release === 117 ? 4 : 8);
  cursor.expect("</N><label>");
  cursor.skip(cursor.uint(release === 117 ? 1 : 2));
  cursor.expect("</label><timestamp>");
  cursor.skip(cursor.uint(1));
  cursor.expect("</timestamp></header><map>");
  // Some writers get the map of offsets wrong. Walking the tags checks every size instead.
  cursor.skip(14 * 8);
  cursor.expect("</map>");
  return { release, columns, rows };
}

function readType(types: Cursor, release: number): Type {
  const tagged = release >= 117;
  let code = types.uint(tagged ? 2 : 1);
  // Before release 111 a letter names a type of number, and 127 is added to the width of a string.
  if (release < 111) code = code > 127 ? code - 127 : (OLD_TYPES[code] ?? 0);
  if (code >= 1 && code <= (tagged ? 2045 : 244)) return { storage: "str", width: code };
  if (code === 32768) return { storage: "strL", width: 8 };
  const type: Type | undefined = NUMERIC[tagged ? 65530 - code : code - 251];
  if (type === undefined) throw types.file.corrupt(`a variable has the unknown type ${code}`);
  return type;
}

function skipCharacteristics(cursor: Cursor, release: number): void {
  if (release < 117) {
    const width = release >= 110 ? 4 : 2;
    while (cursor.uint(1) !== 0) cursor.skip(cursor.uint(width));
    if (cursor.uint(width) !== 0) throw cursor.file.corrupt("its list of characteristics has no end");
    return;
  }
  cursor.expect("<characteristics>");
  while (cursor.accept("<ch>")) {
    cursor.skip(cursor.uint(4));
    cursor.expect("</ch>");
  }
  cursor.expect("</characteristics><data>");
}
