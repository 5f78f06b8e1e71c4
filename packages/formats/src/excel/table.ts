import { InputError } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { type Cell, placeOf, type Row, shownIn } from "./sheet.ts";

/** The part of a sheet that is data. */
export interface Table {
  /** Each named column, with its place in a row. */
  readonly columns: readonly { readonly name: string; readonly place: number }[];
  readonly rows: readonly Row[];
  readonly notes: readonly string[];
}

const isFilled = (cell: Cell): boolean => cell !== undefined;
const filledCount = ({ cells }: Row): number => cells.filter(isFilled).length;
const isAllText = ({ cells }: Row): boolean =>
  cells.every((cell) => !isFilled(cell) || typeof shownIn(cell) === "string");

/** Finds the header, under any title rows, and leaves out totals and footnotes. `where` names the sheet. */
export function findTable(all: readonly Row[], where: string, skip: number | undefined): Table {
  const candidates = all.filter(({ index }) => index >= (skip ?? 0));
  if (candidates.length === 0) throw new InputError(`${where} is empty${skip ? ` below --skip ${skip}` : ""}.`);
  const at = skip === undefined ? findHeader(candidates, where) : 0;
  const header = candidates[at];
  const columns = header.cells.flatMap((cell, place) =>
    isFilled(cell) ? [{ name: String(shownIn(cell) ?? ""), place }] : [],
  );
  const notes = at > 0 ? [`${where}: row ${header.index + 1} was taken as the header. If it is not, give --skip.`] : [];

  const rows = candidates.slice(at + 1);
  const leaveOut = (from: number, what: string): void => {
    const first = rows[from].index + 1;
    notes.push(`${where}: ${count(rows.splice(from).length, "row")} of ${what}, from row ${first}, left out.`);
  };
  const footnotes = columns.length > 1 ? footnoteStart(rows) : undefined;
  if (footnotes !== undefined) leaveOut(footnotes, "notes");
  const totals = rows.findLastIndex((row) => !isTotal(row)) + 1;
  if (totals < rows.length) leaveOut(totals, "totals");
  const subtotal = rows.find(isTotal);
  if (subtotal !== undefined) {
    throw new InputError(`${where}, row ${subtotal.index + 1}: a row of totals stands among the data. Delete it.`);
  }
  return { columns, rows, notes };
}

/** The widest row of text above the first row of data. Title rows are narrower. */
function findHeader(rows: readonly Row[], where: string): number {
  const top = rows.slice(0, 100);
  const widths = top.map(filledCount);
  const wide = (i: number): boolean => 2 * widths[i] > Math.max(...widths);
  const usual = widths.toSorted((a, b) => a - b)[widths.length >> 1];
  const data = top.findIndex((row, i) => widths[i] >= usual && wide(i) && !isAllText(row));
  const above = top.slice(0, data < 0 ? undefined : data).map((row, i) => (isAllText(row) ? widths[i] : 0));
  const widest = Math.max(0, ...above);
  // A column of row names has no header, so one name may be lacking. Rows of data may be all text too.
  const header = above.findIndex(
    (width, i) => width > 0 && wide(i) && (width === widest || (width === widest - 1 && !isFilled(top[i].cells[0]))),
  );
  if (header >= 0) return header;
  const { index } = top[Math.max(0, data)];
  throw new InputError(
    `${where} has no row of names above row ${index + 1}. Add one or, if that row is the header, give --skip ${index}.`,
  );
}

/** Footnotes are the last rows, after a blank one, and hold a single text each. */
function footnoteStart(rows: readonly Row[]): number | undefined {
  const lastData = rows.findLastIndex((row) => filledCount(row) > 1 || !isAllText(row));
  for (let i = Math.max(1, lastData + 1); i < rows.length; i++) if (rows[i].index > rows[i - 1].index + 1) return i;
  return undefined;
}

/** A sum or mean down a column, or the total row of an Excel table. */
const AGGREGATE = /^(?:(?:SUM|AVERAGE)\(|SUBTOTAL\(\d+,)(?:\$?([A-Z]+)\$?\d+:\$?\1\$?\d+|\w*\[[^[\]@]+\])\)$/;

function isTotal({ cells }: Row): boolean {
  return cells.some((cell, place) => {
    const match = typeof cell === "object" ? AGGREGATE.exec(cell.formula ?? "") : null;
    // A total of another column is a value like any other.
    return match !== null && (match[1] === undefined ? match[0].startsWith("SUBTOTAL") : placeOf(match[1]) === place);
  });
}
