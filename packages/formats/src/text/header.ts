// Reads a text file up to the end of its header.
import { InputError } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";
import { checkShape, LIMITS, megabytes } from "../bytes/limits.ts";
import { ByteStream } from "../bytes/stream.ts";
import { joinBytes, latin1, utf8 } from "../bytes/strings.ts";
import { type ReadOptions } from "../columns/source.ts";
import { findDialect } from "./dialect.ts";
import { CR, LF, nextLine, QUOTE, wholeLines } from "./fields.ts";
import { type SampleRecord } from "./sample.ts";

const SAMPLE_BYTES = 1 << 16;
const FEWEST_SAMPLE_LINES = 12;
const DELIMITER_NAMES: Record<string, string> = {
  tab: "\t",
  "\\t": "\t",
  space: " ",
  comma: ",",
  semicolon: ";",
  pipe: "|",
};

export interface Header {
  readonly delimiter: number;
  readonly columns: readonly string[];
  /** The line below the header, from 1, and the bytes before it. */
  readonly firstLine: number;
  readonly bytes: number;
  /** The first rows. */
  readonly sample: readonly SampleRecord[];
  /** A name that was not UTF-8. */
  readonly legacyText?: string;
  readonly notes: readonly string[];
}

function givenDelimiter({ delimiter, format }: ReadOptions): string | undefined {
  if (delimiter === undefined) return format?.toLowerCase() === "tsv" ? "\t" : undefined;
  const character = DELIMITER_NAMES[delimiter.toLowerCase()] ?? delimiter;
  if (/^[\t -~]$/.test(character) && !/[\w".-]/.test(character)) return character;
  throw new InputError(`--delimiter ${quote(delimiter)} cannot separate fields. Give one sign, such as ";", or "tab".`);
}

/** The length of up to `most` lines, and their number. */
function measureLines(text: Uint8Array, most: number): { length: number; lines: number } {
  let [length, lines] = [0, 0];
  for (; lines < most && length < text.length; lines++) {
    while (text[length] !== LF && text[length] !== CR) length++;
    length = nextLine(text, length);
  }
  return { length, lines };
}

/** Some whole lines from the front of the stream, which keeps them. */
async function peekLines(bytes: ByteStream, name: string, line: number): Promise<Uint8Array> {
  for (let size = SAMPLE_BYTES; ; size *= 4) {
    const head = await bytes.peek(size);
    if (head.length < size)
      return head.length === 0 || head.at(-1) === LF ? head : joinBytes([head, Uint8Array.of(LF)]);
    const text = head.subarray(0, wholeLines(head));
    const { lines } = measureLines(text, FEWEST_SAMPLE_LINES);
    if (lines === FEWEST_SAMPLE_LINES || (lines > 0 && size >= LIMITS.recordBytes)) return text;
    if (size >= LIMITS.recordBytes) {
      throw new InputError(
        `${name}, line ${line}: the line is longer than the limit of ${megabytes(size)}. Check that this is a text file.`,
      );
    }
  }
}

async function skipLines(bytes: ByteStream, name: string, skip: number): Promise<void> {
  for (let skipped = 0; skipped < skip; ) {
    const { length, lines } = measureLines(await peekLines(bytes, name, skipped + 1), skip - skipped);
    if (lines === 0) throw new InputError(`${name} has only ${count(skipped, "line")}, but --skip is ${skip}.`);
    await bytes.take(length);
    skipped += lines;
  }
}

/** The header's names, made as many as the fields of the rows where a known habit of a writer explains the gap. */
function fitNames(
  names: readonly string[],
  rows: readonly SampleRecord[],
  text: Uint8Array,
  notes: string[],
): readonly string[] {
  const all = (test: (row: SampleRecord) => boolean): boolean => rows.length > 0 && rows.every(test);
  if (names.at(-1) === "" && all(({ cells }) => cells.length === names.length - 1)) return names.slice(0, -1);
  if (!all(({ cells }) => cells.length === names.length + 1)) return names;
  if (rows.length > 1 && all(({ cells }) => cells.at(-1) === "")) {
    notes.push("ignored the delimiter that ends each row.");
    return [...names, ""];
  }
  if (all(({ start, cells }) => text[start] === QUOTE && /^\d+$/.test(cells[0]))) {
    notes.push("took the first field of each row for a row name, as R's write.table leaves it out of the header.");
    return ["", ...names];
  }
  return names;
}

export async function readHeader(bytes: ByteStream, name: string, options: ReadOptions): Promise<Header> {
  const origin = bytes.position;
  let above = options.skip ?? 0;
  let text = await peekLines(bytes, name, 1);
  if (text.subarray(0, 1024).filter((byte) => byte < 8).length > 2) {
    throw new InputError(
      `${name} is neither text nor in a known format. Give --input-format or --encoding, or save it as CSV.`,
    );
  }
  // Excel's own way to name the delimiter.
  const declared = /^"?sep=([\t -~])"?[,;\t]*[\r\n]/i.exec(latin1(text, 0, 1024))?.[1];
  if (declared !== undefined) above = Math.max(above, 1);
  if (above > 0) {
    await skipLines(bytes, name, above);
    text = await peekLines(bytes, name, above + 1);
  }
  const given = givenDelimiter({ ...options, delimiter: options.delimiter ?? declared });
  const { delimiter, records, header } = findDialect(
    text,
    given,
    options.decimal ? "\t" : ",",
    options.skip !== undefined,
  );
  if (records.length === 0) throw new InputError(`${name} is empty. It needs a header and at least one row.`);

  const { cells, start, end, line, nextLine: below, broken } = records[header];
  const where = `${name}, line ${above + line + 1}`;
  if (broken)
    throw new InputError(`${where}: a quote in the header is misplaced or never closed. Correct it, or give --skip.`);
  checkShape(name, "column", cells.length);
  if (cells.some((cell) => cell.length > LIMITS.fieldBytes)) {
    throw new InputError(
      `${where}: a name is longer than the limit of ${megabytes(LIMITS.fieldBytes)}. Check that this is a text file.`,
    );
  }
  const notes =
    line > 0 ? [`skipped ${count(line, "line")} above the header, which is on line ${above + line + 1}.`] : [];
  const rows = records.slice(header + 1).filter((record) => !record.broken);
  const columns = fitNames(cells, rows, text, notes);
  await bytes.take(end);
  return {
    delimiter: delimiter.charCodeAt(0),
    columns,
    firstLine: above + below + 1,
    bytes: bytes.position - origin,
    sample: rows.filter((row) => row.cells.length === columns.length),
    legacyText: utf8(text.subarray(start, end)) !== undefined ? undefined : cells.find((cell) => /[^ -~]/.test(cell)),
    notes,
  };
}
