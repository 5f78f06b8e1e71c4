// Every format starts here: the rules are applied, the measures are named, and the format draws what is left.
import type { Registry, Result } from "@svyineq/core";
import { toCsv } from "./formats/csv.ts";
import { resultToJson } from "./formats/json.ts";
import { toMarkdown } from "./formats/markdown.ts";
import { toTerminal } from "./formats/terminal.ts";
import type { Figures } from "./plots/figures.ts";
import { publish } from "./rules/apply.ts";
import type { Rules } from "./rules/keys.ts";
import type { View } from "./tables/model.ts";
import { buildSheet } from "./tables/sheet.ts";
import { type Label, readableNames, typedNames } from "./wording/names.ts";

export const FORMATS = ["table", "json", "csv", "markdown", "html", "tex", "xlsx"] as const;
export type Format = (typeof FORMATS)[number];

export interface RenderOptions {
  readonly rules?: Rules;
  /** Domains by measures. */
  readonly wide?: boolean;
  readonly title?: string;
  /** The definitions that give measures their titles. Without it, the specs stand for them. */
  readonly registry?: Registry;
  /** Other titles for some measures. The first that matches applies. */
  readonly labels?: readonly Label[];
  /** For HTML and the plots: the further estimates behind the curves and the histogram. */
  readonly figures?: Figures;
}

function viewOf(result: Result, { rules, wide = false, labels, registry }: RenderOptions, readable: boolean): View {
  const names = readable ? readableNames(result, labels, registry) : typedNames(result, labels);
  return { result: publish(result, rules), names, wide };
}

const titleOf = ({ settings }: Result, { title }: RenderOptions): string =>
  title ?? (settings.y ? `The distribution of ${settings.y}` : "Estimates");

/** The whole output, ending in a line feed. */
export async function render(
  result: Result,
  format: Exclude<Format, "xlsx">,
  options: RenderOptions = {},
): Promise<string> {
  const view = viewOf(result, options, format === "html" || format === "tex");
  switch (format) {
    case "table":
      return toTerminal(buildSheet(view));
    case "json":
      return resultToJson(view.result, view.wide);
    case "csv":
      return toCsv(view.result, view.wide);
    case "markdown":
      return toMarkdown(buildSheet(view), view.result.warnings);
    case "tex":
      return (await import("./formats/tex.ts")).toTex(view, titleOf(result, options));
    case "html":
      return (await import("./formats/html/page.ts")).toHtml(view, titleOf(result, options), options.figures);
  }
}

/** An Excel workbook of one table or several. `name` is that of a table's sheet. */
export async function renderWorkbook(
  tables: readonly { readonly name?: string; readonly result: Result; readonly options?: RenderOptions }[],
): Promise<Uint8Array> {
  const { toWorkbook } = await import("./formats/workbook/workbook.ts");
  return toWorkbook(
    tables.map(({ name = "Estimates", result, options = {} }) => ({
      name,
      title: titleOf(result, options),
      view: viewOf(result, options, true),
    })),
  );
}

/** The report's plots. `name` suits a file. */
export async function renderPlots(
  result: Result,
  options: RenderOptions = {},
): Promise<{ name: string; svg: string }[]> {
  const { drawPlots } = await import("./plots/plots.ts");
  const { population, domains } = await drawPlots(viewOf(result, options, true), options.figures);
  return [...population, ...domains].map(({ name, svg }) => ({ name, svg }));
}
