import type { Design } from "@svyineq/core";
import { groupSums } from "./group-sums.ts";
import type { Stage } from "./stages.ts";

/**
 * PSUs, and PSUs minus strata, among those that hold the active units. Where a stratum is taken whole and then
 * subsampled, its PSUs count as strata and their units as PSUs.
 */
export function psuCoverage(...stages: readonly Stage[]): NonNullable<Design["coverage"]> {
  const summers = stages.map(({ groupOf, sizes }) => groupSums(groupOf, sizes.length));
  // True if the group and all those around it were reached with certainty.
  const isReached = (stage: number, group: number): boolean => {
    if (stage === 0) return true;
    const { groupOf, fractions } = stages[stage - 1];
    return fractions[groupOf[group]] === 1 && isReached(stage - 1, groupOf[group]);
  };
  return (units) => {
    let [psus, df] = [0, 0];
    for (let stage = stages.length - 1; stage >= 0; stage--) {
      const { active, held } = summers[stage](units);
      for (const group of (units = active)) {
        if (!isReached(stage, group) || (stages[stage].fractions[group] === 1 && stage + 1 < stages.length)) continue;
        psus += held[group];
        df += held[group] - 1;
      }
    }
    return { psus, df };
  };
}
