import type { Result } from "@svyineq/core";
import { forTerminal } from "../text/escape.ts";
import { wideRecords } from "./records.ts";

/** Items are joined this many at a time, so that their own texts are garbage before a collection copies them. */
const BATCH = 256;
const BETWEEN = ",\n    ";

/** The wide CSV's lines, without those of the tests. */
function wideObjects(result: Result): unknown[] {
  const [names, ...lines] = wideRecords({ ...result, tests: undefined, covariance: undefined });
  return lines.map((line) => Object.fromEntries(names.map((name, j) => [name, line[j] ?? null])));
}

/** Each item of a list takes one line, which keeps a large result small and a diff between two runs readable. */
export function resultToJson(result: Result, wide: boolean): string {
  const pieces: string[] = [];
  for (const [key, value] of Object.entries({ ...result, wide: wide ? wideObjects(result) : undefined })) {
    if (key === "influence" || value === undefined) continue;
    pieces.push(pieces.length === 0 ? "{\n  " : ",\n  ", JSON.stringify(key), ": ");
    if (Array.isArray(value) && value.length > 0) {
      for (let start = 0; start < value.length; start += BATCH) {
        const items = value.slice(start, start + BATCH).map((item) => JSON.stringify(item));
        pieces.push(start === 0 ? "[\n    " : BETWEEN, items.join(BETWEEN));
      }
      pieces.push("\n  ]");
    } else pieces.push(JSON.stringify(value));
  }
  pieces.push("\n}\n");
  return forTerminal(pieces.join(""));
}
