import type { CellObject, Range, WorkBook } from "@e965/xlsx";
import { InputError } from "@svyineq/core";
import { listSome, messageOf, quote, suggest } from "@svyineq/core/internal";
import type { BinaryFile } from "../binary/file.ts";
import { verifiedArchive } from "./zip.ts";

export type Cell = CellObject | undefined;

/** A row that is not blank. `index` counts from 0. */
export interface Row {
  readonly index: number;
  readonly cells: readonly Cell[];
}

export interface Sheet {
  readonly name: string;
  readonly rows: readonly Row[];
  readonly merges: readonly Range[];
  /** The workbook asks to be recalculated: libraries that write formulas store 0 as each one's value. */
  readonly stale: boolean;
}

const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const COMPOUND_FILE = Buffer.from("d0cf11e0", "hex");

export function isFilled(cell: Cell): cell is CellObject {
  if (cell === undefined) return false;
  if (cell.t === "z" || cell.v === undefined) return cell.f !== undefined || cell.t === "e";
  return cell.t !== "s" || String(cell.v).trim() !== "";
}

/** The sheet named `wanted`, or else the only visible one that is not empty. */
export async function readSheet(file: BinaryFile, wanted: string | undefined): Promise<Sheet> {
  const book = await readWorkbook(file, wanted);
  const names = book.SheetNames;
  if (wanted !== undefined) {
    const name = names.find((candidate) => candidate.toLowerCase() === wanted.toLowerCase());
    if (name !== undefined) return sheetOf(file, book, name);
    throw new InputError(`${file.name} has no sheet ${quote(wanted)} (--sheet). ${suggest(wanted, names)}`);
  }
  const sheets = names
    .filter((_, i) => !book.Workbook?.Sheets?.[i]?.Hidden)
    .map((name) => sheetOf(file, book, name))
    .filter(({ rows }) => rows.length > 0);
  if (sheets.length === 1) return sheets[0];
  if (sheets.length === 0) throw new InputError(`${file.name} has no visible sheet that holds data.`);
  const choices = sheets.map(({ name }) => quote(name));
  throw new InputError(`${file.name} has data on the sheets ${listSome(choices, 15)}. Choose one with --sheet.`);
}

async function readWorkbook(file: BinaryFile, sheets: string | undefined): Promise<WorkBook> {
  if (file.read(0, 4).equals(COMPOUND_FILE)) {
    throw new InputError(`${file.name} is an old .xls workbook, or has a password. Save it as .xlsx, without one.`);
  }
  const archive = verifiedArchive(file);
  const { read } = await import("@e965/xlsx");
  try {
    // Stubs keep the formulas that have no stored value.
    return read(archive, { type: "buffer", dense: true, sheetStubs: true, cellHTML: false, cellText: false, sheets });
  } catch (error) {
    throw file.corrupt(`its contents cannot be parsed (${quote(messageOf(error))})`);
  }
}

function sheetOf(file: BinaryFile, book: WorkBook, name: string): Sheet {
  // The library leaves out a sheet that it fails to parse.
  const sheet = Object.hasOwn(book.Sheets, name) ? book.Sheets[name] : undefined;
  const grid: Cell[][] = sheet?.["!data"] ?? [];
  if (sheet === undefined || grid.length > MAX_ROWS || grid.some((cells) => cells.length > MAX_COLUMNS)) {
    throw file.corrupt(`its sheet ${quote(name)} cannot be parsed`);
  }
  const rows = grid.flatMap((cells, index) => (cells.some(isFilled) ? [{ index, cells }] : []));
  const calculation = (book.Workbook as { CalcPr?: { fullCalcOnLoad?: unknown } } | undefined)?.CalcPr;
  const stale = ["1", "true"].includes(String(calculation?.fullCalcOnLoad));
  return { name, rows, merges: sheet["!merges"] ?? [], stale };
}
