import type { Result } from "@svyineq/core";
import { publish } from "../rules/apply.ts";
import { isSuppressed, type Published } from "../rules/published.ts";
import type { View } from "../tables/model.ts";
import { isWhole } from "../wording/domains.ts";
import { type Chart, toSvg } from "./chart.ts";
import { curveChart, LORENZ, POLARIZATION } from "./curves.ts";
import { distributionChart } from "./distribution.ts";
import type { Figures } from "./figures.ts";
import { intervalCharts } from "./intervals.ts";

export interface Plot extends Omit<Chart, "spec"> {
  readonly svg: string;
}

export interface Plots {
  readonly population: readonly Plot[];
  readonly domains: readonly Plot[];
  /** True if the rules keep the whole population's plots off the page. */
  readonly withheld: boolean;
}

function populationCharts({ lorenz, polarization, distribution }: Figures, { rules }: Published): Chart[] {
  // Points that are drawn but not printed are left unrounded: a rule meant for money would flatten a curve.
  const drawn = (result: Result): Published => publish(result, rules && { ...rules, round: undefined });
  const histogram = distribution && {
    edges: distribution.edges,
    bins: drawn(distribution.bins),
    groups: publish(distribution.groups, rules),
  };
  return [
    ...(histogram ? distributionChart(histogram) : []),
    ...curveChart(LORENZ, drawn(lorenz)),
    ...curveChart(POLARIZATION, drawn(polarization)),
  ];
}

const draw = (charts: readonly Chart[]): Promise<Plot[]> =>
  Promise.all(charts.map(async (chart) => ({ ...chart, svg: await toSvg(chart) })));

export async function drawPlots(view: View, figures: Figures | undefined): Promise<Plots> {
  const { result } = view;
  // A Gini, a share or a median can be read off these plots, so one suppressed figure withholds them all.
  const withheld = result.results.some((row) => isSuppressed(row) && isWhole(row));
  return {
    population: figures && !withheld ? await draw(populationCharts(figures, result)) : [],
    domains: await draw(intervalCharts(view)),
    withheld: withheld && figures !== undefined,
  };
}
