import { forHtml } from "../escape.ts";
import { type Column, joined, type Table } from "../sheet/model.ts";

const classOf = ({ kind }: Column): string => (kind === "text" ? ' class="text"' : "");

function drawCell(column: Column, i: number): string {
  const { text, second, marks } = column.cells[i];
  const content =
    column.kind === "pair" && second !== undefined
      ? `${forHtml(text)} <span>(${forHtml(second)})</span>`
      : forHtml(joined(column.cells[i], column.kind));
  return `<td${classOf(column)}>${content}${marks ? `<sup>${marks}</sup>` : ""}</td>`;
}

export function drawTable({ title, columns, breaks }: Table): string {
  const head = columns.map((column) => `<th scope="col"${classOf(column)}>${forHtml(column.label)}</th>`);
  const rows = columns[0].cells.map((_, i) => {
    const cells = columns.map((column) => drawCell(column, i));
    return `<tr${breaks?.has(i) ? ' class="opens"' : ""}>${cells.join("")}</tr>`;
  });
  return [
    `<div class="scroll"><table>${title ? `<caption>${forHtml(title)}</caption>` : ""}`,
    `<thead><tr>${head.join("")}</tr></thead><tbody>`,
    ...rows,
    "</tbody></table></div>",
  ].join("\n");
}
