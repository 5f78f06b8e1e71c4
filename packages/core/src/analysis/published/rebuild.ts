// A weighted sample with the table's cut-offs, group means and standard deviation.

import { brief } from "../../contracts/wording.ts";
import { innerProduct } from "../../data/vectors.ts";
import { average, type Group, type Table, varianceBetween } from "./table.ts";

/** Ascending incomes, with weights that sum to 1. */
interface Points {
  readonly y: Float64Array;
  readonly w: Float64Array;
}

export interface Rebuilt extends Points {
  /** The last row of each group. It lies on the upper cut-off, if there is one. */
  readonly ends: readonly number[];
  readonly warnings: readonly string[];
}

const SLICES = 400;
/** The share of a group on its upper cut-off: enough to make that the quantile, and too little to move anything else. */
const EDGE = 1e-8;
/** The top group's least standard deviation, over its mean's distance from its cut-off. */
const LEAST_SPREAD = 0.02;

/** Ranks within a group: the middles of equal slices, then the upper cut-off. */
const RANKS = Float64Array.from({ length: SLICES + 1 }, (_, j) => Math.min((j + 0.5) / SLICES, 1));
const WEIGHTS = RANKS.map((u) => (u < 1 ? (1 - EDGE) / SLICES : EDGE));

/** The share of the top group above each of its slices' edges. It falls geometrically, to reach far into the tail. */
const ABOVE = Array.from({ length: 3 * SLICES + 1 }, (_, j) =>
  j < 3 * SLICES ? Math.exp(-20 * (j / (3 * SLICES)) ** 2) : 0,
);
const TAIL_WEIGHTS = Float64Array.from(ABOVE.slice(1), (share, j) => ABOVE[j] - share);
const TAIL_RANKS = TAIL_WEIGHTS.map((weight, j) => ABOVE[j] - weight / 2);

const meanOf = ({ y, w }: Points): number => innerProduct(y, w);

function varianceOf(points: Points): number {
  const mean = meanOf(points);
  return meanOf({ ...points, y: points.y.map((y) => (y - mean) ** 2) });
}

/** The member of a family whose `moment`, which rises with the parameter, is `target`. */
function fit(family: (t: number) => Points, moment: (points: Points) => number, target: number, reach: number): Points {
  let [low, high] = [-reach, reach];
  for (let step = 0; step < 56; step++) {
    const middle = (low + high) / 2;
    if (moment(family(middle)) < target) low = middle;
    else high = middle;
  }
  return family((low + high) / 2);
}

/** The quantile on [0, 1] of a density proportional to exp(θx). */
function tilted(u: number, theta: number): number {
  if (theta > 0) return 1 - tilted(1 - u, -theta);
  return theta === 0 || u === 1 ? u : Math.log1p(u * Math.expm1(theta)) / theta;
}

/** Between two cut-offs, an exponential density: of all with that mean, it has the most entropy. */
function closed({ low, high, mean }: Group): Points {
  const family = (t: number): Points => ({
    y: RANKS.map((u) => high - (high - low) * (1 - tilted(u, Math.sinh(t)))),
    w: WEIGHTS,
  });
  return fit(family, meanOf, mean, 40);
}

/** From zero to the first cut-off, a power of y. If the mean is not positive, an exponential tail downwards. */
function bottom({ high, mean }: Group): Points {
  if (mean > 0) return fit((t) => ({ y: RANKS.map((u) => high * u ** Math.exp(-t)), w: WEIGHTS }), meanOf, mean, 40);
  if (mean === 0) return { y: RANKS.map((u) => (u < 1 ? 0 : high)), w: WEIGHTS };
  const depths = RANKS.map(Math.log);
  const scale = (mean - high) / innerProduct(depths, WEIGHTS);
  return { y: depths.map((depth) => high + scale * depth), w: WEIGHTS };
}

/** Above the last cut-off, a generalized Pareto distribution with the group's mean and this variance. */
function top({ low, mean }: Group, variance: number): Points {
  const family = (t: number): Points => {
    const shape = Math.sinh(t) || Number.EPSILON;
    const excess = TAIL_RANKS.map((above) => Math.expm1(-shape * Math.log(above)) / shape);
    const scale = (mean - low) / innerProduct(excess, TAIL_WEIGHTS);
    return { y: excess.map((x) => low + scale * x), w: TAIL_WEIGHTS };
  };
  return fit((t) => family(t - 3), varianceOf, variance, 5);
}

export function rebuild({ groups, sd }: Table): Rebuilt {
  const last = groups[groups.length - 1];
  const lower = groups.slice(0, -1).map((group, k) => ({ ...group, points: k === 0 ? bottom(group) : closed(group) }));
  const explained = varianceBetween(groups) + average(lower, ({ points }) => varianceOf(points));
  const left = (sd * sd - explained) / last.size;
  const points = top(last, Math.max(left, (LEAST_SPREAD * (last.mean - last.low)) ** 2));
  const parts = [...lower, { ...last, points }];
  const rebuilt = Math.sqrt(explained + last.size * varianceOf(points));
  const warnings: string[] = [];
  if (Math.abs(rebuilt / sd - 1) > 1e-3) {
    warnings.push(
      `The shapes assumed for the groups give a standard deviation of ${brief(rebuilt)}, and cannot match "sd", ${sd}. ` +
        "Incomes may be top-coded, or the figures rounded; the top group's standard errors are doubtful.",
    );
  }
  if (groups[0].mean < 0) {
    warnings.push(
      "The bottom group's mean is negative. The table does not bound its spread, so the standard errors are rough.",
    );
  }
  let end = -1;
  return {
    y: Float64Array.from(parts.flatMap((part) => [...part.points.y])),
    w: Float64Array.from(parts.flatMap((part) => Array.from(part.points.w, (weight) => weight * part.size))),
    ends: parts.map((part) => (end += part.points.y.length)),
    warnings,
  };
}
