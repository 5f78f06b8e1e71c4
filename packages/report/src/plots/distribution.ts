import type { PublishedRow } from "../rules/published.ts";
import { Cells } from "../tables/cells.ts";
import { percent, plain } from "../text/digits.ts";
import { forLine } from "../text/escape.ts";
import type { Names } from "../wording/names.ts";
import { type Chart, FULL_WIDTH } from "./chart.ts";
import { CUTS, type Distribution, GROUPS } from "./figures.ts";

const COLOURS = ["#e2a061", "#7fa8cf", "#6fae9b"];

/** Splits a bar at the cut-offs that fall within it, so that each group's shade ends at its own cut-off. */
function splitBar(from: number, to: number, cuts: readonly number[]): { from: number; to: number; group: number }[] {
  const ends = [from, ...cuts.filter((cut) => cut > from && cut < to), to];
  return ends
    .slice(1)
    .map((end, i) => ({ from: ends[i], to: end, group: cuts.filter((cut) => cut <= ends[i]).length }));
}

export function distributionChart({ edges, bins, groups }: Distribution): Chart[] {
  if (bins.results.every(({ estimate }) => estimate === null)) return [];
  const [middle, ...shares] = groups.results;
  const median = middle.estimate ?? 0;
  const names: Names = (spec) => ({
    title: spec,
    chosen: false,
    unit: spec === middle.measure ? undefined : "percent",
  });
  const cells = new Cells({ result: groups, names, wide: false });
  const describe = (row: PublishedRow): string =>
    row.estimate === null ? "" : `: ${cells.estimate(row).text} (SE ${cells.se(row)})`;
  const legend = GROUPS.map(({ label }, i) => label + describe(shares[i]));
  const shaded = median > 0;
  const cuts = shaded ? CUTS.map((multiple) => multiple * median) : [];
  const shown = bins.results.flatMap(({ estimate, ci }, k) =>
    estimate === null ? [] : [{ from: edges[k], to: edges[k + 1], estimate, ci }],
  );
  const bars = shown.flatMap(({ from, to, estimate }) =>
    splitBar(from, to, cuts).map((part) => ({ ...part, estimate, group: legend[part.group] })),
  );
  const whiskers = shown.flatMap(({ from, to, ci }) =>
    ci ? [{ from: (from + to) / 2, estimate: Math.max(0, ci[0]), upper: ci[1] }] : [],
  );
  const domain = [edges[0], edges[edges.length - 1]];
  const x = {
    field: "from",
    type: "quantitative",
    title: forLine(bins.settings.y),
    scale: { domain, nice: false, zero: false },
    axis: { grid: false, tickCount: 10 },
  } as const;
  const y = {
    field: "estimate",
    type: "quantitative",
    title: "Share of the population",
    axis: { tickCount: 5, format: "~%" },
  } as const;
  const color = {
    field: "group",
    type: "nominal",
    scale: { domain: legend, range: COLOURS },
    legend: { title: null, orient: "top-right", fillColor: "white", padding: 6 },
  } as const;
  const hasMedian = middle.estimate !== null && median >= domain[0] && median <= domain[1];
  const spec: Chart["spec"] = {
    width: FULL_WIDTH,
    height: 200,
    encoding: { x },
    layer: [
      {
        data: { values: bars },
        mark: { type: "rect", color: COLOURS[1], stroke: "white", strokeWidth: 0.5 },
        encoding: { x2: { field: "to" }, y, y2: { datum: 0 }, ...(shaded && { color }) },
      },
      { data: { values: whiskers }, mark: { type: "rule", color: "#36424f" }, encoding: { y, y2: { field: "upper" } } },
      { data: { values: hasMedian ? [{ from: median }] : [] }, mark: { type: "rule", strokeDash: [4, 4] } },
    ],
  };
  const caption = [
    `Bins of ${plain(edges[1] - edges[0])} with ${percent(bins.settings.level)} intervals.`,
    hasMedian && `The dashed line is the median${describe(middle)}.`,
    shaded && "The legend gives each group's share of the population.",
    "At most 1% of the population lies to the left of the plot, and 2% to the right.",
    shown.length < bins.results.length && "Undefined or suppressed bins are blank.",
  ];
  return [{ name: "distribution", title: "Distribution", spec, caption: caption.filter(Boolean).join(" ") }];
}
