import { forHtml } from "../escape.ts";
import type { Published } from "../published.ts";
import type { RenderOptions } from "../render.ts";
import { buildSheet } from "../sheet/sheet.ts";
import { describeMethods } from "./methods.ts";
import { drawPlots, type Plot } from "./plots/plots.ts";
import { STYLE } from "./style.ts";
import { drawTable } from "./tables.ts";

const WITHHELD = "The plots for the whole population are withheld, as a suppressed figure could be read from them.";

const paragraphs = (texts: readonly string[]): string[] => texts.map((text) => `<p>${forHtml(text)}</p>`);

const wrap = (open: string, parts: readonly string[], close: string): string[] =>
  parts.length > 0 ? [open, ...parts, close] : [];

const section = (title: string, parts: readonly string[]): string[] =>
  wrap(`<section><h2>${title}</h2>`, parts, "</section>");

function gallery(plots: readonly Plot[]): string[] {
  const figures = plots.map(
    ({ name, title, caption, svg }) =>
      `<figure class="${name}"><div role="img" aria-label="${forHtml(title)}">${svg}</div>` +
      `<figcaption>${forHtml(caption)}</figcaption></figure>`,
  );
  return wrap('<div class="plots">', figures, "</div>");
}

/** One page that needs nothing else. Its policy forbids scripts and requests, should any escaping ever fail. */
export async function toHtml(result: Published, options: RenderOptions): Promise<string> {
  const { heading, tables, tests, notes } = buildSheet(result);
  const plots = await drawPlots(result, options.figures);
  const { paragraph, references } = describeMethods(result);
  const title = forHtml(
    options.title ?? (result.settings.y ? `The distribution of ${result.settings.y}` : "Estimates"),
  );
  const noteItems = notes.map(({ mark, text }) => `<li><sup>${mark}</sup> ${forHtml(text)}</li>`);
  const warningItems = result.warnings.map((warning) => `<li>${forHtml(warning)}</li>`);
  return [
    "<!doctype html>",
    '<html lang="en"><head><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${title}</title><style>${STYLE}</style></head><body>`,
    ...wrap(`<header><h1>${title}</h1>`, paragraphs(heading), "</header><main>"),
    ...section("Estimates", [...tables.map(drawTable), ...wrap('<ul class="notes">', noteItems, "</ul>")]),
    ...section("Tests", paragraphs(tests)),
    ...section("Warnings", wrap('<ul class="warnings">', warningItems, "</ul>")),
    ...section("The whole population", plots.withheld ? paragraphs([WITHHELD]) : gallery(plots.population)),
    ...section("Domains", gallery(plots.domains)),
    ...section("Methods", [
      ...paragraphs([paragraph]),
      ...wrap('<div class="references">', paragraphs(references), "</div>"),
    ]),
    "</main></body></html>",
    "",
  ].join("\n");
}
