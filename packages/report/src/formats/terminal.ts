import { type Column, joined, type Sheet, type Table } from "../tables/model.ts";
import { forLine, forLines, inParagraphs } from "../text/escape.ts";

type Width = (text: string) => number;

/** Latin letters and common signs take one column each. Anything else needs Unicode's tables, which load slowly. */
const NARROW = /^[\x20-\x7e\xa0-\xac\xae-\u02ff\u2010-\u2027\u2200-\u22ff]*$/;

const widest = (widths: readonly number[]): number => widths.reduce((a, b) => Math.max(a, b), 0);

/** Pads figures to one width: on their decimal points or, where money stands among proportions, to the right. */
function alignPoints(figures: readonly string[]): string[] {
  const fractions = figures.map((text) => (text.includes(".") ? text.length - text.indexOf(".") : 0));
  const after = widest(fractions);
  const tails = figures.map((text, i) => (fractions[i] > 0 || /\d/.test(text) ? after - fractions[i] : 0));
  const plainWidth = widest(figures.map(({ length }) => length));
  const width = widest(figures.map(({ length }, i) => length + tails[i]));
  if (after === 0 || width > plainWidth + 1) return figures.map((text) => text.padStart(plainWidth));
  return figures.map((text, i) => text.padStart(width - tails[i]).padEnd(width));
}

function figureTexts({ kind, cells }: Column, stacked: boolean): string[] {
  if (stacked) return cells.map((cell) => joined(cell, kind));
  const firsts = alignPoints(cells.map(({ text }) => text));
  if (cells.every(({ second }) => second === undefined)) return firsts;
  if (kind === "pair") {
    const errors = cells.map(({ second }) => (second === undefined ? "" : ` (${second})`));
    const width = widest(errors.map(({ length }) => length));
    return firsts.map((first, i) => first + errors[i].padEnd(width));
  }
  const seconds = alignPoints(cells.map(({ second }) => second ?? ""));
  return firsts.map((first, i) => `${first}${cells[i].second === undefined ? "    " : " to "}${seconds[i]}`);
}

/** The heading, the rule and the cells of a column, all of one width. */
function drawColumn(column: Column, widthOf: Width, stacked: boolean): string[] {
  const isText = column.kind === "text";
  const texts = [
    forLine(column.label),
    ...(isText ? column.cells.map(({ text }) => forLine(text)) : figureTexts(column, stacked)),
  ];
  const widths = texts.map((text, i) => (isText || i === 0 ? widthOf(text) : text.length));
  const width = widest(widths);
  const marks = ["", ...column.cells.map((cell) => (cell.marks ? ` [${cell.marks}]` : ""))];
  const marksWidth = widest(marks.map(({ length }) => length));
  const [heading, ...cells] = texts.map((text, i) => {
    const gap = " ".repeat(width - widths[i]);
    return (isText ? text + gap : gap + text) + marks[i].padEnd(marksWidth);
  });
  return [heading, "-".repeat(width + marksWidth), ...cells];
}

function drawTable({ title, columns, breaks, minor }: Table, widthOf: Width): string {
  const drawn = columns.map((column) => drawColumn(column, widthOf, minor !== undefined));
  const lines = drawn[0].map((_, i) => {
    const line = drawn.map((column) => column[i]).join("  ");
    return (breaks?.has(i - 2) ? "\n" : "") + line.trimEnd();
  });
  return (title ? `${forLine(title)}\n` : "") + lines.join("\n");
}

export async function toTerminal({ heading, tables, tests, key, notes }: Sheet): Promise<string> {
  const isNarrow = ({ label, kind, cells }: Column): boolean =>
    NARROW.test(label) && (kind !== "text" || cells.every(({ text }) => NARROW.test(text)));
  const narrow = tables.every(({ columns }) => columns.every(isNarrow));
  const measure = narrow ? undefined : (await import("string-width")).default;
  const widthOf: Width = (text) => (measure && !NARROW.test(text) ? measure(text) : text.length);
  return inParagraphs([
    forLines(heading),
    ...tables.map((table) => drawTable(table, widthOf)),
    forLines(tests),
    forLines([...key, ...notes.map(({ mark, text }) => `[${mark}] ${text}`)]),
  ]);
}
