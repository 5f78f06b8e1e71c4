import type { DensityDefinition, MeasureDefinition, PresetDefinition } from "@svyineq/core";
import { logFence, mean, median, quantile, quantileGap, relativeQuantile, total } from "./basic.ts";
import { adaptive } from "./density/adaptive.ts";
import { gamma } from "./density/gamma.ts";
import { gaussian } from "./density/gaussian.ts";
import { woodruff } from "./density/woodruff.ts";
import { alkireFoster } from "./deprivation.ts";
import { cv, cv2, exponential, logVariance } from "./dispersion.ts";
import { atkinson, entropy, entropyBetween, entropyWithin, jDivergence, mld, theil } from "./entropy.ts";
import { bonferroni, concentration, concentrationCurve, extendedGini, gini } from "./gini.ts";
import { giniBetween, giniOverlap, giniWithin } from "./gini-groups.ts";
import { groupMean, incomeShare, populationShare, relativeMean } from "./groups.ts";
import { compoundMiddle, compoundPolarization, incomeGap } from "./median-groups.ts";
import { paretoIndex, paretoTail } from "./pareto.ts";
import { der, polarization, polarizationCurve } from "./polarization.ts";
import { fgt, medianPovertyGap, poorMedian, povertyLine, povertyRate, prosperityGap, watts } from "./poverty.ts";
import { sen, senShorrocksThon, tip } from "./poverty-ranks.ts";
import { euSilcFull, growth, lis, oecd, worldBank } from "./presets/official.ts";
import { beachDavidson, karolySchroeder, kovacevicBinder, middleClass } from "./presets/papers.ts";
import { deciles, euSilc, quintiles, summary } from "./presets/standard.ts";
import { giniSource, kakwani, reynoldsSmolensky } from "./redistribution.ts";
import { logit, ols, rifRegression } from "./regression.ts";
import { richness } from "./richness.ts";
import { generalizedLorenz, lorenz, palma, qsr, zenga } from "./shares.ts";

/** In the order that help and the docs list them. */
export const measures: readonly MeasureDefinition[] = [
  [mean, total, median, quantile, quantileGap, relativeQuantile, logFence],
  [cv, cv2, exponential, gini, lorenz, polarization, polarizationCurve],
  [theil, mld, entropy, atkinson, logVariance, jDivergence, entropyWithin, entropyBetween],
  [populationShare, incomeShare, groupMean, relativeMean],
  [incomeGap, compoundPolarization, compoundMiddle],
  [generalizedLorenz, qsr, palma, zenga],
  [extendedGini, bonferroni, concentration, concentrationCurve, giniWithin, giniBetween, giniOverlap],
  [kakwani, reynoldsSmolensky, giniSource],
  [
    povertyLine,
    povertyRate,
    fgt,
    watts,
    poorMedian,
    medianPovertyGap,
    sen,
    senShorrocksThon,
    tip,
    prosperityGap,
    richness,
  ],
  [alkireFoster, der, paretoIndex, paretoTail, ols, logit, rifRegression],
].flat();

export const densities: readonly DensityDefinition[] = [adaptive, gaussian, gamma, woodruff];

export const presets: readonly PresetDefinition[] = [
  summary,
  kovacevicBinder,
  beachDavidson,
  middleClass,
  deciles,
  quintiles,
  karolySchroeder,
  euSilc,
  euSilcFull,
  oecd,
  lis,
  worldBank,
  growth,
];
