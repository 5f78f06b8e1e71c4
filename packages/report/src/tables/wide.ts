// Domains by measures. A result takes two rows: its estimate and standard error, and then its interval.
import type { PublishedRow } from "../rules/published.ts";
import { percent, span } from "../text/digits.ts";
import { crossed, domainColumns, domainLabeller } from "../wording/domains.ts";
import type { Cells } from "./cells.ts";
import { BLANK, type Cell, type Column, joined, type Table, textColumn, type View } from "./model.ts";

/** A line of a wide table: its labels, and a result or a gap for each column. */
export interface Line {
  readonly stub: readonly string[];
  readonly cells: readonly (PublishedRow | undefined)[];
}

/** The measures' titles, and a line for each domain. */
export function wideLayout({ result, names }: View): { titles: string[]; lines: Line[] } {
  const { measures, lines } = crossed(result.results);
  const labelsOf = domainLabeller(result);
  return {
    titles: measures.map((measure) => names(measure).title),
    lines: lines.map(({ first, cells }) => ({ stub: labelsOf(first), cells })),
  };
}

export const columnAt = (lines: readonly Line[], j: number): Line["cells"] => lines.map(({ cells }) => cells[j]);

function figureColumn(label: string, rows: Line["cells"], cells: Cells): Column {
  const below = (row: PublishedRow): Cell => {
    const interval = cells.interval(row);
    return { text: joined(interval, "interval"), marks: interval.marks };
  };
  return { label, kind: "pair", cells: rows.flatMap((row) => [cells.pair(row), row ? below(row) : BLANK]) };
}

const spaced = (texts: readonly string[]): string[] => texts.flatMap((text) => [text, ""]);

const rowCounts = (rows: Line["cells"]): string => span(rows.flatMap((row) => row?.n ?? []));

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
  const { titles, lines } = wideLayout(view);
  const stubs = domainColumns(view.result).map((name, k) => textColumn(name, spaced(lines.map(({ stub }) => stub[k]))));
  const figures = titles.map((title, j) => figureColumn(title, columnAt(lines, j), cells));
  const columnsOf = (from: number, to: number): Column[] => {
    const counts = spaced(lines.map((line) => rowCounts(line.cells.slice(from, to))));
    return [...stubs, ...figures.slice(from, to), { ...textColumn("n", counts), kind: "number" }];
  };
  const tables: Table[] = [];
  for (let from = 0, size = 0; from < titles.length; from += size) {
    const left = titles.length - from;
    let most = letters < Infinity ? 1 : left;
    while (most < left && fits(columnsOf(from, from + most + 1), letters)) most++;
    size = Math.ceil(left / Math.ceil(left / most));
    tables.push(tableOf(columnsOf(from, from + size), lines.length, view, from > 0));
  }
  return tables;
}

/** The same on its side, a line for each measure: for many measures in a few domains. */
export function turnedTable(view: View, cells: Cells): Table {
  const { titles, lines } = wideLayout(view);
  const stub = textColumn("Measure", [...spaced(titles), "n"]);
  const figures = lines.map((line) => {
    const column = figureColumn(line.stub.join(", "), line.cells, cells);
    return { ...column, cells: [...column.cells, { text: rowCounts(line.cells) }] };
  });
  return tableOf([stub, ...figures], titles.length, view);
}
