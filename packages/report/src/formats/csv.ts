import type { Result } from "@svyineq/core";
import { forCsv } from "../text/escape.ts";
import { longRecords, type Value, wideRecords } from "./records.ts";

export const csvLine = (values: readonly Value[]): string =>
  `${values.map((value) => (typeof value === "string" ? forCsv(value) : (value ?? ""))).join(",")}\n`;

export const toCsv = (result: Result, wide: boolean): string =>
  (wide ? wideRecords(result) : longRecords(result)).map(csvLine).join("");
