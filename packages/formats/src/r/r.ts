// R's data frames, as saveRDS() and save() write them.
import { InputError, type Labels } from "@svyineq/core";
import { findColumn, quote } from "@svyineq/core/internal";
import { Cursor } from "../bytes/cursor.ts";
import { Decoder } from "../bytes/decoder.ts";
import { checkShape } from "../bytes/limits.ts";
import { type ColumnContext, numberColumn, textColumn } from "../columns/coded.ts";
import { loadColumns, locateRow, type ReadColumn } from "../columns/loaded.ts";
import { chooseSheet } from "../columns/sheets.ts";
import { type ColumnAbout, type DataFile, fileOpener, type Opener, optionsFor } from "../columns/source.ts";
import { attributeOf, LIST, LOGICAL, REAL, type RObject, readObject } from "./serialized.ts";
import { holdsNumbers, holdsStrings, unwrapped, Vectors } from "./vectors.ts";

const TRUTHS = new Map([
  [0, "FALSE"],
  [1, "TRUE"],
]);

/** Leaves the cursor at the first object. `workspace` is true for save(), whose object lists the saved ones. */
function readOpening(cursor: Cursor): { workspace: boolean; encoding: string | undefined } {
  const { file } = cursor;
  const workspace = ["X", "B", "A"].some((form) => cursor.accept(`RD${form}2\n`) || cursor.accept(`RD${form}3\n`));
  if (cursor.accept("A")) throw file.unsupported("was saved with ascii = TRUE", "Save it again without");
  cursor.little = cursor.accept("B\n");
  if (!cursor.little && !cursor.accept("X\n")) throw file.corrupt("it does not start as R's files do");
  const version = cursor.int32();
  if (version !== 2 && version !== 3) throw file.unsupported(`is in R's format ${version}`, "Save it with version = 3");
  cursor.skip(8);
  const native = version === 3 ? cursor.text(cursor.uint(4)) : "";
  return { workspace, encoding: /^(?:ANSI_X3.*|unknown|)$/.test(native) ? undefined : native };
}

/** A factor's domains come in the order of its levels. Its numbers are those that the levels spell, not their codes. */
function factorColumn(values: Float64Array, levels: readonly string[], context: ColumnContext): ReadColumn {
  const used = new Set(values);
  if ([...used].some((code) => !Number.isNaN(code) && levels[code - 1] === undefined)) {
    throw new InputError(`${context.name}, column ${quote(context.column)}: the factor has a code without a level.`);
  }
  const codes = new Int32Array(values.length).map((_, row) => (Number.isNaN(values[row]) ? -1 : values[row] - 1));
  const texts = levels.map((level, code) => (used.has(code + 1) ? level : ""));
  const read = textColumn(codes, texts, () => new Map(), context);
  return { ...read, labels: (): Labels => ({ ...read.labels(), ordered: true }) };
}

/** Also takes haven's value labels, and the missing values that it keeps from SPSS. */
function readColumn(vectors: Vectors, vector: RObject, rows: number, context: ColumnContext): ReadColumn {
  const { name, column } = context;
  const refusal = (holds: string): InputError =>
    new InputError(`${name}, column ${quote(column)} holds ${holds}. In R, make it a plain vector.`);
  const checked = <T extends { length: number }>(cells: T): T => {
    if (cells.length !== rows) throw refusal("a matrix, or is not as long as the data frame");
    return cells;
  };
  const attribute = (key: string): RObject | undefined => attributeOf(vector, key);
  const classes = vectors.list(attribute("class"), column);
  const labels = attribute("labels") ?? attribute("value.labels");
  const labelled = <K>(values: ArrayLike<K>): Map<K, string> => {
    const names = vectors.list(labels && attributeOf(labels, "names"), column).slice(0, values.length);
    return new Map(names.map((label, i) => [values[i], label] as const).filter(([value]) => !Number.isNaN(value)));
  };
  const wide = classes.includes("integer64") && vector.type === REAL;
  if (wide || holdsStrings(vector)) {
    const { codes, texts } = wide ? vectors.integers64(vector, column) : vectors.strings(vector, column);
    const missing = vectors.list(attribute("na_values"), column);
    const present = texts.map((text) => (missing.includes(text) ? "" : text));
    return textColumn(checked(codes), present, () => labelled(vectors.list(labels, column)), context);
  }
  if (!holdsNumbers(vector)) throw refusal(vector.altrep ? `the class ${vector.altrep}` : "neither numbers nor text");
  const values = checked(vectors.numbers(vector));
  if (classes.includes("factor")) return factorColumn(values, vectors.list(attribute("levels"), column), context);
  const [missing, [low, high]] = ["na_values", "na_range"].map((key) => vectors.numbers(attribute(key)));
  for (let row = 0; row < rows && (missing.length > 0 || low !== undefined); row++) {
    if (missing.includes(values[row]) || (values[row] >= low && values[row] <= high)) values[row] = Number.NaN;
  }
  return numberColumn(values, () => (vector.type === LOGICAL ? TRUTHS : labelled(vectors.numbers(labels))), context);
}

