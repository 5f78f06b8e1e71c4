// Finds the delimiter and the header. A wrong guess cannot pass unseen: the columns asked for would not be found.

import { readingsOf } from "../columns/number-forms.ts";
import { type SampleRecord, sampleRecords } from "./sample.ts";

/** In order of preference where two fit equally well. */
const DELIMITERS = ["\t", ";", "|", ","];

export interface Dialect {
  readonly delimiter: string;
  readonly records: readonly SampleRecord[];
  /** The header's place among the records. */
  readonly header: number;
}

const filled = (record: SampleRecord): string[] => record.cells.filter((cell) => cell !== "");

function isNumeric(cell: string): boolean {
  if (!/\d/.test(cell)) return false;
  const readings = readingsOf(cell);
  return !Number.isNaN(readings["."]) || !Number.isNaN(readings[","]);
}

const looksLikeNames = (record: SampleRecord): boolean =>
  2 * filled(record).filter(isNumeric).length < filled(record).length;

/** The number of fields that most records have; the greater where two are as common. */
function usualWidth(records: readonly SampleRecord[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** Titles, notes and comments fill few of the table's columns. The header is the first record that fills most. */
function findHeader(records: readonly SampleRecord[]): number {
  const width = usualWidth(records);
  if (width === 1) return 0;
  const used = Math.max(...records.map((record) => (record.cells.length === width ? filled(record).length : 0)));
  const fillsTable = (record: SampleRecord): boolean => !record.broken && 2 * filled(record).length > used;
  const isComment = ({ cells }: SampleRecord): boolean => /^#(?: |$)/.test(cells[0]);
  for (const slack of [0, 1]) {
    const index = records.findIndex(
      (record) => Math.abs(record.cells.length - width) <= slack && fillsTable(record) && !isComment(record),
    );
    // One below a record that could itself be the header must have no number at all.
    const rival = records.slice(0, index).some((record) => fillsTable(record) && !isComment(record));
    if (index >= 0 && (rival ? !records[index].cells.some(isNumeric) : looksLikeNames(records[index]))) return index;
  }
  return 0;
}

/** In a file of one column, only a blank line sets a title apart from the header. */
function findLoneHeader(records: readonly SampleRecord[]): number {
  const index = records.findIndex((record) => isNumeric(record.cells[0])) - 1;
  if (index < 1 || records[index].line === records[index - 1].nextLine) return 0;
  return /^(?:NA|\.)$/.test(records[index].cells[0]) ? 0 : index;
}

const widthOf = ({ records, header }: Dialect): number => records[header]?.cells.length ?? 0;

/** The proportion of records that are neither the header nor as wide as it. */
function misfit(dialect: Dialect): number {
  const { records, header } = dialect;
  const fitting = records.slice(header).filter(({ cells, broken }) => !broken && cells.length === widthOf(dialect));
  return 1 - fitting.length / records.length;
}

/**
 * `lone` is the delimiter to assume for a file of one column. With `headerFirst`, nothing above the header is left
 * in `text`.
 */
export function findDialect(text: Uint8Array, given: string | undefined, lone: string, headerFirst: boolean): Dialect {
  const split = (delimiter: string): Dialect => {
    const records = sampleRecords(text, delimiter.charCodeAt(0));
    const find = records.every(({ cells }) => cells.length === 1) ? findLoneHeader : findHeader;
    return { delimiter, records, header: headerFirst ? 0 : find(records) };
  };
  if (given !== undefined) return split(given);
  const [best] = DELIMITERS.filter((delimiter) => text.includes(delimiter.charCodeAt(0)))
    .map(split)
    .filter((dialect) => widthOf(dialect) > 1)
    .sort((a, b) => misfit(a) - misfit(b) || widthOf(b) - widthOf(a));
  if (best) return best;
  const spaced = split(" ");
  const [first, ...rest] = spaced.records;
  // Groups of three digits after a space are more likely thousands than a second column.
  const grouped = rest.every(({ cells }) => cells.slice(1).every((cell) => /^\d{3}(?:[.,]\d+)?$/.test(cell)));
  return first?.cells.length > 1 && usualWidth(rest) > 1 && !grouped ? spaced : split(lone);
}
