import type { Totals } from "@svyineq/core";

/**
 * Sums units' totals by group, at a cost that follows the active units. `held` is each group's number of active units.
 * Each call overwrites the result of the one before.
 */
export function groupSums(
  groupOf: Int32Array,
  count: number,
): (active: Int32Array, values?: Float64Array) => Totals & { readonly held: Int32Array } {
  const buffers = {
    groupOf,
    held: new Int32Array(count),
    sums: new Float64Array(count),
    groups: new Int32Array(count),
  };
  let before = 0;
  return (active, values) => {
    // V8 keeps locals in registers, but looks a closure's variables up on every turn.
    const { groupOf: of, held, sums, groups } = buffers;
    for (let i = 0; i < before; i++) sums[groups[i]] = held[groups[i]] = 0;
    let found = 0;
    for (let i = 0; i < active.length; i++) {
      const group = of[active[i]];
      if (held[group]++ === 0) groups[found++] = group;
      if (values) sums[group] += values[active[i]];
    }
    before = found;
    return { values: sums, active: groups.subarray(0, found), held };
  };
}

/** The mean total over all `units`, inactive ones included. */
export function grandMean({ values, active }: Totals, units: number): number {
  let sum = 0;
  for (let i = 0; i < active.length; i++) sum += values[active[i]];
  return sum / units;
}
