// The first records of a text file, from which its conventions are worked out.

import { LIMITS } from "../bytes/limits.ts";
import { decodeText, isAscii, latin1 } from "../bytes/strings.ts";
import { type Findings, readNumber } from "../columns/decimal-mark.ts";
import { type Mark } from "../columns/number-forms.ts";
import { FieldScanner, nextLine } from "./fields.ts";

const MOST_RECORDS = 200;

export interface SampleRecord {
  /** Trimmed. */
  readonly cells: readonly string[];
  /** Its first byte, and the one after its line ending. */
  readonly start: number;
  readonly end: number;
  /** Lines from the sample's start to the record's, and to the next. */
  readonly line: number;
  readonly nextLine: number;
  /** True if its quotes are wrong, or not closed within the sample. Its cells are then incomplete. */
  readonly broken: boolean;
}

/** The first records that are not blank. `text` ends with a line ending. */
export function sampleRecords(text: Uint8Array, delimiter: number): SampleRecord[] {
  const scanner = new FieldScanner(delimiter);
  const ascii = isAscii(text) ? latin1(text) : undefined;
  const cellText = (): string =>
    ascii === undefined || scanner.escaped ? decodeText(scanner.content(text)) : ascii.slice(scanner.from, scanner.to);
  const records: SampleRecord[] = [];
  for (let start = 0, line = 0; start < text.length && records.length < MOST_RECORDS; ) {
    let end = scanner.blankLine(text, start);
    const cells: string[] = [];
    scanner.innerLines = 0;
    if (end < 0) {
      end = start - 1;
      do {
        end = scanner.scan(text, end + 1);
        cells.push(end < 0 ? "" : cellText().trim());
      } while (end >= 0 && text[end] === delimiter && cells.length <= LIMITS.columns);
    }
    const broken = end < 0;
    if (broken || text[end] === delimiter) {
      scanner.innerLines = 0;
      for (end = start; text[end] !== 10 && text[end] !== 13; ) end++;
    }
    const next = { end: nextLine(text, end), nextLine: line + scanner.innerLines + 1 };
    if (cells.length > 0) records.push({ cells, start, line, broken, ...next });
    [start, line] = [next.end, next.nextLine];
  }
  return records;
}

/** The decimal mark that a column of the sample proves, unless it holds text. */
export function provenMark(rows: readonly SampleRecord[], field: number, na?: readonly string[]): Mark | undefined {
  const findings: Findings = {};
  for (const { cells } of rows) {
    if (/[^\d]/.test(cells[field])) readNumber(cells[field], 0, findings, { na });
    if (findings.proof || findings.fault) break;
  }
  return findings.proof?.mark;
}
