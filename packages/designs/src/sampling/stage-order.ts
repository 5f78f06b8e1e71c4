import type { Column, ColumnSource } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { type Stage, unitNoun } from "./stages.ts";

/** Whether some unit holds two labels. In a sound design the first few rows show it. */
function divides(unitOf: Int32Array, units: number, codes: Int32Array): boolean {
  const seen = new Int32Array(units);
  for (let row = 0; row < codes.length; row++) {
    const label = codes[row] + 2;
    if (seen[unitOf[row]] === 0) seen[unitOf[row]] = label;
    else if (seen[unitOf[row]] !== label) return true;
  }
  return false;
}

/** Warns where a stage's column is coarser than the one before it, so that the clustering would be lost. */
export function orderWarnings(data: ColumnSource, clusters: readonly Column[], stages: readonly Stage[]): string[] {
  return stages.slice(0, Math.max(0, clusters.length - 1)).flatMap(({ units, groupOf }, stage) => {
    const [outer, inner] = [clusters[stage].column, clusters[stage + 1].column];
    const { codes, levels } = data.labels(inner);
    const coarser = levels.length > 1 && levels.length < groupOf.length;
    if (!units || !coarser || divides(units.of, groupOf.length, codes)) return [];
    return (
      `The stages look reversed: no ${unitNoun(stage)} (${quote(outer)}) has more than one value of ${quote(inner)}. ` +
      `If so, the standard errors miss the clustering. In --psu (design key "clusters"), put ${quote(inner)} first.`
    );
  });
}
