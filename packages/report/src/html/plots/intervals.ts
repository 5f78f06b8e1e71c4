import { percent } from "../../digits.ts";
import { forLine } from "../../escape.ts";
import type { Published, PublishedRow } from "../../published.ts";
import { measureLabels } from "../../sheet/sheet.ts";
import { domainColumns } from "../../wording.ts";
import { ACCENT, type Chart, GREY, HALF_WIDTH, INK } from "./chart.ts";

const MOST_MEASURES = 12;
const MOST_DOMAINS = 60;

const isWhole = ({ domain }: PublishedRow): boolean => Object.keys(domain).length === 0;

function intervalSpec(rows: readonly PublishedRow[]): Chart["spec"] {
  // The index keeps two domains apart when their labels read alike, and keeps a domain's line when it has no estimate.
  const keys = rows.map((row, i) => `${i}:${isWhole(row) ? "All" : forLine(Object.values(row.domain).join(", "))}`);
  const values = rows.map((row, i) => ({
    key: keys[i],
    estimate: row.estimate,
    lower: row.ci?.[0] ?? null,
    upper: row.ci?.[1] ?? null,
    colour: isWhole(row) ? ACCENT : INK,
    fill: row.flags?.length ? "white" : isWhole(row) ? ACCENT : INK,
  }));
  const reference = values.filter((_, i) => isWhole(rows[i]));
  const x = {
    field: "estimate",
    type: "quantitative",
    title: null,
    scale: { zero: false },
    axis: { tickCount: 5 },
  } as const;
  const labelExpr = "slice(datum.value, indexof(datum.value, ':') + 1)";
  const axis = { title: null, labelExpr, ticks: false, domain: false, labelPadding: 8, labelLimit: 170 };
  const y = { field: "key", type: "nominal", scale: { domain: keys }, axis } as const;
  const stroke = { field: "colour", type: "nominal", scale: null } as const;
  return {
    width: HALF_WIDTH,
    height: 22 * rows.length,
    data: { values },
    layer: [
      { data: { values: reference }, mark: { type: "rule", color: GREY, strokeDash: [3, 3] }, encoding: { x } },
      {
        mark: { type: "rule", strokeWidth: 2 },
        encoding: { x: { ...x, field: "lower" }, x2: { field: "upper" }, y, stroke },
      },
      { mark: { type: "point", size: 45, opacity: 1 }, encoding: { x, y, stroke, fill: { ...stroke, field: "fill" } } },
    ],
  };
}

/** A plot for each measure, a line for each domain. */
export function intervalCharts(result: Published): Chart[] {
  const by = domainColumns(result);
  if (by.length === 0) return [];
  const byMeasure = new Map(result.results.map(({ measure }): [string, PublishedRow[]] => [measure, []]));
  for (const row of result.results) byMeasure.get(row.measure)?.push(row);
  const labels = measureLabels(result);
  const drawable = [...byMeasure].filter(([, rows]) => rows.some(({ estimate }) => estimate !== null));
  return drawable.slice(0, MOST_MEASURES).map(([measure, all], i) => {
    const rows = all.slice(0, MOST_DOMAINS);
    const caption = [
      `Estimates and ${percent(result.settings.level)} intervals.`,
      rows.some((row) => row.estimate !== null && row.flags?.length) && "Hollow points have a note in the table.",
      rows.some((row) => row.estimate === null) && "Blank lines are undefined or suppressed.",
      all.length > rows.length && `Only the first ${MOST_DOMAINS} domains are drawn.`,
      i === MOST_MEASURES - 1 && drawable.length > MOST_MEASURES && "Later measures are in the tables only.",
    ];
    return {
      name: `interval-${i + 1}-${(measure.match(/[a-z\d]+/gi) ?? []).join("-").slice(0, 40)}`,
      title: forLine(`${labels.get(measure) ?? measure}, by ${by.join(" and ")}`),
      caption: caption.filter(Boolean).join(" "),
      spec: intervalSpec(rows),
    };
  });
}
