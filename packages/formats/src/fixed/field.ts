import { quote } from "@svyineq/core/internal";
import { Decoder } from "../bytes/decoder.ts";
import { latin1 } from "../bytes/strings.ts";
import { labelledNumbers } from "../columns/coded.ts";
import { applyValueLabels, Distinct, labelsFrom } from "../columns/labels.ts";
import { type ReadColumn, withRoom } from "../columns/loaded.ts";
import { isMissingNumber, isMissingText, numericCodes } from "../columns/missing.ts";
import { POWERS } from "../columns/number-forms.ts";
import { type CellPlace, cellError, parseCodedTexts } from "../columns/number-text.ts";
import { type ReadOptions } from "../columns/source.ts";
import { type Field } from "./layout.ts";

/** Gathers one field from each line. */
export interface FieldReader extends ReadColumn {
  readonly field: Field;
  add(bytes: Uint8Array, start: number, end: number): void;
}

interface Context {
  readonly place: CellPlace;
  readonly decoder: Decoder;
  readonly options: ReadOptions;
  /** The most rows that the file can hold. */
  readonly room: number;
}

export function fieldReader(field: Field, as: { numbers: boolean; labels: boolean }, context: Context): FieldReader {
  const { place, decoder, options, room } = context;
  const parsed = field.type === "number" && as.numbers;
  const kept = field.type === "text" || as.labels;
  const distinct = new Distinct<string>(place.name, field.name);
  const missingCodes = numericCodes(options.na);
  const scale = POWERS[field.decimals];
  // A code may be given as the codebook prints it, without the implied point.
  const storedCodes = missingCodes.filter((code) => Number.isInteger(code));
  let values: Float64Array = new Float64Array(0);
  let codes: Int32Array = new Int32Array(0);
  let rows = 0;

  const decode = (raw: string): string => decoder.texts([raw], field.name)[0];
  const numberIn = (raw: string, row: () => number): string | undefined => {
    const text = decode(raw);
    if (isMissingNumber(text, options.na)) return undefined;
    const canonical = canonicalNumber(options.decimal === "," ? text.replace(",", ".") : text, field.decimals);
    if (canonical !== undefined && field.divided && /[.,e]/i.test(text)) {
      const problem = "has a point of its own, and the layout divides it too. Take the division out, and use --derive.";
      throw cellError(place, row(), text, problem);
    }
    if (canonical !== undefined) return missingCodes.includes(Number(canonical)) ? undefined : canonical;
    const remedy = /^[+-]?\d*,\d+$/.test(text) ? 'give --decimal ","' : 'give the field "type: text"';
    const problem =
      `is not a number. Check positions ${field.start + 1} to ${field.end} in the layout, ${remedy} ` +
      `or, if it means missing, give --na ${quote(text)}.`;
    throw cellError(place, row(), text, problem);
  };

  const valueLabels = new Map(
    Array.from(field.valueLabels ?? [], ([value, label]) => [
      (field.type === "number" && canonicalNumber(value, field.decimals)) || value,
      label,
    ]),
  );
  return {
    field,
    add(bytes, start, end) {
      if (kept) {
        codes = withRoom(codes, rows + 1, room, place.name);
        codes[rows] = distinct.codeOf(latin1(bytes, start, end));
      }
      if (parsed) {
        values = withRoom(values, rows + 1, room, place.name);
        const digits = plainInteger(bytes, start, end);
        const coded =
          missingCodes.length > 0 && (storedCodes.includes(digits) || missingCodes.includes(digits / scale));
        values[rows] =
          coded || Number.isNaN(digits) ? Number(numberIn(latin1(bytes, start, end), () => rows)) : digits / scale;
      }
      rows++;
    },
    numbers() {
      if (!parsed) return parseCodedTexts(codes.subarray(0, rows), distinct.keys.map(decode), place, options);
      const labels = new Map(Array.from(valueLabels, ([value, label]) => [Number(value), label]));
      labels.delete(Number.NaN);
      return labelledNumbers(values.subarray(0, rows), labels, { ...place, options, notes: decoder.notes });
    },
    labels() {
      const texts = distinct.keys.map((raw, code) => {
        if (field.type === "number") return numberIn(raw, () => codes.indexOf(code));
        const text = decode(raw);
        return isMissingText(text, options.na) ? undefined : text;
      });
      return applyValueLabels(labelsFrom(codes.subarray(0, rows), texts), valueLabels, field.type, options.na);
    },
  };
}

/** Blanks, perhaps a minus sign, and digits that a double holds exactly. NaN for anything else. */
function plainInteger(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] === 0x20) at++;
  const negative = bytes[at] === 0x2d;
  if (negative) at++;
  if (at >= end) return Number.NaN;
  let value = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = 10 * value + digit;
  }
  return value > Number.MAX_SAFE_INTEGER ? Number.NaN : negative ? 0 - value : value;
}

/**
 * A number without padding: "1.5" for "0150" with two implied decimals. A written point overrides the implied one,
 * as in SAS and Fortran. This works on the digits, since an identifier may have more than a double holds.
 */
export function canonicalNumber(text: string, decimals: number): string | undefined {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i.exec(text);
  if (match === null || !Number.isFinite(Number(text))) return undefined;
  const [, sign, digits, written, exponent] = match;
  if (exponent !== undefined) return String(Number(text));
  const padded = digits.padStart(decimals + 1, "0");
  const point = written === undefined ? padded.length - decimals : padded.length;
  const fraction = written ?? padded.slice(point);
  let kept = fraction.length;
  while (fraction[kept - 1] === "0") kept--;
  const size = padded.slice(0, point).replace(/^0+(?=\d)/, "") + (kept > 0 ? `.${fraction.slice(0, kept)}` : "");
  return sign === "-" && size !== "0" ? `-${size}` : size;
}
