import type { Result } from "@svyineq/core";
import { forTerminal } from "./escape.ts";

/** Each item of a list takes one line, which keeps a large result small and a diff between two runs readable. */
export function resultToJson(result: Result): string {
  const pieces: string[] = [];
  for (const [key, value] of Object.entries(result)) {
    if (key === "influence" || value === undefined) continue;
    pieces.push(pieces.length === 0 ? "{\n  " : ",\n  ", JSON.stringify(key), ": ");
    if (Array.isArray(value) && value.length > 0) {
      for (const [place, item] of value.entries())
        pieces.push(place === 0 ? "[\n    " : ",\n    ", JSON.stringify(item));
      pieces.push("\n  ]");
    } else pieces.push(JSON.stringify(value));
  }
  pieces.push("\n}\n");
  return forTerminal(pieces.join(""));
}
