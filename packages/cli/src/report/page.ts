import { forHtml } from "../output/escape.ts";
import type { Published } from "../output/published.ts";
import type { RenderOptions } from "../output/render.ts";
import { buildSheet } from "../output/sheet/sheet.ts";
import { drawTable } from "./tables.ts";

export function toHtml(result: Published, { title = result.settings.y }: RenderOptions): string {
  const { heading, tables, tests, notes } = buildSheet(result);
  const paragraphs = (texts: readonly string[]): string => texts.map((text) => `<p>${forHtml(text)}</p>`).join("\n");
  const after = [...tests, ...notes.map(({ mark, text }) => `${mark}: ${text}`), ...result.warnings];
  return `<!doctype html>\n<meta charset="utf-8"><title>${forHtml(title)}</title>\n${paragraphs(heading)}\n${tables.map(drawTable).join("\n")}\n${paragraphs(after)}\n`;
}
