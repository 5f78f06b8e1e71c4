import { InputError } from "@svyineq/core";
import { count, findColumn } from "@svyineq/core/internal";
import { Decoder } from "../bytes/decoder.ts";
import { BinaryFile } from "../bytes/file.ts";
import { checkShape } from "../bytes/limits.ts";
import { loadColumns, locateRow, type ReadColumn, selectedNames } from "../columns/loaded.ts";
import {
  type ColumnAbout,
  type ColumnSelection,
  fileOpener,
  type LoadedColumns,
  type Opener,
  optionsFor,
  type ReadOptions,
} from "../columns/source.ts";
import { type Collector, collectorOf } from "./collectors.ts";
import { type Dataset } from "./dataset.ts";

/** Cells kept from one file: 8 GB of numbers. A small compressed file can stand for far more. */
const MAX_CELLS = 2 ** 30;

/** An opener for a format of fixed-length rows. */
export function datasetOpener(format: string, describe: (file: BinaryFile, options: ReadOptions) => Dataset): Opener {
  return fileOpener(format, (file, options) => {
    const dataset = describe(file, options);
    checkShape(file.name, "column", dataset.variables.length);
    const decoder = new Decoder(file.name, dataset.encoding, options.encoding);
    const columns = dataset.variables.map(({ name }) => decoder.name(name));
    const about = (column: string): ColumnAbout => {
      const { label, kind } = dataset.variables[columns.indexOf(findColumn(columns, column, file.name))];
      // A decoder of its own, so that a look at the labels leaves no note on the data.
      const text = new Decoder(file.name, dataset.encoding, options.encoding).name(label ?? "").trim();
      return { label: text || undefined, kind: kind === "number" ? "numbers" : "text" };
    };
    return {
      columns,
      about,
      read: (selection) => readDataset({ file, dataset, decoder, columns, options }, selection),
    };
  });
}

interface Opened {
  readonly file: BinaryFile;
  readonly dataset: Dataset;
  readonly decoder: Decoder;
  readonly columns: readonly string[];
  readonly options: ReadOptions;
}

async function readDataset(opened: Opened, selection: ColumnSelection): Promise<LoadedColumns> {
  const { file, dataset, decoder, columns, options } = opened;
  const { name } = file;
  const { rowBytes, rows: declared } = dataset;
  // A declared count is trusted only as far as the file's size makes it plausible.
  const room = Math.min(declared ?? 0, Math.ceil((8 * file.size) / rowBytes));
  const collectors = new Map(
    selectedNames(selection).map((column) => {
      const variable = dataset.variables[columns.indexOf(findColumn(columns, column, name))];
      return [
        column,
        collectorOf(variable, {
          name,
          column,
          rowBytes,
          room,
          decoder,
          options: optionsFor(column, selection, options),
          notes: decoder.notes,
        }),
      ];
    }),
  );
  let rows = 0;
  for await (const { bytes, done } of dataset.blocks()) {
    rows += bytes.length / rowBytes;
    if (rows > (declared ?? rows)) throw file.corrupt(`it declares ${count(declared ?? 0, "row")} but holds more`);
    checkShape(name, "row", rows);
    if (rows * collectors.size > MAX_CELLS) {
      throw new InputError(`${name} has over ${count(MAX_CELLS, "value")} in the columns needed. Split the file.`);
    }
    for (const collector of collectors.values()) collector.add(bytes);
    options.onProgress?.(done);
  }
  if (rows < (declared ?? rows)) throw file.corrupt(`it declares ${count(declared ?? 0, "row")} but holds ${rows}`);
  const columnOf = (column: string): ReadColumn => (collectors.get(column) as Collector).finish();
  return loadColumns({ name, rows, columns, locate: locateRow }, selection, columnOf, decoder.notes);
}
