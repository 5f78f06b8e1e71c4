import { join } from "node:path";
import type { Result } from "@svyineq/core";
import type { OutputFile } from "../../file.ts";
import { isSuppressed, type Published, publish } from "../../published.ts";
import type { RenderOptions } from "../../render.ts";
import type { Figures } from "../figures.ts";
import { type Chart, toSvg } from "./chart.ts";
import { curveChart, LORENZ, POLARIZATION } from "./curves.ts";
import { distributionChart } from "./distribution.ts";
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

async function populationCharts(
  { lorenz, polarization, distribution }: Figures,
  { rules }: Published,
): Promise<Chart[]> {
  // Points that are drawn but not printed are left unrounded: a rule meant for money would flatten a curve.
  const drawn = (result: Result): Promise<Published> => publish(result, rules && { ...rules, round: undefined });
  const histogram = distribution && {
    edges: distribution.edges,
    bins: await drawn(distribution.bins),
    groups: await publish(distribution.groups, rules),
  };
  return [
    ...(histogram ? distributionChart(histogram) : []),
    ...curveChart(LORENZ, await drawn(lorenz)),
    ...curveChart(POLARIZATION, await drawn(polarization)),
  ];
}

const draw = (charts: readonly Chart[]): Promise<Plot[]> =>
  Promise.all(charts.map(async (chart) => ({ ...chart, svg: await toSvg(chart) })));

export async function drawPlots(result: Published, figures: Figures | undefined): Promise<Plots> {
  // A Gini, a share or a median can be read off these plots, so one suppressed figure withholds them all.
  const withheld = result.results.some((row) => isSuppressed(row) && Object.keys(row.domain).length === 0);
  return {
    population: figures && !withheld ? await draw(await populationCharts(figures, result)) : [],
    domains: await draw(intervalCharts(result)),
    withheld: withheld && figures !== undefined,
  };
}

/** The report's plots as SVG files in a folder. */
export async function plotFiles(folder: string, result: Result, options: RenderOptions): Promise<OutputFile[]> {
  const { population, domains } = await drawPlots(await publish(result, options.rules), options.figures);
  return [...population, ...domains].map(({ name, svg }) => ({
    path: join(folder, `${name}.svg`),
    content: `${svg}\n`,
  }));
}
