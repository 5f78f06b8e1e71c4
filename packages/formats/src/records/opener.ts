import { InputError } from "@svyineq/core";
import { count, findColumn } from "@svyineq/core/internal";
import { Decoder } from "../bytes/decoder.ts";
import { BinaryFile } from "../bytes/file.ts";
import { checkShape } from "../bytes/limits.ts";
import { loadColumns, locateRow, type ReadColumn, selectedNames } from "../columns/loaded.ts";
import { fileOpener, type Opener, optionsFor, type ReadOptions } from "../columns/source.ts";
import { type Collector, collectorOf } from "./collectors.ts";
import { type Dataset, type Variable } from "./dataset.ts";

/** Cells kept from one file: 8 GB of numbers. A small compressed file can stand for far more. */
const MAX_CELLS = 2 ** 30;

/** Hands every row to each collector, and gives their number. */
async function gather(
  file: BinaryFile,
  dataset: Dataset,
  collectors: readonly Collector[],
  options: ReadOptions,
): Promise<number> {
  const { name } = file;
  const { rowBytes, rows: declared } = dataset;
  let rows = 0;
  for await (const { bytes, done } of dataset.blocks()) {
    rows += bytes.length / rowBytes;
    if (rows > (declared ?? rows)) throw file.corrupt(`it declares ${count(declared ?? 0, "row")} but holds more`);
    checkShape(name, "row", rows);
    if (rows * collectors.length > MAX_CELLS) {
      throw new InputError(`${name} has over ${count(MAX_CELLS, "value")} in the columns needed. Split the file.`);
    }
    for (const collector of collectors) collector.add(bytes);
    options.onProgress?.(done);
  }
  if (rows < (declared ?? rows)) throw file.corrupt(`it declares ${count(declared ?? 0, "row")} but holds ${rows}`);
  return rows;
}

/** An opener for a format of fixed-length rows. */
export function datasetOpener(format: string, describe: (file: BinaryFile, options: ReadOptions) => Dataset): Opener {
  return fileOpener(format, (file, options) => {
    const { name } = file;
    const dataset = describe(file, options);
    const { variables, rowBytes, encoding } = dataset;
    checkShape(name, "column", variables.length);
    const decoder = new Decoder(name, encoding, options.encoding);
    const columns = variables.map((variable) => decoder.name(variable.name));
    const variableOf = (column: string): Variable => variables[columns.indexOf(findColumn(columns, column, name))];
    // A declared count is trusted only as far as the file's size makes it plausible.
    const room = Math.min(dataset.rows ?? 0, Math.ceil((8 * file.size) / rowBytes));
    const common = { name, rowBytes, room, decoder, notes: decoder.notes };
    return {
      columns,
      about(column) {
        const { label, kind } = variableOf(column);
        // A decoder of its own, so that a look at the labels leaves no note on the data.
        const text = new Decoder(name, encoding, options.encoding).name(label ?? "").trim();
        return { label: text || undefined, kind: kind === "number" ? "numbers" : "text" };
      },
      async read(selection) {
        const names = selectedNames(selection);
        const collectors = names.map((column) =>
          collectorOf(variableOf(column), { ...common, column, options: optionsFor(column, selection, options) }),
        );
        const rows = await gather(file, dataset, collectors, options);
        const columnOf = (column: string): ReadColumn => collectors[names.indexOf(column)].finish();
        return loadColumns({ name, rows, columns, locate: locateRow }, selection, columnOf, decoder.notes);
      },
    };
  });
}
