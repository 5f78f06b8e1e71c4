import { extname } from "node:path";
import type { Result } from "@svyineq/core";
import type { Figures } from "../report/figures.ts";
import { toCsv } from "./csv.ts";
import { resultToJson } from "./json.ts";
import { toMarkdown } from "./markdown.ts";
import { publish } from "./published.ts";
import type { Rules } from "./rules.ts";
import { buildSheet } from "./sheet/sheet.ts";
import { toTerminal } from "./terminal.ts";

export const FORMATS = ["table", "json", "csv", "markdown", "html"] as const;
export type Format = (typeof FORMATS)[number];

const BY_EXTENSION: Readonly<Record<string, Format>> = {
  ".json": "json",
  ".csv": "csv",
  ".md": "markdown",
  ".html": "html",
  ".htm": "html",
};

/** The format that a file's name implies. */
export function formatOfPath(path: string): Format {
  return BY_EXTENSION[extname(path).toLowerCase()] ?? "table";
}

export interface RenderOptions {
  readonly rules?: Rules;
  /** For HTML: the further estimates behind the curves and the histogram. */
  readonly figures?: Figures;
  /** For HTML: the page's title. */
  readonly title?: string;
}

/** The whole output, ending in a line feed. */
export async function render(result: Result, format: Format, options: RenderOptions = {}): Promise<string> {
  const published = await publish(result, options.rules);
  switch (format) {
    case "table":
      return toTerminal(buildSheet(published));
    case "json":
      return resultToJson(published);
    case "csv":
      return toCsv(published);
    case "markdown":
      return toMarkdown(buildSheet(published), published.warnings);
    case "html":
      return (await import("../report/page.ts")).toHtml(published, options);
  }
}
