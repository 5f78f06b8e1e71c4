// The covariance between two waves that share PSUs.

import type { Clusters, Design, Replicates } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import type { FirstStage } from "../../contracts/variance.ts";
import { count, listSome, quote } from "../../contracts/wording.ts";
import { tally } from "../../data/tally.ts";
import { innerProduct } from "../../data/vectors.ts";
import type { Estimate } from "../../variance/estimate.ts";
import { centredTotals, firstStageVariance, stageOf } from "../../variance/first-stage.ts";
import type { Survey } from "../../variance/survey.ts";
import type { Cross, Pair } from "./combine.ts";

export interface Overlap {
  readonly cross: Cross;
  /** "62 PSUs in common". */
  readonly description: string;
  readonly warnings: readonly string[];
}

/** The PSUs that have the same stratum and label in both waves, each by its number in either. */
export function commonPsus(waves: Pair<Clusters>): Pair<number[]> {
  const [first, second] = waves.map((wave) => {
    const keyOf = (h: number, psu: number): string => JSON.stringify([wave.stratumLabel(h), wave.psuLabel?.(psu)]);
    return wave.psuLabel ? Array.from(wave.stratumOf, keyOf) : [];
  });
  const places = new Map(second.map((key, psu) => [key, psu]));
  const common = [...first.keys()].filter((psu) => places.has(first[psu]));
  return [common, common.map((psu) => places.get(first[psu]) as number)];
}

function clustersOf({ clusters }: Design, name: string): FirstStage {
  if (!clusters?.psuLabel) {
    throw new InputError(
      `--overlap matches PSUs by their labels, and the design of ${name} has none. Name the PSU with --psu (design ` +
        'key "clusters"); in a panel without clusters, that is the identifier of the household or person.',
    );
  }
  if (clusters.incomplete !== undefined) throw notOfPsus(name, clusters.incomplete);
  return stageOf(clusters);
}

function notOfPsus(name: string, why: string): InputError {
  return new InputError(
    `--overlap works on the totals of PSUs, which do not give the variance of ${name}: ${why}. ` +
      "Use a design of weights, strata and PSUs only, with two or more PSUs in each stratum, or replicate weights.",
  );
}

function checkStrata(waves: Pair<Clusters>, names: Pair<string>): void {
  const labels = waves.map((wave) => new Set(Array.from(wave.fractions, (_, h) => wave.stratumLabel(h))));
  for (const side of [0, 1]) {
    const lacking = [...labels[side]].filter((label) => !labels[1 - side].has(label));
    if (lacking.length === 0) continue;
    throw new InputError(
      `The designs do not match: ${names[1 - side]} lacks ${count(lacking.length, "stratum", "strata")} of ` +
        `${names[side]} (${listSome(lacking.map(quote))}). --overlap needs the same strata, under the same labels.`,
    );
  }
}

/** An estimate's totals for some PSUs, less the mean of their stratum. */
function centring(
  { units }: Design,
  stage: FirstStage,
  psus: number[],
  name: string,
): (estimate: Estimate) => Float64Array {
  const { psuOf } = stage;
  const psuOfUnit = units ? new Int32Array(units.count) : psuOf;
  if (units) for (let row = 0; row < psuOf.length; row++) psuOfUnit[units.of[row]] = psuOf[row];
  return ({ totals, variance: stated, srsVariance, shape }) => {
    const variance = shape?.linearized ?? stated;
    if (!totals) throw new Error("the totals of PSUs were not kept");
    const centred = centredTotals(stage, psuOfUnit, totals);
    // The covariance below belongs with this variance. Beside another, even a wave less itself would have an error.
    if (Math.abs(firstStageVariance(stage, centred) - variance) > 1e-8 * (variance + (srsVariance || 0)))
      throw notOfPsus(name, "its design has a formula of its own");
    return Float64Array.from(psus, (psu) => centred[psu] * (variance > 0 ? Math.sqrt(stated / variance) : 1));
  };
}

