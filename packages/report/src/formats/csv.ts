import type { Result } from "@svyineq/core";
import { forCsv } from "../text/escape.ts";
import { longRecords, type Value, wideRecords } from "./records.ts";

const CHUNK_CHARACTERS = 1 << 20;

const csvLine = (values: readonly Value[]): string =>
  `${values.map((value) => (typeof value === "string" ? forCsv(value) : (value ?? ""))).join(",")}\n`;

export const toCsv = (result: Result, wide: boolean): string =>
  (wide ? wideRecords(result) : longRecords(result)).map(csvLine).join("");

/** A file with a line for each row of the data, which may be too long for one string. The rows are asked for in order. */
export function* csvChunks(names: readonly string[], rows: number, lineOf: (row: number) => string): Generator<string> {
  let chunk = csvLine(names);
  for (let row = 0; row < rows; row++) {
    chunk += `${lineOf(row)}\n`;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
