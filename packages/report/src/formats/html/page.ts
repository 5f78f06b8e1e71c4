import type { Figures } from "../../plots/figures.ts";
import { drawPlots, type Plot, type Plots } from "../../plots/plots.ts";
import { Cells, UNITS_NOTE, unitOf } from "../../tables/cells.ts";
import { gridsOf } from "../../tables/grid.ts";
import { listTable } from "../../tables/list.ts";
import type { Table, View } from "../../tables/model.ts";
import { covarianceTables, describeTest, longTables } from "../../tables/sheet.ts";
import { fits, turnedTable, wideTables } from "../../tables/wide.ts";
import { forHtml } from "../../text/escape.ts";
import { crossed } from "../../wording/domains.ts";
import { describeMethods } from "../../wording/methods.ts";
import { headingOf } from "../../wording/settings.ts";
import { drawHeadline } from "./headline.ts";
import { STYLE } from "./style.ts";
import { drawTable } from "./tables.ts";

const WITHHELD = "The plots for the whole population are withheld, as a suppressed figure could be read from them.";

const PAGE_LETTERS = 146;

const paragraphs = (texts: readonly string[]): string[] => texts.map((text) => `<p>${forHtml(text)}</p>`);

const wrap = (open: string, parts: readonly string[], close: string): string[] =>
  parts.length > 0 ? [open, ...parts, close] : [];

const section = (title: string, parts: readonly string[]): string[] =>
  wrap(`<section><h2>${title}</h2>`, parts, "</section>");

const picture = ({ title, svg }: Plot): string => `<div role="img" aria-label="${forHtml(title)}">${svg}</div>`;

const captioned = (style: string, plots: readonly Plot[]): string =>
  `<figure class="${style}">${plots.map(picture).join("\n")}<figcaption>${forHtml(plots[0].caption)}</figcaption></figure>`;

function populationPlots({ withheld, population }: Plots): string[] {
  if (withheld) return paragraphs([WITHHELD]);
  const figures = population.map((plot) => captioned(plot.name, [plot]));
  return wrap('<div class="plots">', figures, "</div>");
}

/** The tables that lead, and whether they leave out some of what is known of each result. */
function mainTables(view: View, cells: Cells): { tables: Table[]; partial: boolean } {
  const { result } = view;
  const { lines } = crossed(result.results);
  if (!view.wide && (lines.length <= 1 || result.results.some((row) => row.sides || row.band))) {
    return { tables: longTables(view, cells), partial: gridsOf(result).length > 0 };
  }
  const tables = wideTables(view, cells, PAGE_LETTERS);
  const turned = !view.wide && tables.length > 1 && turnedTable(view, cells);
  return { tables: turned && fits(turned.columns, PAGE_LETTERS) ? [turned] : tables, partial: true };
}

function notesOf(view: View, cells: Cells): string[] {
  const units = view.result.results.some((row) => unitOf(row, view)) ? [UNITS_NOTE] : [];
  const general = [...units, ...cells.key].map((text) => `<li>${forHtml(text)}</li>`);
  const items = cells.notes.map(({ mark, text }) => `<li><sup>${mark}</sup> ${forHtml(text)}</li>`);
  return wrap('<ul class="notes">', [...general, ...items], "</ul>");
}

/** One page that needs nothing else. Its policy forbids scripts and requests, should any escaping ever fail. */
export async function toHtml(view: View, title: string, figures: Figures | undefined): Promise<string> {
  const { result } = view;
  const cells = new Cells(view);
  const headline = drawHeadline(view, cells);
  const { tables, partial } = mainTables(view, cells);
  const everything = partial ? listTable(result.results, view, cells) : [];
  const plots = await drawPlots(view, figures);
  const { paragraph, references } = describeMethods(result);
  const warningItems = result.warnings.map((warning) => `<li>${forHtml(warning)}</li>`);
  return [
    "<!doctype html>",
    '<html lang="en"><head><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${forHtml(title)}</title><style>${STYLE}</style></head><body>`,
    ...wrap(`<header><h1>${forHtml(title)}</h1>`, paragraphs(headingOf(result)), "</header><main>"),
    ...wrap('<dl class="headline">', headline, "</dl>"),
    ...wrap('<ul class="warnings" aria-label="Warnings">', warningItems, "</ul>"),
    ...section("The whole population", populationPlots(plots)),
    ...section("Domains", plots.domains.length > 0 ? [captioned("domains", plots.domains)] : []),
    ...section("Estimates", [
      ...[...tables, ...covarianceTables(result)].map(drawTable),
      ...notesOf(view, cells),
      ...wrap(
        "<details><summary>Every result, with its design effect and cut-offs</summary>",
        everything.map(drawTable),
        "</details>",
      ),
    ]),
    ...section("Tests", paragraphs((result.tests ?? []).map(describeTest))),
    ...section("Methods", [
      ...paragraphs([paragraph]),
      ...wrap('<div class="references">', paragraphs(references), "</div>"),
    ]),
    "</main></body></html>",
    "",
  ].join("\n");
}
