// Text cells to numbers. A column has one decimal mark, which its own cells reveal unless all are like "1,234".
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { blankCodes, isMissingNumber } from "./missing.ts";
import { type Mark, readingsOf } from "./number-forms.ts";

export { isMissingText } from "./missing.ts";

/** A cell that is at fault, and the rest of the sentence that begins with its value. */
export interface Fault {
  readonly row: number;
  readonly text: string;
  readonly problem: string;
}

type Cell = Omit<Fault, "problem">;

/** What a run of cells has shown. Plain data, as it crosses threads. */
export interface Evidence {
  /** The first cell that reads under one mark only. */
  proof?: Cell & { readonly mark: Mark };
  currency?: Cell & { readonly sign: string };
  /** Cells like "1,234", by the mark they hold. Until the column is settled, that mark is read as decimal. */
  doubts?: Partial<Record<Mark, Cell & { readonly rows: number[] }>>;
  fault?: Fault;
}

export const MARK_NAMES = { ".": "point", ",": "comma" } as const;
const otherMark = (mark: Mark): Mark => (mark === "." ? "," : ".");

const notWithMark = (mark: Mark): string =>
  `is not a number with a decimal ${MARK_NAMES[mark]}, as this column has. ` +
  `Correct it or, if the mark is a ${MARK_NAMES[otherMark(mark)]}, give --decimal "${otherMark(mark)}".`;

const otherCurrency = (first: Cell): string =>
  `is in another currency than ${quote(first.text)} above it. Convert the column to one currency.`;

function refuse(evidence: Evidence, cell: Cell, problem: string): number {
  evidence.fault ??= { row: cell.row, text: cell.text, problem };
  return Number.NaN;
}

/** One cell's value, NaN if missing or at fault. What it shows is added to `evidence`. */
export function readNumber(
  raw: string,
  row: number,
  evidence: Evidence,
  knownMark: Mark | undefined,
  na: readonly string[] | undefined,
): number {
  const text = raw.trim();
  if (isMissingNumber(text, na)) return Number.NaN;
  const readings = readingsOf(text);
  const cell = { row, text };
  const [point, comma] = [!Number.isNaN(readings["."]), !Number.isNaN(readings[","])];
  if (!point && !comma) {
    return refuse(evidence, cell, `is not a number. Correct it or, if it means missing, give --na ${quote(text)}.`);
  }
  if (readings.currency !== undefined) {
    evidence.currency ??= { row, text, sign: readings.currency };
    if (evidence.currency.sign !== readings.currency) return refuse(evidence, cell, otherCurrency(evidence.currency));
  }
  if (knownMark === undefined && point !== comma) evidence.proof ??= { row, text, mark: point ? "." : "," };
  const mark = knownMark ?? evidence.proof?.mark;
  if (mark) return Number.isNaN(readings[mark]) ? refuse(evidence, cell, notWithMark(mark)) : readings[mark];
  if (readings["."] === readings[","]) return readings["."];
  const held = Math.abs(readings["."]) < Math.abs(readings[","]) ? "." : ",";
  evidence.doubts ??= {};
  evidence.doubts[held] ??= { row, text, rows: [] };
  evidence.doubts[held].rows.push(row);
  return readings[held];
}

/** Adds to `whole` the evidence of a later run of cells, whose rows are counted from `offset`. */
export function mergeEvidence(whole: Evidence, part: Evidence, offset: number): void {
  const moved = <T extends Cell>(cell: T): T => ({ ...cell, row: cell.row + offset });
  if (part.proof) {
    whole.proof ??= moved(part.proof);
    if (whole.proof.mark !== part.proof.mark) refuse(whole, moved(part.proof), notWithMark(whole.proof.mark));
  }
  if (part.currency) {
    whole.currency ??= moved(part.currency);
    if (whole.currency.sign !== part.currency.sign) refuse(whole, moved(part.currency), otherCurrency(whole.currency));
  }
  if (part.fault) whole.fault ??= moved(part.fault);
  for (const mark of [".", ","] as const) {
    const doubt = part.doubts?.[mark];
    if (!doubt) continue;
    whole.doubts ??= {};
    whole.doubts[mark] ??= { ...moved(doubt), rows: [] };
    for (const row of doubt.rows) whole.doubts[mark].rows.push(row + offset);
  }
}

/** Gives the doubtful cells their values under the column's mark or else `fallback`; with neither, sets a fault. */
export function settleDoubts(values: Float64Array, evidence: Evidence, fallback?: Mark): void {
  const mark = evidence.proof?.mark ?? fallback;
  if (mark) {
    for (const row of evidence.doubts?.[otherMark(mark)]?.rows ?? []) values[row] = Math.round(values[row] * 1000);
    return;
  }
  const [first] = Object.values(evidence.doubts ?? {}).sort((a, b) => a.row - b.row);
  if (!first) return;
  const readings = readingsOf(first.text);
  refuse(
    evidence,
    first,
    "is ambiguous, as its separator may mark decimals or thousands. " +
      `Give --decimal "." to read it as ${readings["."]}, or --decimal "," to read it as ${readings[","]}.`,
  );
}

/** Where a column of text cells comes from. */
export interface CellPlace {
  /** The file. */
  readonly name: string;
  readonly column: string;
  /** Where the cell with this index stands: "row 12". */
  readonly locate: (index: number) => string;
}

export function faultError(fault: Fault, place: CellPlace): InputError {
  const where = `${place.name}, ${place.locate(fault.row)}, column ${quote(place.column)}`;
  return new InputError(`${where}: ${quote(fault.text)} ${fault.problem}`);
}

/** The text cells of one column as numbers, NaN where missing. Text that is no number is an `InputError`. */
export function parseNumberTexts(
  texts: readonly string[],
  place: CellPlace,
  options: { readonly na?: readonly string[]; readonly decimal?: Mark } = {},
): Float64Array {
  const evidence: Evidence = {};
  const values = new Float64Array(texts.length);
  for (let row = 0; row < texts.length && !evidence.fault; row++) {
    values[row] = readNumber(texts[row], row, evidence, options.decimal, options.na);
  }
  settleDoubts(values, evidence);
  if (evidence.fault) throw faultError(evidence.fault, place);
  return blankCodes(values, options.na);
}
