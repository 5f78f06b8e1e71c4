// Text cells to numbers, by the same rules in every format.
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { type Fault, type Findings, type NumberRules, readNumber, settleDoubts } from "./decimal-mark.ts";
import { blankCodes } from "./missing.ts";
import { otherMark, readingsOf } from "./number-forms.ts";

export const MARK_NAMES = { ".": "point", ",": "comma" } as const;

/** Where a column of text cells comes from. */
export interface CellPlace {
  /** The file. */
  readonly name: string;
  readonly column: string;
  /** Where the cell with this index stands: "row 12". */
  readonly locate: (index: number) => string;
}

function problemOf({ kind, text }: Fault): string {
  if (kind === "text") return `is not a number. Correct it or, if it means missing, give --na ${quote(text)}.`;
  if (kind === "infinite") return "is not a finite number. Correct it, or make it null.";
  if (kind === "currency") return "is in another currency than the values above it. Convert them to one currency.";
  if (kind === "ambiguous") {
    const readings = readingsOf(text);
    return (
      "is ambiguous, as its separator may mark decimals or thousands. " +
      `Give --decimal "." to read it as ${readings["."]}, or --decimal "," to read it as ${readings[","]}.`
    );
  }
  const other = otherMark(kind);
  return (
    `does not fit the column's decimal ${MARK_NAMES[kind]}. ` +
    `Correct it or, if the decimal mark is a ${MARK_NAMES[other]}, give --decimal "${other}".`
  );
}

/** `problem` completes a sentence that begins with the cell's text. */
export function cellError({ name, column, locate }: CellPlace, row: number, text: string, problem: string): InputError {
  return new InputError(`${name}, ${locate(row)}, column ${quote(column)}: ${quote(text)} ${problem}`);
}

export const faultError = (fault: Fault, place: CellPlace): InputError =>
  cellError(place, fault.row, fault.text, problemOf(fault));

/** The text cells of one column as numbers, NaN where missing. Text that is no number is an `InputError`. */
export function parseNumberTexts(texts: readonly string[], place: CellPlace, rules: NumberRules = {}): Float64Array {
  const findings: Findings = {};
  const values = new Float64Array(texts.length);
  for (let row = 0; row < texts.length && !findings.fault; row++) {
    values[row] = readNumber(texts[row], row, findings, rules);
  }
  settleDoubts(values, findings);
  if (findings.fault) throw faultError(findings.fault, place);
  return blankCodes(values, rules.na);
}

/** The same for a column of `codes` into distinct `texts`, which are -1 where missing. Each text is read once. */
export function parseCodedTexts(
  codes: Int32Array,
  texts: readonly string[],
  place: CellPlace,
  rules: NumberRules,
): Float64Array {
  const values = parseNumberTexts(texts, { ...place, locate: (code) => place.locate(codes.indexOf(code)) }, rules);
  return new Float64Array(codes).map((code) => (code < 0 ? Number.NaN : values[code]));
}
