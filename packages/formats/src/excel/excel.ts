import { InputError } from "@svyineq/core";
import { findColumn, quote } from "@svyineq/core/internal";
import { memberBytes, readDirectory } from "../archives/zip.ts";
import { BinaryFile } from "../bytes/file.ts";
import { megabytes } from "../bytes/limits.ts";
import { latin1 } from "../bytes/strings.ts";
import { Distinct, labelsFrom } from "../columns/labels.ts";
import { loadColumns, type ReadColumn } from "../columns/loaded.ts";
import { blankCodes, isMissingText, numericCodes } from "../columns/missing.ts";
import { type CellPlace, cellError, parseNumberTexts } from "../columns/number-text.ts";
import { chooseSheet } from "../columns/sheets.ts";
import { type DataFile, fileOpener, type Opener, optionsFor, type ReadOptions } from "../columns/source.ts";
import { type Cell, type Sheet, type Value } from "./sheet.ts";
import { findTable } from "./table.ts";
import { binarySheets } from "./xls.ts";
import { xlsxSheets } from "./xlsx.ts";

/** A sheet is held in memory, and a binary workbook several times over. */
const [MOST_XML_BYTES, MOST_BINARY_BYTES] = [2 ** 30, 2 ** 28];

async function sheetsOf(file: BinaryFile): Promise<Sheet[]> {
  const members = latin1(file.read(0, 4)) === "\xd0\xcf\x11\xe0" ? undefined : readDirectory(file);
  if (members?.every(({ name }) => name.toLowerCase() !== "[content_types].xml")) {
    throw new InputError(`${file.name} is a zip archive but not an .xlsx workbook. Save it as .xlsx or CSV.`);
  }
  const binary = members?.some(({ name }) => name.endsWith("workbook.bin")) ?? true;
  const most = binary ? MOST_BINARY_BYTES : MOST_XML_BYTES;
  if ((members?.reduce((sum, { size }) => sum + size, 0) ?? file.size) > most) {
    throw new InputError(`${file.name} unpacks to over ${megabytes(most)}, the limit for a workbook. Save it as CSV.`);
  }
  if (members && !binary) return file.decoding(() => xlsxSheets(file, members));
  // The library neither verifies checksums nor limits what it inflates.
  for (const member of members ?? []) await memberBytes(file, member).take(member.size + 1);
  return binarySheets(file);
}

/** Opens the sheet that `--sheet` names, or else the only visible one that is not empty. */
export const openExcel: Opener = fileOpener("Excel", async (file, options) => {
  const sheets = await sheetsOf(file);
  const named = options.sheet === undefined ? undefined : chooseSheet(file.name, sheets, "sheet", options.sheet);
  const filled = [];
  for (const candidate of named ? [named] : sheets.filter(({ hidden }) => !hidden)) {
    const cells = await candidate.read();
    if (named || cells.rows.length > 0) filled.push({ name: candidate.name, ...cells });
  }
  if (filled.length === 0) throw new InputError(`${file.name} has no visible sheet that holds data.`);
  const sheet = chooseSheet(file.name, filled, "sheet", undefined);
  const where = `${file.name}, sheet ${quote(sheet.name)}`;
  const { rows, notes, ...table } = findTable(sheet.rows, where, options.skip);
  const columns = table.columns.map(({ name }) => name);
  const locate = (row: number): string => `row ${rows[row].index + 1}`;

  const columnOf = (column: string, own: ReadOptions): ReadColumn => {
    const { place } = table.columns[columns.indexOf(findColumn(columns, column, file.name))];
    const [first, last] = [rows.at(0)?.index ?? 0, rows.at(-1)?.index ?? -1];
    const merge = sheet.merges.find(({ s, e }) => s.c <= place && place <= e.c && e.r >= first && s.r <= last);
    if (merge !== undefined) {
      throw new InputError(
        `${where}, row ${merge.s.r + 1}, column ${quote(column)}: cells are merged. Unmerge them, and fill in each.`,
      );
    }
    const cellPlace = { name: where, column, locate };
    const values = rows.map(({ cells }, row) => valueOf(cells[place], row, cellPlace, own.na));
    return readColumn(values, cellPlace, own);
  };
  const fresh = (cell: Cell, place: number): cell is string =>
    typeof cell === "string" && cell !== rows.at(-2)?.cells[place];
  const about = { name: file.name, rows: rows.length, columns, locate, lastTexts: rows.at(-1)?.cells.filter(fresh) };
  const read: DataFile["read"] = async (selection) =>
    loadColumns(about, selection, (column) => columnOf(column, optionsFor(column, selection, options)), notes);
  return { columns, read };
});

/** "" stands for a missing value. */
function valueOf(cell: Cell, row: number, place: CellPlace, na: readonly string[] = []): Value {
  if (typeof cell !== "object") return cell ?? "";
  const { formula, value, error } = cell;
  if (value !== undefined) return value;
  if (error === undefined) {
    const problem = "has never been calculated. Recalculate the workbook in a spreadsheet program and save it.";
    throw cellError(place, row, `=${formula}`, problem);
  }
  // SPSS exports its missing values as #NULL!.
  if (error === "#N/A" || error === "#NULL!" || na.includes(error)) return "";
  const problem = `is a formula's error. Correct it or, if it means missing, give --na ${quote(error)}.`;
  throw cellError(place, row, error, problem);
}

function readColumn(values: readonly Value[], place: CellPlace, options: ReadOptions): ReadColumn {
  return {
    numbers() {
      const texts = values.map((value) => (typeof value === "string" ? value : ""));
      const numbers = parseNumberTexts(texts, place, options);
      for (const [row, value] of values.entries()) if (typeof value !== "string") numbers[row] = Number(value);
      return blankCodes(numbers, options.na);
    },
    labels() {
      const distinct = new Distinct<Value>(place.name, place.column);
      const codes = Int32Array.from(values, (value) => distinct.codeOf(value));
      const missingCodes = numericCodes(options.na);
      const texts = distinct.keys.map((value) => {
        if (typeof value === "number") return missingCodes.includes(value) ? undefined : String(value);
        const text = typeof value === "boolean" ? String(value).toUpperCase() : value;
        return isMissingText(text, options.na) ? undefined : text;
      });
      return labelsFrom(codes, texts);
    },
  };
}
