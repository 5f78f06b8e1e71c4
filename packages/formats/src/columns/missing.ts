// What counts as a missing value in text.

/** What other programs write for a missing number. As a label, any of these could be a category. */
const MISSING_NUMBER = /^(?:#?n\/a|<?na>?|nan|null|\\N|\.[a-z_])$/i;

/** Zero-padded digits are left out: they are identifiers, and match as text only. */
const NUMERIC_CODE = /^[+-]?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** The declared codes that are numbers. */
export function numericCodes(na: readonly string[] = []): number[] {
  return na.map((code) => code.trim()).flatMap((code) => (/^[+-]?[\d.][\d.e+-]*$/i.test(code) ? [Number(code)] : []));
}

/** True for an empty text, `NA`, `.` and the declared codes. A numeric code matches by value: -9 matches "-9.0". */
export function isMissingText(text: string, na: readonly string[] = []): boolean {
  const trimmed = text.trim();
  if (trimmed === "" || trimmed === "NA" || trimmed === ".") return true;
  if (na.length === 0) return false;
  const value = NUMERIC_CODE.test(trimmed) ? Number(trimmed) : Number.NaN;
  return na.some(
    (code) => code.trim().normalize() === trimmed.normalize() || (NUMERIC_CODE.test(code) && Number(code) === value),
  );
}

/** True for a trimmed text that is missing in a column of numbers, whichever decimal mark the column has. */
export function isMissingNumber(text: string, na: readonly string[] = []): boolean {
  return isMissingText(text) || MISSING_NUMBER.test(text) || na.some((code) => code.trim() === text);
}

/** Sets to NaN, in place, the values that equal a declared code. */
export function blankCodes(values: Float64Array, na: readonly string[] | undefined): Float64Array {
  for (const code of numericCodes(na)) {
    for (let row = 0; row < values.length; row++) if (values[row] === code) values[row] = Number.NaN;
  }
  return values;
}

/** The values whose labels are declared codes, themselves as codes. */
export function labelledMissing(labels: ReadonlyMap<number, string>, na: readonly string[] = []): string[] {
  const declared = new Set(na.map((code) => code.normalize()));
  return [...labels].flatMap(([value, label]) => (label && declared.has(label.normalize()) ? String(value) : []));
}
