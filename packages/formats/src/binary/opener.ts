import { InputError } from "@svyineq/core";
import { count, findColumn } from "@svyineq/core/internal";
import { checkShape } from "../limits.ts";
import type { ColumnSelection, DataFile, LoadedColumns, Opener, ReadOptions } from "../source.ts";
import { type Collector, collectorOf, locateRow } from "./collectors.ts";
import type { Dataset } from "./dataset.ts";
import { Decoder } from "./decoder.ts";
import { BinaryFile } from "./file.ts";
import { loadColumns, selectedNames } from "./loaded.ts";

/** Cells kept from one file: 8 GB of numbers. A small compressed file can stand for far more. */
const MAX_CELLS = 2 ** 30;

/** What a reader makes of an open file. */
export interface Contents {
  readonly columns: readonly string[];
  read(selection: ColumnSelection): LoadedColumns;
}

/** An opener that owns the file's descriptor, and closes it if `open` fails. */
export function fileOpener(
  format: string,
  open: (file: BinaryFile, options: ReadOptions) => Contents | Promise<Contents>,
): Opener {
  return async (path, options): Promise<DataFile> => {
    const file = new BinaryFile(path, options.name ?? path, format);
    try {
      const contents = await open(file, options);
      return {
        name: file.name,
        columns: contents.columns,
        columnar: false,
        read: async (selection) => contents.read(selection),
        close: async () => file.close(),
      };
    } catch (error) {
      file.close();
      throw error;
    }
  };
}

/** An opener for a format of fixed-length rows. */
export function datasetOpener(format: string, describe: (file: BinaryFile, options: ReadOptions) => Dataset): Opener {
  return fileOpener(format, (file, options) => {
    const dataset = describe(file, options);
    checkShape(file.name, "column", dataset.variables.length);
    const decoder = new Decoder(file.name, dataset.encoding, options.encoding);
    const columns = dataset.variables.map(({ name }) => decoder.name(name));
    return { columns, read: (selection) => readDataset({ file, dataset, decoder, columns, options }, selection) };
  });
}

interface Opened {
  readonly file: BinaryFile;
  readonly dataset: Dataset;
  readonly decoder: Decoder;
  readonly columns: readonly string[];
  readonly options: ReadOptions;
}

function readDataset({ file, dataset, decoder, columns, options }: Opened, selection: ColumnSelection): LoadedColumns {
  const { name } = file;
  const { rowBytes, rows: declared } = dataset;
  // A declared count is trusted only as far as the file's size makes it plausible.
  const room = Math.min(declared ?? 0, Math.ceil((8 * file.size) / rowBytes));
  const collectors = new Map(
    selectedNames(selection).map((column) => {
      const variable = dataset.variables[columns.indexOf(findColumn(columns, column, name))];
      return [column, collectorOf(variable, { name, column, rowBytes, room, decoder, options })];
    }),
  );
  let rows = 0;
  for (const { bytes, done } of dataset.blocks()) {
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
  const columnOf = (column: string): Collector => collectors.get(column) as Collector;
  return loadColumns({ name, rows, columns, locate: locateRow }, selection, columnOf, decoder.notes);
}
