import { type ColumnSource, InputError, type Result } from "@svyineq/core";
import { influenceCsv, influenceTable, type Rules } from "@svyineq/report";
import type { OutputFile } from "./atomic.ts";

/** The format that a file's name asks for. */
export function influenceFormat(path: string): "csv" | "parquet" {
  if (/\.parquet$/i.test(path)) return "parquet";
  if (/\.csv$/i.test(path)) return "csv";
  throw new InputError(`Cannot tell the format of ${path}. End its name in .csv or .parquet.`);
}

/** The file of each row's u*. */
export async function influenceFile(
  path: string,
  result: Result,
  { data, ids, rules }: { data: ColumnSource; ids: readonly string[]; rules?: Rules },
): Promise<OutputFile> {
  const table = influenceTable(result, data, ids, rules);
  if (table.values.every((values) => values === null)) {
    throw new InputError(
      `Cannot write ${path}: no result has a u*. Each is undefined, suppressed, or cannot be linearized.`,
    );
  }
  if (influenceFormat(path) === "csv") return { path, content: influenceCsv(table) };
  return { path, content: await (await import("./parquet.ts")).toParquet(table) };
}
