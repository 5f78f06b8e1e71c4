import type { PublishedRow } from "../rules/published.ts";
import { unitOf } from "../tables/cells.ts";
import type { View } from "../tables/model.ts";
import { percent } from "../text/digits.ts";
import { forLine } from "../text/escape.ts";
import { domainColumns, domainLabeller, isWhole } from "../wording/domains.ts";
import { ACCENT, type Chart, GREY, INK, THIRD_WIDTH } from "./chart.ts";

const MOST_MEASURES = 12;
const MOST_DOMAINS = 60;

function intervalSpec(rows: readonly PublishedRow[], view: View): Chart["spec"] {
  const labelsOf = domainLabeller(view.result);
  const unit = unitOf(rows[0], view);
  const scaled = (value: number | null = null): number | null => value && (unit ? 100 * value : value);
  // The index keeps two domains apart when their labels read alike, and keeps a domain's line when it has no estimate.
  const keys = rows.map((row, i) => `${i}:${forLine(isWhole(row) ? labelsOf(row)[0] : labelsOf(row).join(", "))}`);
  const values = rows.map((row, i) => ({
    key: keys[i],
    estimate: scaled(row.estimate),
    lower: scaled(row.ci?.[0]),
    upper: scaled(row.ci?.[1]),
    colour: isWhole(row) ? ACCENT : INK,
    fill: row.flags?.length ? "white" : isWhole(row) ? ACCENT : INK,
  }));
  const reference = values.filter((_, i) => isWhole(rows[i]));
  const x = {
    field: "estimate",
    type: "quantitative",
    title: null,
    scale: { zero: false },
    axis: { tickCount: 4, labelExpr: `datum.label + "${unit === "percent" ? "%" : unit ? " pp" : ""}"` },
  } as const;
  const labelExpr = "slice(datum.value, indexof(datum.value, ':') + 1)";
  const axis = { title: null, labelExpr, ticks: false, domain: false, labelPadding: 8, labelLimit: 120 };
  const y = { field: "key", type: "nominal", scale: { domain: keys }, axis } as const;
  const stroke = { field: "colour", type: "nominal", scale: null } as const;
  return {
    width: THIRD_WIDTH,
    height: 19 * rows.length,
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

/** A plot for each measure, a line for each domain. They share one caption. */
export function intervalCharts(view: View): Chart[] {
  const { result } = view;
  const by = domainColumns(result);
  if (by.length === 0) return [];
  const byMeasure = new Map(result.results.map(({ measure }): [string, PublishedRow[]] => [measure, []]));
  for (const row of result.results) byMeasure.get(row.measure)?.push(row);
  const drawable = [...byMeasure].filter(([, rows]) => rows.some(({ estimate }) => estimate !== null));
  const drawn = drawable.slice(0, MOST_MEASURES);
  const rows = drawn.flatMap(([, all]) => all.slice(0, MOST_DOMAINS));
  const caption = [
    `Estimates and ${percent(result.settings.level)} intervals, by ${by.join(" and ")}.`,
    result.settings.comparison && `Each is the comparison ${result.settings.comparison}.`,
    rows.some((row) => row.estimate !== null && row.flags?.length) && "Hollow points have a note in the table.",
    rows.some((row) => row.estimate === null) && "Blank lines are undefined or suppressed.",
    drawn.some(([, all]) => all.length > MOST_DOMAINS) && `Only the first ${MOST_DOMAINS} domains are drawn.`,
    drawable.length > MOST_MEASURES && "Later measures are in the table only.",
  ];
  return drawn.map(([measure, all], i) => ({
    name: `interval-${i + 1}-${(measure.match(/[a-z\d]+/gi) ?? []).join("-").slice(0, 40)}`,
    title: forLine(view.names(measure).title),
    caption: caption.filter(Boolean).join(" "),
    spec: intervalSpec(all.slice(0, MOST_DOMAINS), view),
  }));
}
