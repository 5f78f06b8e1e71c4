import { extname } from "node:path";
import { InputError, type Result } from "@svyineq/core";
import { toCsv } from "./csv.ts";
import type { OutputFile } from "./file.ts";
import type { Figures } from "./html/figures.ts";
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

/** Names that promise a format which is not written. */
const FOREIGN =
  /^\.(xls[xmb]?|od[st]|parquet|pq|arrow|feather|dta|z?sav|sas7bdat|xpt|rds|rdata|pdf|docx?|rtf|pptx?|tex|tsv|xml|ya?ml|svg|png|jpe?g|zip|gz)$/;

/** The format that a file's name implies, which must be one of `formats`. */
export function formatOfPath(path: string, formats: readonly Format[] = FORMATS): Format {
  const extension = extname(path).toLowerCase();
  const format = BY_EXTENSION[extension] ?? "table";
  if (formats.includes(format) && !FOREIGN.test(extension)) return format;
  const written = Object.keys(BY_EXTENSION).filter((each) => formats.includes(BY_EXTENSION[each]));
  throw new InputError(
    `${path} cannot be written as ${extension}. End its name in ${written.join(", ")} or .txt, ` +
      'or say what it is to hold with --format (key "format").',
  );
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
      return (await import("./html/page.ts")).toHtml(published, options);
  }
}

/** The report's plots, as SVG files in a folder. */
export async function plotFiles(folder: string, result: Result, options: RenderOptions): Promise<OutputFile[]> {
  return (await import("./html/plots/plots.ts")).plotFiles(folder, result, options);
}
