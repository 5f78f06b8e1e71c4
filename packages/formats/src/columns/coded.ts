// Columns as statistical packages store them: numbers or texts, either of which may stand for value labels.
import type { Labels } from "@svyineq/core";
import { labelledCodeNotes } from "./labelled-codes.ts";
import { applyValueLabels, Distinct, labelsFrom, numberText } from "./labels.ts";
import { locateRow, type ReadColumn } from "./loaded.ts";
import { blankCodes, isMissingText, labelledMissing, numericCodes } from "./missing.ts";
import { cellError, parseCodedTexts } from "./number-text.ts";
import { type ReadOptions } from "./source.ts";

export interface ColumnContext {
  /** The file's and the column's names. */
  readonly name: string;
  readonly column: string;
  readonly options: ReadOptions;
  readonly notes: Set<string>;
}

/** Blanks the values whose labels `--na` names, and tells of others whose labels look like codes for no answer. */
export function labelledNumbers(
  values: Float64Array,
  labels: ReadonlyMap<number, string>,
  context: ColumnContext,
): Float64Array {
  if (labels.size === 0) return values;
  blankCodes(values, labelledMissing(labels, context.options.na));
  for (const note of labelledCodeNotes(context, values, labels)) context.notes.add(note);
  return values;
}

/** `values` are NaN where missing. `single` is true if they were stored in single precision. */
export function numberColumn(
  values: Float64Array,
  valueLabels: () => ReadonlyMap<number, string>,
  context: ColumnContext,
  single = false,
): ReadColumn {
  const { name, column, options } = context;
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) !== Infinity) continue;
    throw cellError({ name, column, locate: locateRow }, row, String(values[row]), "is infinite. Correct it.");
  }
  // A float column can hold only the float nearest to a code.
  blankCodes(values, single ? numericCodes(options.na).map((code) => String(Math.fround(code))) : options.na);
  return {
    numbers: () => labelledNumbers(values, valueLabels(), context),
    labels() {
      const distinct = new Distinct<number>(name, column);
      const found = new Int32Array(values.length).map((_, row) => distinct.codeOf(values[row]));
      const texts = distinct.keys.map((x) => (Number.isNaN(x) ? undefined : numberText(x, single)));
      const labels = new Map([...valueLabels()].map(([x, label]) => [numberText(x), label]));
      return applyValueLabels(labelsFrom(found, texts), labels, "number", options.na);
    },
  };
}

/** `codes` index `texts`, and are -1 where missing. */
export function textColumn(
  codes: Int32Array,
  texts: readonly string[],
  valueLabels: () => ReadonlyMap<string, string>,
  { name, column, options }: ColumnContext,
): ReadColumn {
  return {
    numbers() {
      const used = new Uint8Array(texts.length);
      for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) used[codes[row]] = 1;
      const present = texts.map((text, code) => (used[code] ? text : ""));
      return parseCodedTexts(codes, present, { name, column, locate: locateRow }, options);
    },
    labels(): Labels {
      // These formats have their own missing values, so "NA" is a value here: Namibia, or North America.
      const missing = (text: string): boolean =>
        text === "NA" ? (options.na?.includes(text) ?? false) : isMissingText(text, options.na);
      const present = texts.map((text) => (missing(text) ? undefined : text));
      const labels = new Map([...valueLabels()].map(([value, label]) => [value.normalize(), label]));
      return applyValueLabels(labelsFrom(codes, present), labels, "text", options.na);
    },
  };
}
