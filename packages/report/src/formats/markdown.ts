import { type Cell, type ColumnKind, joined, type Sheet, type Table } from "../tables/model.ts";
import { forMarkdown, inParagraphs } from "../text/escape.ts";

function drawCell(cell: Cell, kind: ColumnKind): string {
  const text = kind === "text" ? forMarkdown(cell.text) : joined(cell, kind).replace("<", "&lt;");
  return cell.marks ? `${text} \\[${cell.marks}\\]` : text;
}

function drawTable({ title, columns }: Table): string {
  const line = (texts: readonly string[]): string => `| ${texts.join(" | ")} |`;
  return [
    ...(title ? [`### ${forMarkdown(title)}`, ""] : []),
    line(columns.map(({ label }) => forMarkdown(label))),
    line(columns.map(({ kind }) => (kind === "text" ? "---" : "---:"))),
    ...columns[0].cells.map((_, i) => line(columns.map(({ cells, kind }) => drawCell(cells[i], kind)))),
  ].join("\n");
}

export function toMarkdown({ heading, tables, tests, key, notes }: Sheet, warnings: readonly string[]): string {
  const list = (items: readonly string[]): string => items.map((item) => `- ${forMarkdown(item)}`).join("\n");
  return inParagraphs([
    ...heading.map(forMarkdown),
    ...tables.map(drawTable),
    ...[...tests, ...key].map(forMarkdown),
    list(notes.map(({ mark, text }) => `[${mark}] ${text}`)),
    ...(warnings.length > 0 ? ["### Warnings", list(warnings)] : []),
  ]);
}
