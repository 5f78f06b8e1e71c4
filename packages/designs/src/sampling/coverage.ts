import type { SampledDesign } from "./design.ts";
import { GroupSums } from "./group-sums.ts";
import type { StageTerm } from "./stage-form.ts";

/**
 * PSUs, and PSUs minus strata, among those that hold the active units. Where a stratum is taken whole and then
 * subsampled, its PSUs count as strata and their units as PSUs.
 */
export function coverageOf(terms: readonly StageTerm[]): SampledDesign["coverage"] {
  const stages = terms.map(({ groupOf, sizes, fractions }) => ({
    groupOf,
    fractions,
    summer: new GroupSums(groupOf, sizes.length),
  }));
  return (active) => {
    const held = [active];
    for (const { summer } of stages.toReversed()) held.unshift(summer.sum(held[0]).active);
    // True if the group and all those around it were reached with certainty.
    const isReached = (stage: number, group: number): boolean => {
      if (stage === 0) return true;
      const { groupOf, fractions } = stages[stage - 1];
      return fractions[groupOf[group]] === 1 && isReached(stage - 1, groupOf[group]);
    };
    let [psus, df] = [0, 0];
    stages.forEach(({ fractions, summer }, stage) => {
      for (const group of held[stage]) {
        if (!isReached(stage, group) || (fractions[group] === 1 && stage + 1 < stages.length)) continue;
        psus += summer.held[group];
        df += summer.held[group] - 1;
      }
    });
    return { psus, df };
  };
}
