import type { Cells } from "../../tables/cells.ts";
import { joined, type View } from "../../tables/model.ts";
import { percent } from "../../text/digits.ts";
import { forHtml } from "../../text/escape.ts";
import { isWhole } from "../../wording/domains.ts";
import { intervalName } from "../../wording/intervals.ts";
import { superscript } from "./tables.ts";

const MOST_FIGURES = 8;
const LONGEST_LARGE = 12;

/** The whole population's first figures. */
export function drawHeadline({ result, names }: View, cells: Cells): string[] {
  const rows = result.results.filter((row) => isWhole(row) && row.estimate !== null);
  return rows.slice(0, MOST_FIGURES).map((row) => {
    const [estimate, interval] = [cells.estimate(row), cells.interval(row)];
    const limits = row.ci
      ? `${percent(result.settings.level)} CI ${forHtml(joined(interval, "interval"))}${estimate.text.endsWith("%") ? "%" : ""}`
      : "No interval";
    const kind = row.ci && (row.interval ?? "t") !== "t" ? ` (${intervalName(row.interval)})` : "";
    const compared = row.sides ? `, ${row.comparison ?? "difference"}` : "";
    return (
      `<div><dt>${forHtml(names(row.measure).title)}${compared}</dt>` +
      `<dd><strong${estimate.text.length > LONGEST_LARGE ? ' class="long"' : ""}>${forHtml(estimate.text)}</strong>${superscript(estimate)}</dd>` +
      `<dd class="limits">${limits}${forHtml(kind)}</dd></div>`
    );
  });
}
