import { UNITS_NOTE } from "../tables/cells.ts";
import { type Cell, type Column, joined, type Sheet, type Table, type View } from "../tables/model.ts";
import { buildSheet } from "../tables/sheet.ts";
import { forLine, forTex, inParagraphs } from "../text/escape.ts";
import { describeMethods } from "../wording/methods.ts";

/** What fits an upright page. */
const PAGE_LETTERS = 112;
const MOST_ROWS = 36;
const HEADING_LETTERS = 16;
const LABEL_LETTERS = 60;

// \section is undefined until a class is loaded, which tells a file that stands alone from one that is \input.
const OPENING = String.raw`% Compile this file by itself, or \input it in a document that uses booktabs, graphicx and T1 font encoding.
\ifdefined\section\else
  \documentclass{article}
  \ifdefined\Umathchar\else\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\fi
  \usepackage[a4paper,margin=2cm]{geometry}
  \usepackage{booktabs,graphicx}
  \def\svyineqalone{\end{document}}
  \begin{document}
\fi`;
const CLOSING = String.raw`\csname svyineqalone\endcsname`;

/** Long text on several lines, so that it does not widen the table. */
function stacked(text: string, letters: number, place: string, align: string): string {
  const lines = forLine(text).match(new RegExp(`\\S.{0,${letters - 1}}(?= |$)|\\S+`, "gu")) ?? [];
  if (lines.length <= 1) return forTex(text);
  return `\\begin{tabular}[${place}]{@{}${align}@{}}${lines.map(forTex).join("\\\\")}\\end{tabular}`;
}

const alignOf = ({ kind }: Column): string => (kind === "text" ? "l" : "r");

function drawCell(cell: Cell, { kind }: Column, minor: boolean): string {
  const text =
    kind === "text" ? stacked(cell.text, LABEL_LETTERS, "t", "l") : forTex(joined(cell, kind).replace(/(?<!e)-/g, "−"));
  const marked = text + (cell.marks ? `\\rlap{\\textsuperscript{${cell.marks}}}` : "");
  return minor && marked ? `{\\scriptsize ${marked}}` : marked;
}

function drawPart(table: Table, rows: readonly number[], caption: string, notes: readonly string[]): string {
  const { columns, breaks, minor } = table;
  const line = (texts: readonly string[]): string => `${texts.join(" & ")} \\\\`;
  const body = rows.map((i, k) => {
    const space = k > 0 && (breaks?.has(i) || minor?.has(i - 1)) ? "\\addlinespace\n" : "";
    const cellOf = ({ kind, cells }: Column): Cell =>
      // A part that opens within a domain says again which it is.
      k === 0 && kind === "text" && breaks
        ? (cells.slice(0, i + 1).findLast(({ text }) => text) ?? cells[i])
        : cells[i];
    return space + line(columns.map((column) => drawCell(cellOf(column), column, minor?.has(i) ?? false)));
  });
  return [
    "\\begin{table}[htbp]",
    "\\centering\\small",
    `\\caption{${forTex(caption)}}\\smallskip`,
    "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%",
    `\\begin{tabular}{${columns.map(alignOf).join("")}}`,
    "\\toprule",
    line(columns.map((column) => stacked(column.label, HEADING_LETTERS, "b", alignOf(column)))),
    "\\midrule",
    ...body,
    "\\bottomrule",
    "\\end{tabular}}",
    ...(notes.length > 0 ? [`\\par\\smallskip{\\footnotesize\\raggedright ${notes.join("\\par\n")}\\par}`] : []),
    "\\end{table}",
  ].join("\n");
}

/** A float cannot break across pages, so a long table becomes several, each with the notes that it needs. */
function drawTable(table: Table, caption: string, { key, notes }: Sheet): string[] {
  const { columns, breaks, minor } = table;
  const hasIntervals = minor !== undefined || columns.some(({ kind }) => kind === "interval");
  const parts: string[] = [];
  const length = columns[0].cells.length;
  for (let from = 0, to = 0; from < length; from = to) {
    to = Math.min(length, from + MOST_ROWS);
    if (to < length) to = [...(breaks ?? [])].findLast((i) => i > from && i <= to) ?? to;
    const cells = columns.flatMap((column) => (column.kind === "text" ? [] : column.cells.slice(from, to)));
    const used = new Set(cells.flatMap(({ marks = "" }) => marks.split(",")));
    const own = notes.filter(({ mark }) => used.has(mark));
    const texts = [
      ...(cells.some(({ text }) => /%$| pp$/.test(text)) ? [UNITS_NOTE] : []),
      ...(hasIntervals ? key.map(forTex) : []),
      ...own.map(({ mark, text }) => `\\textsuperscript{${mark}} ${forTex(text)}`),
    ];
    const rows = Array.from({ length: to - from }, (_, k) => from + k);
    parts.push(drawPart(table, rows, from > 0 ? `${caption} (continued)` : caption, texts));
  }
  return parts;
}

/** LaTeX holds about 50 floats that wait for a page. */
const FLOATS_AT_ONCE = 12;

/** Tables in booktabs' style, then the tests, the warnings and the paragraph on the method. */
export function toTex(view: View, title: string): string {
  const sheet = buildSheet(view, PAGE_LETTERS);
  const floats = sheet.tables
    .flatMap((table) => drawTable(table, table.title ? `${title}. ${table.title}` : title, sheet))
    .map((float, i) => (i > 0 && i % FLOATS_AT_ONCE === 0 ? `\\clearpage\n${float}` : float));
  const { paragraph, references } = describeMethods(view.result);
  const prose = [
    ...sheet.tests,
    ...view.result.warnings.map((warning) => `Warning: ${warning}`),
    paragraph,
    ...references,
  ];
  return inParagraphs([OPENING, ...floats, ...prose.map((text) => `\\noindent ${forTex(text)}\\smallskip`), CLOSING]);
}
