import { type Cell, type Column, joined, type Table } from "../../tables/model.ts";
import { forHtml } from "../../text/escape.ts";

const classOf = ({ kind }: Column): string => (kind === "text" ? ' class="text"' : "");

/** The capital letter of a kind of interval is no warning, and is not coloured as one. */
export const superscript = ({ marks }: Cell): string =>
  marks ? `<sup${/^[A-Z]/.test(marks) ? ' class="kind"' : ""}>${marks}</sup>` : "";

function contentOf(cell: Cell, { kind }: Column): string {
  const isPair = kind === "pair" && cell.second !== undefined;
  const text = isPair ? `${forHtml(cell.text)} <span>(${forHtml(cell.second)})</span>` : forHtml(joined(cell, kind));
  return text + superscript(cell);
}

/** An interval shares its estimate's cell, so that no page break comes between them. */
function drawCell(column: Column, i: number, withNext: boolean): string {
  const below = withNext ? contentOf(column.cells[i + 1], column) : "";
  return `<td${classOf(column)}>${contentOf(column.cells[i], column)}${below && `<small>${below}</small>`}</td>`;
}

export function drawTable({ title, columns, breaks, minor }: Table): string {
  const head = columns.map((column) => `<th scope="col"${classOf(column)}>${forHtml(column.label)}</th>`);
  const rows = columns[0].cells.flatMap((_, i) => {
    if (minor?.has(i)) return [];
    const cells = columns.map((column) => drawCell(column, i, minor?.has(i + 1) ?? false));
    return `<tr${breaks?.has(i) || minor ? ' class="opens"' : ""}>${cells.join("")}</tr>`;
  });
  return [
    `<div class="scroll"><table>${title ? `<caption>${forHtml(title)}</caption>` : ""}`,
    `<thead><tr>${head.join("")}</tr></thead><tbody>`,
    ...rows,
    "</tbody></table></div>",
  ].join("\n");
}
