import type { Labels } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import type { ReadOptions } from "../source.ts";
import { numericCodes } from "../text/missing.ts";
import { isMissingText, parseNumberTexts } from "../text/number-text.ts";
import { viewOf } from "./cursor.ts";
import type { NumberVariable, TextVariable, Variable } from "./dataset.ts";
import type { Decoder } from "./decoder.ts";
import { applyValueLabels, Distinct, labelsFrom, numberText } from "./labels.ts";
import { cellError, type ReadColumn, withRoom } from "./loaded.ts";

/** Gathers one variable from blocks of rows. */
export interface Collector extends ReadColumn {
  add(bytes: Buffer): void;
}

export interface Context {
  /** The file's and the column's names. */
  readonly name: string;
  readonly column: string;
  readonly rowBytes: number;
  /** How many rows to make room for at first. */
  readonly room: number;
  readonly decoder: Decoder;
  readonly options: ReadOptions;
}

export const locateRow = (row: number): string => `row ${row + 1}`;

export function collectorOf(variable: Variable, context: Context): Collector {
  return variable.kind === "number" ? numberCollector(variable, context) : textCollector(variable, context);
}

function numberCollector(variable: NumberVariable, context: Context): Collector {
  const { name, column, rowBytes, decoder, options } = context;
  const { value, single } = variable;
  const place = { name, column, locate: locateRow };
  // A float column can hold only the float nearest to a code.
  const codes = numericCodes(options.na).map((code) => (single ? Math.fround(code) : code));
  let values: Float64Array = new Float64Array(0);
  let rows = 0;
  return {
    add(bytes) {
      const view = viewOf(bytes);
      const target = (values = withRoom(values, rows + bytes.length / rowBytes, context.room, name));
      let row = rows;
      for (let at = 0, end = bytes.length; at < end; at += rowBytes, row++) {
        const x = value(view, at);
        if (Math.abs(x) === Infinity) throw cellError(place, row, String(x), "is infinite. Correct it.");
        target[row] = codes.length > 0 && codes.includes(x) ? Number.NaN : x;
      }
      rows = row;
    },
    numbers: () => values.subarray(0, rows),
    labels() {
      const distinct = new Distinct<number>(name, column);
      const found = new Int32Array(rows).map((_, row) => distinct.codeOf(values[row]));
      const texts = distinct.keys.map((x) => (Number.isNaN(x) ? undefined : numberText(x, single)));
      if (variable.labelNote) decoder.notes.add(`${name}: the column ${quote(column)} ${variable.labelNote}.`);
      const valueLabels = [...(variable.valueLabels ?? [])].map(([x, raw]) => [numberText(x), raw] as const);
      return labelled(labelsFrom(found, texts), valueLabels, (a, b) => Number(a) - Number(b), context);
    },
  };
}

function textCollector(variable: TextVariable, context: Context): Collector {
  const { name, column, rowBytes, decoder, options } = context;
  const distinct = new Distinct<string>(name, column);
  const decode = (raw: string): string => decoder.text(raw, column).trim();
  const texts = (): string[] => (variable.lookUp?.(distinct.keys) ?? distinct.keys).map(decode);
  let codes: Int32Array = new Int32Array(0);
  let rows = 0;
  return {
    add(bytes) {
      codes = withRoom(codes, rows + bytes.length / rowBytes, context.room, name);
      for (let at = 0; at < bytes.length; at += rowBytes) codes[rows++] = distinct.codeOf(variable.value(bytes, at));
    },
    numbers() {
      const place = { name, column, locate: (code: number) => locateRow(codes.indexOf(code)) };
      const values = parseNumberTexts(texts(), place, options);
      return new Float64Array(rows).map((_, row) => values[codes[row]]);
    },
    labels() {
      // These formats have their own missing values, so "NA" is a value here: Namibia, or North America.
      const missing = (text: string): boolean =>
        text === "NA" ? (options.na?.includes(text) ?? false) : isMissingText(text, options.na);
      const present = texts().map((text) => (missing(text) ? undefined : text));
      const valueLabels = [...(variable.valueLabels ?? [])].map(([value, raw]) => [decode(value), raw] as const);
      return labelled(labelsFrom(codes.subarray(0, rows), present), valueLabels, (a, b) => (a < b ? -1 : 1), context);
    },
  };
}

function labelled(
  plain: Labels,
  rawLabels: readonly (readonly [value: string, raw: string])[],
  compare: (a: string, b: string) => number,
  { decoder, column, options }: Context,
): Labels {
  if (rawLabels.length === 0) return plain;
  const valueLabels = new Map(rawLabels.map(([value, raw]) => [value, decoder.text(raw, column).trim()]));
  return applyValueLabels(plain, valueLabels, compare, options.na);
}
