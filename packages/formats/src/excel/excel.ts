import { InputError } from "@svyineq/core";
import { findColumn, quote } from "@svyineq/core/internal";
import { Distinct, labelsFrom } from "../binary/labels.ts";
import { cellError, loadColumns, type ReadColumn } from "../binary/loaded.ts";
import { fileOpener } from "../binary/opener.ts";
import type { Opener, ReadOptions } from "../source.ts";
import { blankCodes, numericCodes } from "../text/missing.ts";
import { type CellPlace, isMissingText, parseNumberTexts } from "../text/number-text.ts";
import { findTable } from "./table.ts";
import { type Cell, isFilled, readSheet } from "./workbook.ts";

/** Opens one sheet of an .xlsx workbook. */
export const openExcel: Opener = fileOpener("Excel", async (file, options) => {
  const sheet = await readSheet(file, options.sheet);
  const where = `${file.name}, sheet ${quote(sheet.name)}`;
  const { rows, notes, ...table } = findTable(sheet, where, options.skip);
  const columns = table.columns.map(({ name }) => name);
  const locate = (row: number): string => `row ${rows[row].index + 1}`;

  const columnOf = (column: string): ReadColumn => {
    const { place } = table.columns[columns.indexOf(findColumn(columns, column, file.name))];
    const [first, last] = [rows.at(0)?.index ?? 0, rows.at(-1)?.index ?? -1];
    const merge = sheet.merges.find(({ s, e }) => s.c <= place && place <= e.c && e.r >= first && s.r <= last);
    if (merge !== undefined) {
      throw new InputError(
        `${where}, row ${merge.s.r + 1}, column ${quote(column)}: cells are merged. Unmerge them, and fill in each.`,
      );
    }
    const cellPlace = { name: where, column, locate };
    const values = rows.map(({ cells }, row) => valueOf(cells[place], row, cellPlace, sheet.stale, options.na));
    return readColumn(values, cellPlace, options);
  };
  const about = { name: file.name, rows: rows.length, columns, locate };
  return { columns, read: (selection) => loadColumns(about, selection, columnOf, notes) };
});

/** "" stands for a missing value. */
type Value = string | number | boolean;

const ERRORS: Readonly<Record<number, string>> = {
  0: "#NULL!",
  7: "#DIV/0!",
  15: "#VALUE!",
  23: "#REF!",
  29: "#NAME?",
  36: "#NUM!",
  42: "#N/A",
};

function valueOf(cell: Cell, row: number, place: CellPlace, stale: boolean, na: readonly string[] = []): Value {
  if (!isFilled(cell)) return "";
  if (cell.f !== undefined && (cell.t === "z" || (cell.v === undefined && cell.t !== "s") || (stale && cell.v === 0))) {
    const problem = "has never been calculated. Recalculate the workbook in a spreadsheet program and save it.";
    throw cellError(place, row, `=${cell.f}`, problem);
  }
  if (cell.t === "e") {
    const text = ERRORS[Number(cell.v)] ?? "#ERROR";
    // SPSS exports its missing values as #NULL!.
    if (text === "#N/A" || text === "#NULL!" || na.includes(text)) return "";
    const problem = `is a formula's error. Correct it or, if it means missing, give --na ${quote(text)}.`;
    throw cellError(place, row, text, problem);
  }
  if (typeof cell.v === "number") return Number.isFinite(cell.v) ? cell.v : String(cell.v);
  return typeof cell.v === "boolean" ? cell.v : String(cell.v ?? "").trim();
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
