// Domains by measures. A result takes two rows: its estimate and standard error, and then its interval.
import type { PublishedRow } from "../rules/published.ts";
import { percent, span } from "../text/digits.ts";
import { crossed, domainColumns, domainLabeller } from "../wording/domains.ts";
import type { Cells } from "./cells.ts";
import { BLANK, type Cell, type Column, joined, type Table, textColumn, type View } from "./model.ts";

function figureColumn(label: string, rows: readonly (PublishedRow | undefined)[], cells: Cells): Column {
  const below = (row: PublishedRow): Cell => {
    const interval = cells.interval(row);
    return { text: joined(interval, "interval"), marks: interval.marks };
  };
  return { label, kind: "pair", cells: rows.flatMap((row) => [cells.pair(row), row ? below(row) : BLANK]) };
}

const spaced = (texts: readonly string[]): string[] => texts.flatMap((text) => [text, ""]);

const rowCounts = (rows: readonly (PublishedRow | undefined)[]): string => span(rows.flatMap((row) => row?.n ?? []));

function tableOf(columns: readonly Column[], lines: number, { result }: View, continued = false): Table {
  const subject = result.results.some(({ sides }) => sides) ? "Comparisons" : "Estimates";
  const level = percent(result.settings.level);
  return {
    title: continued
      ? `${subject}, continued`
      : `${subject}, with standard errors in brackets and ${level} intervals below`,
    columns,
    minor: new Set(Array.from({ length: lines }, (_, i) => 2 * i + 1)),
  };
}

const GAP = 3;
/** A longer label is broken into lines. */
const WIDEST_STUB = 24;

/** A heading breaks between its words, and figures do not break. */
function widthOf({ label, kind, cells }: Column): number {
  const widest = cells.reduce((most, cell) => Math.max(most, joined(cell, kind).length), 0);
  const words = label.split(" ").map(({ length }) => length);
  return GAP + Math.max(kind === "text" ? Math.min(widest, WIDEST_STUB) : widest, ...words);
}

export const fits = (columns: readonly Column[], letters: number): boolean =>
  columns.reduce((sum, column) => sum + widthOf(column), 0) <= letters;

/** A line for each domain. Measures that do not fit in so many `letters` are shared evenly among several tables. */
export function wideTables(view: View, cells: Cells, letters = Infinity): Table[] {
  const { measures, lines } = crossed(view.result.results);
  const labelsOf = domainLabeller(view.result);
  const stubs = domainColumns(view.result).map((column, k) =>
    textColumn(column, spaced(lines.map(({ first }) => labelsOf(first)[k]))),
  );
  const figures = measures.map((measure, j) =>
    figureColumn(
      view.names(measure).title,
      lines.map((line) => line.cells[j]),
      cells,
    ),
  );
  const columnsOf = (from: number, to: number): Column[] => {
    const counts = spaced(lines.map((line) => rowCounts(line.cells.slice(from, to))));
    return [...stubs, ...figures.slice(from, to), { ...textColumn("n", counts), kind: "number" }];
  };
  const tables: Table[] = [];
  for (let from = 0, size = 0; from < measures.length; from += size) {
    const left = measures.length - from;
    let most = letters < Infinity ? 1 : left;
    while (most < left && fits(columnsOf(from, from + most + 1), letters)) most++;
    size = Math.ceil(left / Math.ceil(left / most));
    tables.push(tableOf(columnsOf(from, from + size), lines.length, view, from > 0));
  }
  return tables;
}

/** The same on its side, a line for each measure: for many measures in a few domains. */
export function turnedTable(view: View, cells: Cells): Table {
  const { measures, lines } = crossed(view.result.results);
  const labelsOf = domainLabeller(view.result);
  const stub = textColumn("Measure", [...spaced(measures.map((measure) => view.names(measure).title)), "n"]);
  const figures = lines.map((line) => {
    const column = figureColumn(labelsOf(line.first).join(", "), line.cells, cells);
    return { ...column, cells: [...column.cells, { text: rowCounts(line.cells) }] };
  });
  return tableOf([stub, ...figures], measures.length, view);
}