/** The data frames in a workspace or a plain list, or the one that is the whole file. */
function framesIn(
  top: RObject,
  tags: readonly string[] | undefined,
  vectors: Vectors,
): { name: string; frame: RObject }[] {
  const classesOf = (object: RObject): string[] => vectors.list(attributeOf(object, "class"), "class");
  const isFrame = (object: RObject): boolean => object.type === LIST && classesOf(object).includes("data.frame");
  if (isFrame(top)) return [{ name: "", frame: top }];
  if (!tags && (top.type !== LIST || classesOf(top).length > 0)) return [];
  const names = tags ?? vectors.list(attributeOf(top, "names"), "names");
  return top.items
    .map(unwrapped)
    .flatMap((frame, i) => (isFrame(frame) ? [{ name: names[i] || `${i + 1}`, frame }] : []));
}

export const openR: Opener = fileOpener("R data", (file, options) =>
  file.decoding(() => {
    const { name } = file;
    const cursor = new Cursor(file, 0, false);
    const { workspace, encoding } = readOpening(cursor);
    const decoder = new Decoder(name, encoding, options.encoding);
    const vectors = new Vectors(file, cursor.little, decoder);
    const top = unwrapped(readObject(cursor));
    const frames = framesIn(top, workspace ? (top.tags ?? []).map((tag) => decoder.name(tag)) : undefined, vectors);
    if (frames.length === 0)
      throw new InputError(`${name} holds no data frame. In R, save as.data.frame() of the data.`);
    const { frame } = chooseSheet(name, frames, "data frame", options.sheet);
    const columns = vectors.list(attributeOf(frame, "names"), "names");
    if (columns.length !== frame.items.length) throw file.corrupt("its columns do not match their names");
    // Row names that only count are stored as NA and their number.
    const rowNames = attributeOf(frame, "row.names");
    const counted = vectors.numbers(rowNames);
    const rows = Number.isNaN(counted[0])
      ? Math.abs(counted[1])
      : counted.length || vectors.strings(rowNames, "").codes.length;
    checkShape(name, "column", columns.length);
    checkShape(name, "row", rows);
    const vectorOf = (column: string): RObject =>
      unwrapped(frame.items[columns.indexOf(findColumn(columns, column, name))]);
    const { notes } = decoder;
    const about = (column: string): ColumnAbout => {
      const vector = vectorOf(column);
      const text = holdsStrings(vector) || attributeOf(vector, "levels") !== undefined;
      const kind = text ? "text" : holdsNumbers(vector) ? "numbers" : undefined;
      return { label: vectors.list(attributeOf(vector, "label"), column).at(0) || undefined, kind };
    };
    const read: DataFile["read"] = (selection) => {
      const columnOf = (column: string): ReadColumn => {
        const context = { name, column, options: optionsFor(column, selection, options), notes };
        return readColumn(vectors, vectorOf(column), rows, context);
      };
      return file.decoding(() => loadColumns({ name, rows, columns, locate: locateRow }, selection, columnOf, notes));
    };
    return { columns, columnar: true, about, read };
  }),
);
