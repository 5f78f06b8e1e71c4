import type { Clusters } from "../../contracts/design.ts";
import { count, listSome, quote } from "../../contracts/wording.ts";
import { tally } from "../../data/tally.ts";
import { quantileOf } from "./weights.ts";

export interface Range {
  readonly min: number;
  readonly median: number;
  readonly max: number;
}

export interface ClusterSummary {
  readonly strata: number;
  readonly psus: number;
  readonly psus_per_stratum: Range;
  readonly rows_per_psu: Range;
  /** Strata of which every PSU is in the sample. */
  readonly certainty_strata: number;
}

function rangeOf(sizes: Int32Array): Range {
  const sorted = sizes.toSorted();
  const [min, median, max] = [0, 0.5, 1].map((p) => quantileOf(sorted, p));
  return { min, median, max };
}

export function summarizeClusters({ psuOf, stratumOf, fractions }: Clusters): ClusterSummary {
  return {
    strata: fractions.length,
    psus: stratumOf.length,
    psus_per_stratum: rangeOf(tally(stratumOf, fractions.length)),
    rows_per_psu: rangeOf(tally(psuOf, stratumOf.length)),
    certainty_strata: fractions.filter((fraction) => fraction === 1).length,
  };
}

/** Labels that restart in each stratum are usual. A few repeats among otherwise unique labels point to a wrong stratum. */
export function labelWarnings({ stratumOf, psuLabel }: Clusters): string[] {
  if (!psuLabel) return [];
  const seen = new Set<string>();
  const reused = new Set<string>();
  for (let psu = 0; psu < stratumOf.length; psu++) (seen.has(psuLabel(psu)) ? reused : seen).add(psuLabel(psu));
  const restarts = seen.size <= 0.75 * stratumOf.length;
  if (reused.size === 0 || restarts) return [];
  return [
    `Most PSU labels are unique, but ${count(reused.size, "label")} (${listSome([...reused].map(quote))}) can be ` +
      "found in several strata. Each counts as a separate PSU in each stratum: check those rows' strata.",
  ];
}
