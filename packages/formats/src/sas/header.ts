import { InputError } from "@svyineq/core";
import { unsigned } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { latin1 } from "../bytes/strings.ts";

// SAS does not publish the .sas7bdat format. The offsets are those on which the open readers ReadStat and Parso agree.

export interface Header {
  readonly file: BinaryFile;
  readonly little: boolean;
  /** The width of offsets and counts: 4 or 8. */
  readonly word: number;
  readonly encoding: string | undefined;
  readonly firstPage: number;
  readonly pageBytes: number;
  readonly pages: number;
  /** Stat/Transfer does not always align rows as SAS does. */
  readonly statTransfer: boolean;
}

const MAGIC = "\xc2\xea\x81\x60\xb3\x14\x11\xcf\xbd\x92\x08\0\x09\xc7\x31\x8c\x18\x1f\x10\x11";
const CATALOG = "\xc2\xea\x81\x63";

export function readHeader(file: BinaryFile): Header {
  const bytes = file.read(0, 288);
  if (latin1(bytes, 12, 16) === CATALOG) {
    throw new InputError(`${file.name} is a SAS catalog, which holds no data. Give the .sas7bdat file.`);
  }
  if (latin1(bytes, 12, 32) !== MAGIC || bytes[37] > 1) {
    throw file.corrupt("it does not start as a .sas7bdat file does");
  }
  const little = bytes[37] === 1;
  const word = bytes[32] === 0x33 ? 8 : 4;
  const sizes = bytes[35] === 0x33 ? 200 : 196;
  const firstPage = unsigned(bytes, sizes, 4, little);
  const pageBytes = unsigned(bytes, sizes + 4, 4, little);
  const pages = unsigned(bytes, sizes + 8, word, little);
  if (firstPage < 288 || pageBytes < 512) throw file.corrupt("its page size is invalid");
  file.require(firstPage + pages * pageBytes);
  const release = latin1(bytes, sizes + 16 + word, sizes + 24 + word);
  const statTransfer = /^[89]\.0000M0$/.test(release);
  return { file, little, word, encoding: encodingOf(bytes[70]), firstPage, pageBytes, pages, statTransfer };
}

const ENCODINGS: Readonly<Record<number, string>> = {
  20: "utf-8",
  40: "iso-8859-15",
  49: "ibm866",
  51: "windows-874",
  69: "macintosh",
  118: "big5",
  123: "big5",
  125: "gb18030",
  126: "gbk",
  134: "euc-jp",
  136: "shift_jis",
  138: "shift_jis",
  140: "euc-kr",
  141: "euc-kr",
  142: "euc-kr",
  205: "gb18030",
  227: "iso-8859-14",
  242: "iso-8859-13",
};

function encodingOf(code: number): string | undefined {
  // Not stated, ASCII and "any".
  if (code === 0 || code === 28 || code === 204) return undefined;
  if (code >= 29 && code <= 39) return `iso-8859-${code - 28}`;
  if (code >= 60 && code <= 68) return `windows-${1190 + code}`;
  return ENCODINGS[code] ?? `SAS encoding ${code}`;
}
