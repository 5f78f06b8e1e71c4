// Reads every column of a file, for a first look at it.
import { type ColumnSource, InputError, type Read } from "@svyineq/core";
import {
  type ColumnSummary,
  count,
  fileReads,
  guessDesign,
  quote,
  summarizeLabels,
  summarizeNumbers,
  viewOf,
} from "@svyineq/core/internal";
import { parseCodedTexts } from "../columns/number-text.ts";
import type { ColumnAbout, ReadOptions } from "../columns/source.ts";
import { FileTable } from "./file-table.ts";
import type { Session } from "./session.ts";

/** Files larger than this have their rows counted first, and then only so many values are read. */
const [LARGE_BYTES, MOST_VALUES] = [16 << 20, 30e6];
/** With more rows, numbers are too slow to read as labels, so a column of unknown kind is first tried as numbers. */
const MANY_ROWS = 200_000;

export interface Listing {
  /** All but the replicate weights. */
  readonly columns: readonly ColumnSummary[];
  /** The data, in which a column of numbers can be had as such, however it was read. */
  readonly data: ColumnSource;
  /** Whether a reader's note is only about numbers that were read as text. */
  isSpurious(note: string): boolean;
  readonly warnings: readonly string[];
}

function attempt<T>(step: () => T, onFault?: (message: string) => void): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    onFault?.(error.message);
    return undefined;
  }
}

/** A text file does not say which columns hold numbers, so those are read as labels, and converted here. */
function numbersIn(data: ColumnSource, column: string, { decimal }: ReadOptions): Float64Array {
  const { codes, levels, values } = data.labels(column);
  const place = { name: data.name, column, locate: (row: number) => data.locate(row) };
  const isPlain = decimal === undefined && !levels.some((level) => level.includes(","));
  return parseCodedTexts(codes, values ?? levels, place, { decimal, likely: isPlain ? "." : undefined });
}

/** Loads `reads`, and as many of the other columns as there is room for, `first` before the rest. */
export async function listColumns(
  session: Session,
  data: ColumnSource,
  reads: readonly Read[],
  options: ReadOptions,
  first: readonly string[] = [],
): Promise<Listing> {
  const warnings: string[] = [];
  const replicates = new Set([
    ...reads.filter(({ late, from }) => late && from === data).map(({ column }) => column),
    ...guessDesign(data.columns).replicates.flatMap(({ columns }) => columns),
  ]);
  const entries = data.columns
    .filter((column) => !replicates.has(column))
    .map((column) => {
      const origins = (as: Read["as"]): Read[] | undefined => attempt(() => fileReads([{ from: data, column, as }]));
      const origin = origins("labels")?.findLast((read) => read.column === column)?.from;
      const about: ColumnAbout = origin instanceof FileTable ? origin.about(column) : {};
      const isKnown =
        (about.kind === "numbers" && origins("numbers")) ||
        reads.some((read) => read.from === data && read.column === column && read.as === "numbers");
      // A column that one of the stacked files lacks has no origins.
      const as = isKnown ? ("numbers" as const) : origins("labels") && ("labels" as const);
      return { column, about, as };
    });

  let room = Infinity;
  if (session.mayReread(LARGE_BYTES)) {
    await session.load(reads.filter(({ late }) => !late));
    room = Math.max(first.length + 1, Math.floor(MOST_VALUES / data.rows));
  }
  const order = entries.toSorted((a, b) => Number(first.includes(b.column)) - Number(first.includes(a.column)));
  const read = new Map(order.slice(0, room).flatMap(({ column, as }) => (as ? [[column, as] as const] : [])));
  if (entries.length > room) {
    warnings.push(
      `${data.name} is large, so the values of ${count(entries.length - room, "column")} were not looked at.`,
    );
  }
  const isUsed = (name: string): boolean => reads.some(({ column }) => column === name);
  const isUnknown = ({ column, about }: (typeof entries)[number]): boolean =>
    read.get(column) === "labels" &&
    !about.kind &&
    !isUsed(column) &&
    Boolean(attempt(() => fileReads([{ from: data, column, as: "numbers" }])));
  const onTrial = new Set(
    room < Infinity && data.rows > MANY_ROWS ? entries.filter(isUnknown).map(({ column }) => column) : [],
  );
  for (const column of onTrial) read.set(column, "numbers");
  // A column that cannot be read, such as one of lists, must not keep the others from being seen.
  for (;;) {
    try {
      await session.load([...reads, ...[...read].map(([column, as]) => ({ from: data, column, as }))]);
      break;
    } catch (error) {
      if (!(error instanceof InputError) || !session.mayReread(0)) throw error;
      const unreadable = [...read.keys()].find((column) => error.message.includes(`column ${quote(column)}`));
      if (unreadable === undefined) throw error;
      if (onTrial.delete(unreadable)) read.set(unreadable, "labels");
      else if (read.delete(unreadable)) warnings.push(error.message);
    }
  }

  const numbers = (column: string): Float64Array =>
    read.get(column) === "labels" ? numbersIn(data, column, options) : data.numbers(column);
  const columns = entries.map(({ column, about: { label } }): ColumnSummary => {
    const contents = attempt(
      () => {
        if (read.get(column) !== "labels") return read.has(column) ? summarizeNumbers(numbers(column)) : {};
        const labels = data.labels(column);
        const values = labels.ordered ? undefined : attempt(() => numbers(column));
        return values ? summarizeNumbers(values) : summarizeLabels(labels);
      },
      (message) => warnings.push(message),
    );
    return { name: column, label, ...contents };
  });
  const converted = columns.filter(
    ({ name, kind }) => kind === "numbers" && read.get(name) === "labels" && !isUsed(name),
  );
  return {
    columns,
    data: viewOf(data, { numbers }),
    isSpurious: (note) =>
      /count as different|read NA as missing/.test(note) && converted.some(({ name }) => note.includes(quote(name))),
    warnings,
  };
}
