// The file readers, for library users.
import { findColumn } from "@svyineq/core/internal";
import { type ColumnSelection, type LoadedColumns, openDataFile, type ReadOptions } from "@svyineq/formats/node";

export type { ColumnSelection, DataFile, LoadedColumns, ReadOptions } from "@svyineq/formats/node";
export { openDataFile };

/** Reads some columns of a data file. A name may differ from the file's in case or outer spaces. */
export async function readColumns(
  path: string,
  selection: Partial<ColumnSelection>,
  options: ReadOptions = {},
): Promise<LoadedColumns> {
  const file = await openDataFile(path, options);
  try {
    const exact = (column: string): string => findColumn(file.columns, column, file.name);
    const { numbers = [], labels = [] } = selection;
    const data = await file.read({ numbers: numbers.map(exact), labels: labels.map(exact) });
    return {
      ...data,
      numbers: (column) => data.numbers(exact(column)),
      labels: (column) => data.labels(exact(column)),
    };
  } finally {
    await file.close();
  }
}
