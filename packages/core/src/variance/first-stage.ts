import type { Clusters, Design } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import type { FirstStage } from "../contracts/variance.ts";
import { quote } from "../contracts/wording.ts";
import { tally } from "../data/tally.ts";
import type { SparseTotals } from "./estimate.ts";

function isIdentity(codes: Int32Array): boolean {
  for (let i = 0; i < codes.length; i++) if (codes[i] !== i) return false;
  return true;
}

export function stageOf(clusters: Clusters): FirstStage {
  const { psuOf, stratumOf, fractions } = clusters;
  const sizes = tally(stratumOf, fractions.length);
  return { ...clusters, sizes, rowsArePsus: stratumOf.length === psuOf.length && isIdentity(psuOf) };
}

/** Why the first stage alone does not give the design's variance, if it does not. */
export function shortfallOf(stage: FirstStage): string | undefined {
  const { incomplete, sizes, fractions, stratumOf } = stage;
  const lonely = stratumOf.length > 1 ? sizes.findIndex((size, stratum) => size === 1 && fractions[stratum] < 1) : -1;
  return incomplete ?? (lonely < 0 ? undefined : `stratum ${quote(stage.stratumLabel(lonely))} has only one PSU`);
}

/** Refuses a design whose variance its first stage does not give. */
export function firstStageOf({ clusters }: Design, type: string, method: string): FirstStage {
  if (!clusters) {
    throw new InputError(
      `--variance ${method} resamples PSUs, and a design of type ${quote(type)} names none. ` +
        "Leave out --variance to use the design's own method.",
    );
  }
  const stage = stageOf(clusters);
  const shortfall = shortfallOf(stage);
  if (shortfall === undefined) return stage;
  throw new InputError(
    `--variance ${method} resamples only the PSUs, which would misstate this design's variance: ${shortfall}. ` +
      "Use --variance linearized.",
  );
}

/** Each PSU's total, less the mean of its stratum. `psuOf` gives the PSU of each unit. */
export function centredTotals(
  { stratumOf, sizes }: FirstStage,
  psuOf: Int32Array,
  { active, values }: SparseTotals,
): Float64Array {
  const [totals, means] = [new Float64Array(stratumOf.length), new Float64Array(sizes.length)];
  for (let k = 0; k < active.length; k++) {
    const psu = psuOf[active[k]];
    totals[psu] += values[k];
    means[stratumOf[psu]] += values[k] / sizes[stratumOf[psu]];
  }
  for (let psu = 0; psu < totals.length; psu++) totals[psu] -= means[stratumOf[psu]];
  return totals;
}

/** Σₕ (1 − fₕ)·nₕ/(nₕ − 1)·Σ(z − z̄ₕ)². */
export function firstStageVariance({ stratumOf, sizes, fractions }: FirstStage, centred: Float64Array): number {
  const scales = fractions.map((f, h) => (sizes[h] > 1 ? ((1 - f) * sizes[h]) / (sizes[h] - 1) : 0));
  return centred.reduce((sum, z, psu) => sum + scales[stratumOf[psu]] * z * z, 0);
}
