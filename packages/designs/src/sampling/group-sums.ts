import type { Totals } from "@svyineq/core";

/**
 * Sums units' totals by group, at a cost that follows the active units. `held` is each group's number of active units.
 * Each call overwrites the result of the one before.
 */
export function groupSums(
  groupOf: Int32Array,
  count: number,
): (active: Int32Array, values?: Float64Array) => Totals & { readonly held: Int32Array } {
  const [held, sums, groups] = [new Int32Array(count), new Float64Array(count), new Int32Array(count)];
  let before = 0;
  return (active, values) => {
    for (let i = 0; i < before; i++) sums[groups[i]] = held[groups[i]] = 0;
    let found = 0;
    for (let i = 0; i < active.length; i++) {
      const group = groupOf[active[i]];
      if (held[group]++ === 0) groups[found++] = group;
      if (values) sums[group] += values[active[i]];
    }
    before = found;
    return { values: sums, active: groups.subarray(0, found), held };
  };
}
