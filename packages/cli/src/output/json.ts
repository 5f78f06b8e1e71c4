import type { Result } from "@svyineq/core";
import { toJson } from "./escape.ts";

/** Each item of a list takes one line, which keeps a large result small and a diff between two runs readable. */
export function resultToJson(result: Result): string {
  const members = Object.entries(result)
    .filter(([key, value]) => key !== "influence" && value !== undefined)
    .map(([key, value]) => {
      const items = Array.isArray(value) ? value.map((item) => `    ${toJson(item)}`) : [];
      return `  ${toJson(key)}: ${items.length > 0 ? `[\n${items.join(",\n")}\n  ]` : toJson(value)}`;
    });
  return `{\n${members.join(",\n")}\n}\n`;
}
