import type { Result } from "@svyineq/core";
import { percent } from "../text/digits.ts";
import { ACCENT, type Chart, GREY, HALF_WIDTH, INK } from "./chart.ts";
import { GRID } from "./figures.ts";

interface Curve {
  readonly name: string;
  readonly title: string;
  readonly axis: string;
  readonly meaning: string;
  /** Whether the curve runs from (0, 0) to (1, 1), beside the line of equality. */
  readonly diagonal: boolean;
}

export const LORENZ: Curve = {
  name: "lorenz",
  title: "Lorenz curve",
  axis: "Share of the total",
  meaning: "The share of the total held by the lowest part of the population. The dashed line is equality.",
  diagonal: true,
};

export const POLARIZATION: Curve = {
  name: "polarization",
  title: "Polarization curve",
  axis: "Cumulated distance from the median",
  meaning: "Distances from the median, as proportions of it, cumulated from the middle outwards.",
  diagonal: false,
};

export function curveChart({ name, title, axis, meaning, diagonal }: Curve, { results, settings }: Result): Chart[] {
  if (results.every(({ estimate }) => estimate === null)) return [];
  const simultaneous = results.some(({ band }) => band);
  const points = results.map(({ estimate, band, ci }, i) => {
    const [lower, upper] = (simultaneous ? band : ci) ?? [null, null];
    return { p: GRID[i], estimate, lower, upper };
  });
  const [start, end] = [0, 1].map((p) => ({ p, estimate: p, lower: p, upper: p }));
  const x = { field: "p", type: "quantitative", title: "Population, from the lowest up" } as const;
  const y = {
    field: "estimate",
    type: "quantitative",
    title: axis,
    axis: { tickCount: 5, format: diagonal ? "%" : undefined },
  } as const;
  const equality = { type: "line" as const, color: GREY, strokeDash: [4, 4], strokeWidth: 1 };
  const kind = simultaneous ? "band, which holds at all the points at once" : "interval at each point";
  const gaps = results.some(({ estimate }) => estimate === null) ? " Gaps are undefined or suppressed points." : "";
  const spec: Chart["spec"] = {
    width: HALF_WIDTH,
    height: 230,
    data: { values: diagonal ? [start, ...points, end] : points },
    encoding: { x: { ...x, scale: { domain: [0, 1] }, axis: { tickCount: 5, format: "%" } } },
    layer: [
      ...(diagonal ? [{ data: { values: [start, end] }, mark: equality, encoding: { y } }] : []),
      {
        mark: { type: "area", color: ACCENT, opacity: 0.45 },
        encoding: { y: { ...y, field: "lower" }, y2: { field: "upper" } },
      },
      { mark: { type: "line", color: INK, strokeWidth: 1, strokeJoin: "round" }, encoding: { y } },
    ],
  };
  return [{ name, title, spec, caption: `${meaning} Shaded: the ${percent(settings.level)} ${kind}.${gaps}` }];
}
