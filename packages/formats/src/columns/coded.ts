// Columns as statistical packages store them: numbers or texts, either of which may stand for value labels.
import type { Labels } from "@svyineq/core";
import { labelledCodeNotes } from "./labelled-codes.ts";
import { applyValueLabels, Distinct, labelsFrom, numberText } from "./labels.ts";
import { cellError, locateRow, type ReadColumn } from "./loaded.ts";
import { blankCodes, isMissingText, labelledMissing, numericCodes } from "./missing.ts";
import { parseNumberTexts } from "./number-text.ts";
import { type ReadOptions } from "./source.ts";

export interface ColumnContext {
  /** The file's and the column's names. */
  readonly name: string;
  readonly column: string;
  readonly options: ReadOptions;
  readonly notes: Set<string>;
}

/** `values` are NaN where missing. `single` is true if they were stored in single precision. */
export function numberColumn(
  values: Float64Array,
  valueLabels: () => ReadonlyMap<number, string>,
  { name, column, options, notes }: ColumnContext,
  single = false,
): ReadColumn {
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) !== Infinity) continue;
    throw cellError({ name, column, locate: locateRow }, row, String(values[row]), "is infinite. Correct it.");
  }
  // A float column can hold only the float nearest to a code.
  blankCodes(values, single ? numericCodes(options.na).map((code) => String(Math.fround(code))) : options.na);
  return {
    numbers() {
      const labels = valueLabels();
      blankCodes(values, labelledMissing(labels, options.na));
      if (labels.size > 0) for (const note of labelledCodeNotes({ name, column }, values, labels)) notes.add(note);
      return values;
    },
    labels() {
      const distinct = new Distinct<number>(name, column);
      const found = new Int32Array(values.length).map((_, row) => distinct.codeOf(values[row]));
      const plain = labelsFrom(
        found,
        distinct.keys.map((x) => (Number.isNaN(x) ? undefined : numberText(x, single))),
      );
      const labels = new Map([...valueLabels()].map(([x, label]) => [numberText(x), label]));
      return labels.size > 0 ? applyValueLabels(plain, labels, (a, b) => Number(a) - Number(b), options.na) : plain;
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
      const place = { name, column, locate: (code: number) => locateRow(codes.indexOf(code)) };
      const values = parseNumberTexts(
        texts.map((text, code) => (used[code] ? text : "")),
        place,
        options,
      );
      return new Float64Array(codes.length).map((_, row) => (codes[row] < 0 ? Number.NaN : values[codes[row]]));
    },
    labels(): Labels {
      // These formats have their own missing values, so "NA" is a value here: Namibia, or North America.
      const missing = (text: string): boolean =>
        text === "NA" ? (options.na?.includes(text) ?? false) : isMissingText(text, options.na);
      const plain = labelsFrom(
        codes,
        texts.map((text) => (missing(text) ? undefined : text)),
      );
      const labels = new Map([...valueLabels()].map(([value, label]) => [value.normalize(), label]));
      return labels.size > 0 ? applyValueLabels(plain, labels, (a, b) => (a < b ? -1 : 1), options.na) : plain;
    },
  };
}
