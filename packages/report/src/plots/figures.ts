// The curves and the histogram are ordinary estimates, so they carry the design's standard errors.
import type { EstimateOptions, Result } from "@svyineq/core";

/** Estimates with the main result's data, design and options, but for these. */
type Estimator = (changes: EstimateOptions) => Result | Promise<Result>;

const WHOLE_POPULATION = { presets: [], by: [], covariance: false, bands: false };

export interface Distribution {
  /** Bin k holds incomes above `edges[k]` and up to `edges[k + 1]`. */
  readonly edges: readonly number[];
  readonly bins: Result;
  /** The median, then the population share of each of `GROUPS`. */
  readonly groups: Result;
}

export interface Figures {
  /** The ordinates at `GRID`. */
  readonly lorenz: Result;
  readonly polarization: Result;
  readonly distribution?: Distribution;
}

export const GRID = Array.from({ length: 19 }, (_, i) => (i + 1) / 20);

/** Beach and Davidson's groups, cut at these multiples of the median. */
export const CUTS = [0.5, 2] as const;
export const GROUPS = [
  { label: "Up to half the median", range: `to=${CUTS[0]}` },
  { label: "Half to twice the median", range: `from=${CUTS[0]}, to=${CUTS[1]}` },
  { label: "Over twice the median", range: `from=${CUTS[1]}` },
] as const;

const MOST_BINS = 40;

/** Round edges that cover (low, high]. The first lies below `low`, as a bin leaves out its lower edge. */
export function binEdges(low: number, high: number): number[] {
  const least = (high - low) / MOST_BINS;
  const power = 10 ** Math.floor(Math.log10(least));
  const width = power * ([1, 2, 2.5, 5].find((step) => step * power >= least) ?? 10);
  const first = low > 0 && low < high / 4 ? 0 : Math.ceil(low / width - 1e-9) - 1;
  const bins = Math.ceil(high / width) - first;
  return Array.from({ length: bins + 1 }, (_, k) => Number(((first + k) * width).toPrecision(15)));
}

async function estimateDistribution(estimate: Estimator): Promise<Distribution | undefined> {
  const shares = GROUPS.map(({ range }) => `population_share(of=median, ${range})`);
  const measures = ["quantile(p=0.01)", "quantile(p=0.98)", "median", ...shares];
  const first = await estimate({ ...WHOLE_POPULATION, measures });
  const [{ estimate: low }, { estimate: high }, ...groups] = first.results;
  if (low === null || high === null || !(high - low > Math.abs(high) * 1e-9)) return undefined;
  const edges = binEdges(low, high);
  const bins = edges.slice(1).map((to, k) => `population_share(of=value, from=${edges[k]}, to=${to})`);
  return {
    edges,
    bins: await estimate({ ...WHOLE_POPULATION, measures: bins }),
    groups: { ...first, results: groups },
  };
}

export async function estimateFigures(estimate: Estimator): Promise<Figures> {
  const curve = async (name: string): Promise<Result> =>
    estimate({ ...WHOLE_POPULATION, measures: [`${name}(p=[${GRID.join(", ")}])`], bands: true });
  return {
    lorenz: await curve("lorenz"),
    polarization: await curve("polarization_curve"),
    distribution: await estimateDistribution(estimate),
  };
}
