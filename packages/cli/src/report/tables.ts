import { forHtml } from "../output/escape.ts";
import { type Column, joined, type Table } from "../output/sheet/model.ts";

function drawCell({ kind, cells }: Column, i: number): string {
  const { marks } = cells[i];
  const text = forHtml(joined(cells[i], kind));
  return `<td class="${kind}">${text}${marks ? `<sup>${marks}</sup>` : ""}</td>`;
}

export function drawTable({ title, columns, breaks }: Table): string {
  const head = columns.map(({ label, kind }) => `<th scope="col" class="${kind}">${forHtml(label)}</th>`);
  const rows = columns[0].cells.map(
    (_, i) =>
      `<tr${breaks?.has(i) ? ' class="opens"' : ""}>${columns.map((column) => drawCell(column, i)).join("")}</tr>`,
  );
  const caption = title ? `<caption>${forHtml(title)}</caption>` : "";
  return `<div class="scroll"><table>${caption}<thead><tr>${head.join("")}</tr></thead><tbody>\n${rows.join("\n")}\n</tbody></table></div>`;
}
