import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { Cursor, rawText, unsigned } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { latin1 } from "../bytes/strings.ts";
import { chooseSheet } from "../columns/sheets.ts";
import { type Opener } from "../columns/source.ts";
import { type Dataset, plainBlocks, type Variable } from "../records/dataset.ts";
import { datasetOpener } from "../records/opener.ts";
import { ibmFloat } from "./ibm-float.ts";

/** The file is a sequence of 80-byte cards. */
const CARD = 80;

const VERSION_5 = { library: "LIBRARY", member: "MEMBER", about: "DSCRPTR", names: "NAMESTR", rows: "OBS" };
const VERSION_8 = { library: "LIBV8", member: "MEMBV8", about: "DSCPTV8", names: "NAMSTV8", rows: "OBSV8" };
type Version = typeof VERSION_5;

const marker = (kind: string): string => `HEADER RECORD*******${kind.padEnd(8)}HEADER RECORD!!!!!!!`;

/** Opens a SAS transport file of version 5 or 8. */
export const openXport: Opener = datasetOpener("SAS transport", (file, options) => {
  const opening = new Cursor(file);
  if (opening.accept("**COMPRESSED**")) {
    throw new InputError(
      `${file.name} was written by PROC CPORT, which only SAS reads. Use LIBNAME XPORT or %LOC2XPT.`,
    );
  }
  const version = [VERSION_5, VERSION_8].find(({ library }) => opening.accept(marker(library)));
  if (version === undefined) throw file.corrupt("it does not start as an .xpt file does");
  if (file.size % CARD !== 0) throw file.corrupt("its length is not a multiple of 80 bytes");

  const member = chooseSheet(file.name, findMembers(file, version), "data set", options.sheet);
  const cursor = new Cursor(file, member.start, false, member.end);
  const { variables, rowBytes } = readVariables(cursor, version);
  // Labels of over 40 bytes come next. Their starts will do.
  while (!cursor.accept(marker(version.rows))) cursor.skip(CARD);
  const declared = Number(cursor.text(32).slice(0, 15));
  const start = cursor.position;
  const rows = countRows(file, start, member.end, rowBytes, version === VERSION_8 && declared > 0 ? declared : 0);
  return { variables, rowBytes, rows, encoding: undefined, blocks: () => plainBlocks(file, start, rowBytes, rows) };
});

/** The data sets in the file. Nothing says where one ends but the card that opens the next. */
function findMembers(file: BinaryFile, version: Version): { name: string; start: number; end: number }[] {
  const starts: number[] = [];
  const opening = marker(version.member);
  let position = 0;
  for (const { bytes } of plainBlocks(file, 0, CARD, file.size / CARD)) {
    for (let at = 0; at < bytes.length; at += CARD) {
      if (bytes[at] === 0x48 && latin1(bytes, at, at + opening.length) === opening) starts.push(position + at);
    }
    position += bytes.length;
  }
  if (starts[0] !== 3 * CARD) throw file.corrupt("no data set follows its header");
  return starts.map((start, i) => ({
    name: rawText(file.read(start + 2 * CARD + 8, version === VERSION_8 ? 32 : 8)),
    start,
    end: starts[i + 1] ?? file.size,
  }));
}

function readVariables(cursor: Cursor, version: Version): Pick<Dataset, "variables" | "rowBytes"> {
  const { file } = cursor;
  cursor.expect(marker(version.member));
  const entryBytes = Number(cursor.text(32).slice(26, 30));
  cursor.expect(marker(version.about));
  cursor.skip(32 + 2 * CARD);
  cursor.expect(marker(version.names));
  const columns = Number(cursor.text(32).slice(0, 10));
  if ((entryBytes !== 140 && entryBytes !== 136) || !Number.isInteger(columns) || columns < 1) {
    throw file.corrupt("its list of variables is invalid");
  }
  const list = cursor.section(Math.ceil((columns * entryBytes) / CARD) * CARD);
  let rowBytes = 0;
  const variables = Array.from({ length: columns }, (): Variable => {
    const entry = list.bytes(entryBytes);
    const [type, width, offset] = [unsigned(entry, 0, 2, false), unsigned(entry, 4, 2, false), rowBytes];
    const name = (version === VERSION_8 && rawText(entry, 88, 32)) || rawText(entry, 8, 8);
    const label = rawText(entry, 16, 40);
    rowBytes += width;
    if (type === 2 && width > 0)
      return { kind: "text", name, label, width, value: (bytes, row) => rawText(bytes, row + offset, width) };
    if (type !== 1 || width < 2 || width > 8) throw file.corrupt(`the variable ${quote(name)} is invalid`);
    return { kind: "number", name, label, value: (view, row) => ibmFloat(view, row + offset, width) };
  });
  return { variables, rowBytes };
}

/** Rows are followed by fewer than 80 blanks, which may look like further rows. `declared` is 0 if unknown. */
function countRows(file: BinaryFile, start: number, end: number, rowBytes: number, declared: number): number {
  if (start === end) throw file.corrupt("no rows follow its list of variables");
  const tail = file.read(end - CARD, CARD);
  let blanks = 0;
  while (blanks < Math.min(CARD - 1, end - start) && tail[CARD - 1 - blanks] === 0x20) blanks++;
  const least = Math.ceil((end - start - blanks) / rowBytes);
  const rows = declared || least;
  if (!Number.isInteger(rows) || rows < least || start + rows * rowBytes > end) {
    throw file.corrupt(
      declared ? `it does not hold the ${declared} rows that it declares` : "its last row is incomplete",
    );
  }
  return rows;
}
