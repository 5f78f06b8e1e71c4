// Each diagnostic reads u* at a few rows, and facts that are found once for a ranking. Only a top code costs a pass.
import { ancestors, type Node } from "../../sample/linear/node.ts";
import { addWarnings, type Estimate, type Warning } from "../../variance/estimate.ts";
import type { Linearization } from "../../variance/linearization/linearizer.ts";
import type { Survey } from "../../variance/survey.ts";
import { heapsNear, isHeaped, suggestedBandwidth } from "./heaping.ts";
import { type Reading, scoresAlong } from "./reading.ts";
import { ENDS, type End, leansOnHeavyTail } from "./tails.ts";
import { dependsOnTopCode, reachesTopCode, topCodeOf } from "./top-code.ts";
import { movesWhenUncoded } from "./uncoded.ts";

/** (Σz²)²/Σz⁴ is the number of rows that would give the variance if they shared it equally. */
const [FEWEST_ROWS, ONE] = [3, 1.1];

const rounded = (bandwidth: number): Warning => ({
  flag: "heaped",
  problem: "heaps",
  message:
    "Values are heaped near a quantile or a cut-off, so the estimate moves in jumps and its standard error can be " +
    `far off. If the heaps come from rounding, add --smooth ${bandwidth}.`,
});
const FLOOR: Warning = {
  flag: "heaped",
  problem: "heaps",
  message:
    "A quantile or a cut-off lies at or next to a heap at zero or at the smallest value, so its standard error can " +
    "be far off. Report the share in that heap, and analyse the other rows with --where.",
};
const NO_DENSITY: Warning = {
  flag: "heaped",
  message:
    "The measure is made of a density, which heaped values do not have. Its value depends on the bandwidth, and the " +
    "interval does not allow for that. Compare figures only at one stated --density, such as gaussian(bandwidth=H).",
};
const TOP_CODED: Warning = {
  flag: "top-coded",
  message:
    "Many rows share the largest value, which looks like a top code. The estimate describes the coded values, and " +
    "its interval does not allow for what the code hides. Prefer quantiles and cut-offs that lie below it.",
};
const FEW_ROWS: Warning = {
  flag: "few-rows",
  problem: "skewness",
  message:
    "A few rows carry most of the variance, so the interval may be too short. Check the extreme values and weights, " +
    "and widen a small domain.",
};
const ONE_ROW: Warning = {
  flag: "few-rows",
  message:
    "One row carries nearly all of the variance, so the interval may miss on either side. Check the extreme values " +
    "and weights.",
};
const UNRELIABLE_JACKKNIFE: Warning = {
  flag: "jackknife-unreliable",
  message:
    "The jackknife is unreliable for a measure that rests on a quantile or an estimated cut-off: Kovačević and Binder " +
    "(1997) found its variance off by up to 95%. Use --variance linearized or, with PSUs, bootstrap.",
};
const heavyTail = (end: End): Warning => ({
  flag: "few-rows",
  problem: end === "upper" ? "tail" : undefined,
  message:
    `The estimate leans on the few rows in a heavy ${end} tail, and most samples miss the furthest, so the interval is ` +
    "likely too short. Prefer a measure less sensitive to that tail.",
});

export function readingsOf({ moments }: Linearization, { estimand, domain }: Estimate, survey: Survey): Reading[] {
  const readings: Reading[] = [];
  for (const call of estimand.calls) {
    for (const side of survey.sides) {
      const ranking = survey.rankings.of(call, domain, side);
      if (ranking.n === 0 || readings.some((reading) => reading.ranking === ranking)) continue;
      readings.push({
        ranking,
        population: survey.rankings.population(call),
        weights: survey.weightsOf(ranking),
        squares: moments.z2,
        at: scoresAlong(moments.scores, ranking, survey.weightsOf(ranking)),
      });
    }
  }
  return readings;
}

function atPoints({ points }: Linearization, smooth = 0): Warning[] {
  const warnings: Warning[] = [];
  for (const { sample, x } of points) {
    const population = sample.population.ranking;
    if (x >= topCodeOf(sample.ranking, population)) warnings.push(TOP_CODED);
    for (const kind of heapsNear(sample, x, population)) {
      if (kind !== "rounded") warnings.push(kind === "top" ? TOP_CODED : FLOOR);
      else if (2 * smooth < suggestedBandwidth(population)) warnings.push(rounded(suggestedBandwidth(population)));
    }
  }
  return warnings;
}

const isJackknife = ({ scheme }: Survey): boolean =>
  "deletions" in scheme || ("replicates" in scheme && scheme.replicates.jackknife === true);

const hasCorner = (node: Node): boolean => ancestors(node).some(({ leaf }) => leaf?.splitsAtQuantile);

/** Warns of what makes a result's standard error or interval doubtful. */
export function diagnose(
  survey: Survey,
  estimate: Estimate,
  linearization: Linearization,
  node: Node,
  readings: readonly Reading[],
): void {
  const { z2, z4 } = linearization.moments;
  const warnings = atPoints(linearization, survey.settings.smooth);
  // A code that the user set hides nothing: the coded values are what is wanted.
  const isMeant = estimate.estimand.calls.every((call) => survey.rankings.isCodedOnRequest(call));
  const coded = isMeant || warnings.includes(TOP_CODED) ? [] : readings.filter(reachesTopCode);
  if (coded.length > 0 && (coded.some(dependsOnTopCode) || movesWhenUncoded(estimate, Math.sqrt(z2), survey)))
    warnings.push(TOP_CODED);
  const ends = ENDS.filter((end) => readings.some((reading) => leansOnHeavyTail(reading, end)));
  if (z2 * z2 < ONE * z4 && !estimate.proportion) warnings.push(ONE_ROW);
  else if (ends.length > 0) warnings.push(...ends.map(heavyTail));
  else if (z2 * z2 < FEWEST_ROWS * z4) warnings.push(FEW_ROWS);
  if (linearization.kernel && survey.settings.smooth === undefined && readings.some(({ ranking }) => isHeaped(ranking)))
    warnings.push(NO_DENSITY);
  if (isJackknife(survey) && (linearization.points.length > 0 || hasCorner(node))) warnings.push(UNRELIABLE_JACKKNIFE);
  addWarnings(estimate, ...warnings);
}
