// Excel's binary workbooks, .xls and .xlsb.
import type { CellObject } from "@e965/xlsx";
import { BinaryFile, needing } from "../bytes/file.ts";
import { type Cell, cellOf, type Sheet, type Value } from "./sheet.ts";

export async function binarySheets(file: BinaryFile): Promise<Sheet[]> {
  const { read, utils } = await needing(file.name, "the package @e965/xlsx", () => import("@e965/xlsx"));
  const cellFrom = (cell: CellObject): Cell => {
    const { t, v, f } = cell;
    if (t === "e") return cellOf(undefined, f, String(utils.format_cell(cell)));
    return cellOf(t === "z" ? undefined : typeof v === "number" && !Number.isFinite(v) ? String(v) : (v as Value), f);
  };
  const book = await file.decoding(() => {
    try {
      return read(file.read(0, file.size), { type: "array", dense: true, cellHTML: false, cellText: false });
    } catch (error) {
      if (!/password|encrypt/i.test(String(error))) throw error;
      throw file.unsupported("has a password", "Save it without one");
    }
  });
  return book.SheetNames.map((name, i) => ({
    name,
    hidden: Boolean(book.Workbook?.Sheets?.[i]?.Hidden),
    async read() {
      // The library leaves out a sheet that it fails to parse.
      if (!Object.hasOwn(book.Sheets, name)) throw file.corrupt("one of its sheets cannot be parsed");
      const grid: CellObject[][] = book.Sheets[name]["!data"] ?? [];
      const rows = grid.map((cells, index) => ({ index, cells: cells.map(cellFrom) }));
      const merges = book.Sheets[name]["!merges"] ?? [];
      return { rows: rows.filter(({ cells }) => cells.some((cell) => cell !== undefined)), merges };
    },
  }));
}
