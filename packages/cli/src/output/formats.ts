import { extname } from "node:path";
import { InputError } from "@svyineq/core";
import { FORMATS, type Format } from "@svyineq/report";

const BY_EXTENSION: Readonly<Record<string, Format>> = {
  ".json": "json",
  ".csv": "csv",
  ".md": "markdown",
  ".html": "html",
  ".htm": "html",
  ".tex": "tex",
  ".xlsx": "xlsx",
};

/** Names that promise a format which is not written. */
const FOREIGN =
  /^\.(xls[mb]?|od[st]|parquet|pq|arrow|feather|dta|z?sav|sas7bdat|xpt|rds|rdata|pdf|docx?|rtf|pptx?|tsv|xml|ya?ml|svg|png|jpe?g|zip|gz)$/;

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
