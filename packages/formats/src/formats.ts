// Which format a file has, and where its reader is.
import { InputError } from "@svyineq/core";
import { quote, suggest } from "@svyineq/core/internal";
import { type Opener, type ReadOptions } from "./columns/source.ts";

/** The options that only some formats have a use for. All take `decimal`, for numbers that are stored as text. */
const PARTICULAR = ["delimiter", "encoding", "skip", "sheet", "layout"] as const;
type Particular = (typeof PARTICULAR)[number];

export interface Format {
  /** Values of `--input-format`. */
  readonly names: readonly string[];
  readonly extensions: readonly string[];
  readonly takes: readonly Particular[];
  /** Matches the file's first bytes, read as Latin-1. */
  readonly magic?: (head: string) => boolean;
  /** A reader is loaded only for a file that needs it. */
  readonly load: () => Promise<Opener>;
}

const startsWith =
  (...prefixes: string[]) =>
  (head: string): boolean =>
    prefixes.some((prefix) => head.startsWith(prefix));

const TEXT: Format = {
  names: ["csv", "tsv", "text"],
  extensions: [],
  takes: ["delimiter", "encoding", "skip"],
  load: async () => (await import("./text/text.ts")).openText,
};

const FORMATS: readonly Format[] = [
  TEXT,
  {
    names: ["parquet"],
    extensions: ["parquet", "pq"],
    takes: [],
    // A header may well begin with PAR1. In Parquet a page header, the footer or their padding follows.
    magic: (head) => /^PAR[1E]/.test(head) && head.charCodeAt(4) < 32 && !"\t\r\n".includes(head[4]),
    load: async () => (await import("./parquet/parquet.ts")).openParquet,
  },
  {
    names: ["arrow", "feather"],
    extensions: ["arrow", "arrows", "feather", "ipc"],
    takes: [],
    magic: startsWith("ARROW1\0\0", "FEA1\0\0\0\0", "\xff\xff\xff\xff"),
    load: async () => (await import("./arrow/arrow.ts")).openArrow,
  },
  {
    names: ["stata", "dta"],
    extensions: ["dta"],
    takes: ["encoding"],
    // Before release 117: the release, the byte order and the file type.
    magic: (head) =>
      head.startsWith("<stata_dta>") ||
      (/^[f-s]/.test(head) && ["\0\x01", "\x01\x01", "\x02\x01"].includes(head.slice(1, 3))),
    load: async () => (await import("./stata/stata.ts")).openStata,
  },
  {
    names: ["spss", "sav", "zsav"],
    extensions: ["sav", "zsav"],
    takes: ["encoding"],
    magic: startsWith("$FL2", "$FL3"),
    load: async () => (await import("./spss/spss.ts")).openSpss,
  },
  {
    names: ["xpt", "xport"],
    extensions: ["xpt"],
    takes: ["encoding", "sheet"],
    magic: startsWith("HEADER RECORD*******LIB", "**COMPRESSED**"),
    load: async () => (await import("./sas/xport.ts")).openXport,
  },
  {
    names: ["sas7bdat", "sas"],
    extensions: ["sas7bdat"],
    takes: ["encoding"],
    magic: (head) => head.startsWith("\xc2\xea\x81\x60\xb3\x14\x11\xcf", 12),
    load: async () => (await import("./sas/sas7bdat.ts")).openSas7bdat,
  },
  {
    names: ["r", "rds", "rda", "rdata"],
    extensions: ["rds", "rda", "rdata"],
    takes: ["encoding", "sheet"],
    magic: (head) => /^(?:RD[ABX][23]\n[ABX]\n|X\n\0\0\0|B\n.\0\0\0)/.test(head),
    load: async () => (await import("./r/r.ts")).openR,
  },
  {
    names: ["xlsx", "xls", "excel"],
    extensions: ["xlsx", "xlsm", "xlsb"],
    takes: ["skip", "sheet"],
    // The container of .xls, or a zip archive, which has been unpacked by now unless it is a workbook.
    magic: startsWith("\xd0\xcf\x11\xe0", "PK\x03\x04"),
    load: async () => (await import("./excel/excel.ts")).openExcel,
  },
  {
    names: ["fixed"],
    extensions: [],
    takes: ["encoding", "skip", "sheet", "layout"],
    load: async () => (await import("./fixed/fixed.ts")).openFixedWidth,
  },
];

/** An option that was given for a file whose format has no use for it. */
export interface Ignored {
  readonly option: Particular;
  readonly file: string;
  readonly format: string;
}

export function ignoredBy({ names, takes }: Format, file: string, options: ReadOptions): Ignored[] {
  const unused = PARTICULAR.filter((option) => options[option] !== undefined && !takes.includes(option));
  return unused.map((option) => ({ option, file, format: names[0] }));
}

export function refusalOf({ option, file, format }: Ignored): InputError {
  const formats = FORMATS.filter(({ takes }) => takes.includes(option)).map(({ names }) => names[0]);
  return new InputError(
    `--${option} (key "${option}") does not apply to ${file}, which is read as ${format}. ` +
      `It is for ${formats.join(", ")}. Leave it out.`,
  );
}

/** The format that the options name, or else the first bytes, or else the file's name. */
export function chooseFormat(head: string, name: string, options: ReadOptions): Format {
  const wanted = options.format?.toLowerCase() ?? (options.layout === undefined ? undefined : "fixed");
  if (wanted !== undefined) {
    const named = FORMATS.find((format) => format.names.includes(wanted));
    if (named) return named;
    const known = FORMATS.flatMap((format) => format.names);
    throw new InputError(`--input-format ${quote(wanted)} is not a known format. ${suggest(wanted, known)}`);
  }
  const marked = FORMATS.find((format) => format.magic?.(head));
  if (marked) return marked;
  const extension = /\.(\w+)(?:\.(?:gz|bz2|xz))?$/.exec(name.toLowerCase())?.[1] ?? "";
  return FORMATS.find((format) => format.extensions.includes(extension)) ?? TEXT;
}