/**
 * In a stratum of N PSUs with covariance S, samples of n₁ and n₂ that share c have totals with covariance
 * (c − n₁n₂/N)·S (Tam 1984). Centred on each wave's own mean, a shared PSU's product has the expectation
 * (1 − 1/n₁ − 1/n₂ + c/(n₁n₂))·S.
 */
function stratumFactor(waves: Pair<FirstStage>, stratum: Pair<number>, c: number): number {
  const [[n1, f1], [n2, f2]] = waves.map(({ sizes, fractions }, k) => [sizes[stratum[k]], fractions[stratum[k]]]);
  if (f1 === 1 || f2 === 1) return 0;
  // Where N differs between the waves, the smaller population is taken to be part of the larger.
  return (1 - Math.min(f1 * n2, f2 * n1) / c) / (1 - 1 / n1 - 1 / n2 + c / (n1 * n2));
}

function sharedPsus(designs: Pair<Design>, names: Pair<string>): Overlap {
  const waves = [clustersOf(designs[0], names[0]), clustersOf(designs[1], names[1])] as const;
  checkStrata(waves, names);
  const common = commonPsus(waves);
  if (common[0].length === 0) {
    throw new InputError(
      `${names[0]} and ${names[1]} have no PSU with the same stratum and label. Give shared PSUs the same label in ` +
        "both, or leave out --overlap if the samples are independent.",
    );
  }
  const strata = waves.map(({ stratumOf }, side) => common[side].map((psu) => stratumOf[psu]));
  const shared = tally(strata[0], waves[0].sizes.length);
  const factors = strata[0].map((stratum, k) => stratumFactor(waves, [stratum, strata[1][k]], shared[stratum]));
  const [first, second] = waves.map((wave, side) => centring(designs[side], wave, common[side], names[side]));
  const disjoint = waves[0].fractions.filter((f, stratum) => f > 0 && f < 1 && shared[stratum] === 0).length;
  const warning =
    `The waves share no PSU in ${count(disjoint, "stratum", "strata")} sampled without replacement, and are taken ` +
    "as independent there. If they were drawn so as not to overlap, the standard errors are somewhat too small.";
  return {
    cross(a) {
      const scaled = first(a).map((value, k) => value * factors[k]);
      return (b) => innerProduct(scaled, second(b));
    },
    description: `${count(common[0].length, "PSU")} in common`,
    warnings: disjoint > 0 ? [warning] : [],
  };
}

function pairedReplicates([first, second]: Pair<Replicates>, names: Pair<string>): Overlap {
  const { length } = first.names;
  const alike = second.names.length === length && first.names.every((_, r) => first.scales[r] === second.scales[r]);
  if (!alike || first.center !== second.center) {
    throw new InputError(
      `The designs do not match: --overlap pairs the ${length} replicates of ${names[0]} with the ` +
        `${second.names.length} of ${names[1]}, so they need the same number, scales and centre.`,
    );
  }
  const byName = first.names.map((name) => second.names.indexOf(name));
  const partners = byName.includes(-1) ? [...byName.keys()] : byName;
  return {
    cross: (a) => (b) => {
      const [own, other] = [a.deviations, b.deviations];
      if (!own || !other) throw new Error("the replicates' deviations were not kept");
      return own.reduce((sum, deviation, r) => sum + deviation * other[partners[r]], 0);
    },
    description: "paired replicates",
    warnings: [
      `Replicates are paired by ${partners === byName ? "name" : "position"}. That is right only if the producer ` +
        "formed each replicate from the same PSUs in both waves.",
    ],
  };
}

export function overlapOf([first, second]: Pair<Survey>, names: Pair<string>): Overlap {
  const [a, b] = [first.design, second.design];
  const { name, usesDesignReplicates } = first.method;
  if (a.replicates && b.replicates) {
    if (usesDesignReplicates) return pairedReplicates([a.replicates, b.replicates], names);
    throw new InputError(`--overlap pairs the estimates from each replicate. Leave out --variance ${name}.`);
  }
  if ("linearize" in first.scheme) return sharedPsus([a, b], names);
  throw new InputError(
    `--variance ${name} resamples each file on its own, and so loses the covariance that --overlap needs. Leave it out.`,
  );
}
