import type { CellObject, ColInfo } from "@e965/xlsx";
import { InputError } from "@svyineq/core";
import type { View } from "../../tables/model.ts";
import { forLine } from "../../text/escape.ts";
import { type Entry, methodLines, resultSheets, type Worksheet } from "./sheets.ts";

/** Excel's limits. */
const MOST = { rows: 1_048_576, columns: 16_384, letters: 32_767, lettersInName: 31 };
const WIDEST = 60;
const METHOD = "Method";

/** A cell of text is never a formula. Excel reads `_x0041_` as "A", unless its underscore is itself so written. */
function toCell(entry: Entry): CellObject | undefined {
  if (typeof entry !== "string") return entry && { t: "n", v: entry.value, z: entry.format };
  return { t: "s", v: forLine(entry).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_"), z: "@" };
}

function widthOf(entry: Entry): number {
  if (typeof entry !== "object") return entry?.length ?? 0;
  return entry.format.length + 1.4 * Math.max(0, Math.log10(Math.abs(entry.value)) - 3);
}

function columnsOf({ name, rows, headings }: Worksheet): ColInfo[] {
  const widths: number[] = [];
  // A heading over several columns spills into its empty neighbours.
  for (const row of rows.slice(Math.max(0, headings - 1))) {
    for (const [j, entry] of row.entries()) widths[j] = Math.max(widths[j] ?? 0, widthOf(entry));
  }
  if (rows.length > MOST.rows || widths.length > MOST.columns || widths.some((width) => width > MOST.letters)) {
    throw new InputError(`The sheet "${name}" would have more rows, columns or text than Excel holds. Write CSV.`);
  }
  return widths.map((width) => ({ wch: Math.ceil(Math.min(WIDEST, width)) + 2 }));
}

/** A name that Excel accepts, and that no other sheet has in any case. */
function sheetName(wanted: string, taken: Set<string>): string {
  const allowed = forLine(wanted).replace(/[\\/?*[\]:]|_(?=x[\da-f]{4}_)/gi, " ");
  for (let copy = 1; ; copy++) {
    const suffix = copy > 1 ? ` (${copy})` : "";
    const short = allowed.slice(0, MOST.lettersInName - suffix.length).replace(/^[\s']+|[\s']+$|\p{Cs}/gu, "");
    const name = (short || "Table") + suffix;
    if (taken.has(name.toLowerCase())) continue;
    taken.add(name.toLowerCase());
    return name;
  }
}

/** The library cannot set a cell to wrap, so a long text takes several rows. */
const onRows = ([heading, text]: readonly [string, string]): Entry[][] =>
  (forLine(text).match(/\S.{0,119}(?= |$)|\S+/gu) ?? []).map((line, i) => [(i === 0 && heading) || undefined, line]);

/** The sheets of each table, then one on the method. */
export async function toWorkbook(tables: readonly { name: string; title: string; view: View }[]): Promise<Uint8Array> {
  const { utils, write } = await import("@e965/xlsx");
  const book = utils.book_new();
  const add = (sheet: Worksheet, name: string): void => {
    const columns = columnsOf(sheet);
    const cells = sheet.rows.map((row) => row.map(toCell));
    utils.book_append_sheet(book, { ...utils.aoa_to_sheet(cells, { dense: true }), "!cols": columns }, name);
  };
  // Excel reserves "History".
  const taken = new Set([METHOD.toLowerCase(), "history"]);
  const method: Entry[][] = [];
  for (const { name, title, view } of tables) {
    for (const sheet of resultSheets(name, view)) {
      const shown = sheetName(sheet.name, taken);
      add(sheet, shown);
      method.push(["Sheet", shown === sheet.name ? shown : `${shown}: ${sheet.name}`]);
    }
    method.push(...methodLines(title, view).flatMap(onRows), []);
  }
  add({ name: METHOD, rows: method.slice(0, -1), headings: 0 }, METHOD);
  return new Uint8Array(
    write(book, { type: "array", bookType: "xlsx", bookSST: true, compression: true }) as ArrayBuffer,
  );
}
