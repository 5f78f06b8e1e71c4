import { quote } from "@svyineq/core/internal";
import { viewOf } from "../bytes/cursor.ts";
import { Decoder } from "../bytes/decoder.ts";
import { type ColumnContext, numberColumn, textColumn } from "../columns/coded.ts";
import { Distinct } from "../columns/labels.ts";
import { type ReadColumn, withRoom } from "../columns/loaded.ts";
import { type NumberVariable, type TextVariable, type Variable } from "./dataset.ts";

/** Gathers one variable from blocks of rows. */
export interface Collector {
  add(bytes: Uint8Array): void;
  finish(): ReadColumn;
}

export interface Context extends ColumnContext {
  readonly rowBytes: number;
  /** How many rows to make room for at first. */
  readonly room: number;
  readonly decoder: Decoder;
}

/** SPSS cuts a value label to this many bytes. */
const LABEL_BYTES = 120;

export function collectorOf(variable: Variable, context: Context): Collector {
  return variable.kind === "number" ? numberCollector(variable, context) : textCollector(variable, context);
}

function decodedLabels<K>(raw: ReadonlyMap<K, string> = new Map(), { decoder, column }: Context): Map<K, string> {
  const texts = decoder.texts([...raw.values()], column, LABEL_BYTES);
  return new Map([...raw.keys()].map((key, i) => [key, texts[i]]));
}

function numberCollector(variable: NumberVariable, context: Context): Collector {
  const { name, column, rowBytes, notes } = context;
  const { value, single, labelNote } = variable;
  let values: Float64Array = new Float64Array(0);
  let rows = 0;
  return {
    add(bytes) {
      const view = viewOf(bytes);
      const target = (values = withRoom(values, rows + bytes.length / rowBytes, context.room, name));
      let row = rows;
      for (let at = 0, end = bytes.length; at < end; at += rowBytes) target[row++] = value(view, at);
      rows = row;
    },
    finish() {
      const valueLabels = (): Map<number, string> => decodedLabels(variable.valueLabels, context);
      const read = numberColumn(values.subarray(0, rows), valueLabels, context, single);
      const labels: ReadColumn["labels"] = () => {
        if (labelNote) notes.add(`${name}: the column ${quote(column)} ${labelNote}.`);
        return read.labels();
      };
      return { ...read, labels };
    },
  };
}

function textCollector(variable: TextVariable, context: Context): Collector {
  const { name, column, rowBytes, decoder } = context;
  const distinct = new Distinct<string>(name, column);
  let codes: Int32Array = new Int32Array(0);
  let rows = 0;
  return {
    add(bytes) {
      codes = withRoom(codes, rows + bytes.length / rowBytes, context.room, name);
      for (let at = 0; at < bytes.length; at += rowBytes) codes[rows++] = distinct.codeOf(variable.value(bytes, at));
    },
    finish() {
      const decode = (raws: readonly string[]): string[] => decoder.texts(raws, column, variable.width);
      const valueLabels = (): Map<string, string> => {
        const labels = decodedLabels(variable.valueLabels, context);
        const values = decode([...labels.keys()]);
        return new Map([...labels.values()].map((label, i) => [values[i], label]));
      };
      const texts = decode(variable.lookUp?.(distinct.keys) ?? distinct.keys);
      return textColumn(codes.subarray(0, rows), texts, valueLabels, context);
    },
  };
}
