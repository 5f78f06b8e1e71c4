// What the user is told about how a text file was read.
import { count, listSome, quote } from "@svyineq/core/internal";
import { type Findings, firstDoubt } from "../columns/decimal-mark.ts";
import { type Mark } from "../columns/number-forms.ts";
import { MARK_NAMES } from "../columns/number-text.ts";

const listed = (names: readonly string[]): string => listSome(names.map(quote));

/** A point between commas is the norm. Any other decimal mark is reported, and so is one taken from other columns. */
export function markNotes(
  columns: readonly { name: string; known?: Mark; findings: Findings }[],
  delimiter: number,
  fallback: Mark | undefined,
): string[] {
  const usual = String.fromCharCode(delimiter) === "," ? "." : undefined;
  const commas: string[] = [];
  const borrowed: Record<Mark, string[]> = { ".": [], ",": [] };
  for (const { name, known, findings } of columns) {
    const { proof } = findings;
    const doubted = firstDoubt(findings) !== undefined;
    const mark = known ?? proof?.mark ?? (doubted ? fallback : undefined);
    if (!mark) continue;
    if (proof ? proof.assumed && (mark !== usual || doubted) : doubted) borrowed[mark].push(name);
    else if (mark === ",") commas.push(name);
  }
  const notes = commas.length > 0 ? [`read ${listed(commas)} with a decimal comma.`] : [];
  for (const mark of [".", ","] as const) {
    if (borrowed[mark].length === 0) continue;
    const how = `read ${listed(borrowed[mark])} with a decimal ${MARK_NAMES[mark]}`;
    notes.push(`${how}, like the other columns. If that is wrong, give --decimal.`);
  }
  return notes;
}

export function rowNotes(seen: {
  readonly blankRows: number;
  readonly tallRows: number;
  /** Label columns that hold the text NA. */
  readonly withNa: readonly string[];
  readonly legacyText: string | undefined;
}): string[] {
  const { blankRows, tallRows, withNa, legacyText } = seen;
  return [
    blankRows > 0 && `skipped ${count(blankRows, "blank row")}.`,
    tallRows > 0 && `read a line break inside quotes as part of the field in ${count(tallRows, "row")}.`,
    withNa.length > 0 && `read NA as missing in ${listed(withNa)}.`,
    legacyText !== undefined &&
      `read text that is not UTF-8 as Windows-1252. If ${quote(legacyText)} looks wrong, give --encoding.`,
  ].filter((note) => note !== false);
}
