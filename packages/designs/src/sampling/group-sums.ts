import type { Totals } from "@svyineq/core";

/** Sums units' totals by group at a cost that follows the active units. Each `sum` overwrites the one before. */
export class GroupSums {
  /** Each group's number of active units. */
  readonly held: Int32Array;
  readonly #groupOf: Int32Array;
  readonly #sums: Float64Array;
  readonly #groups: Int32Array;
  #found = 0;

  constructor(groupOf: Int32Array, groups: number) {
    this.#groupOf = groupOf;
    this.held = new Int32Array(groups);
    this.#sums = new Float64Array(groups);
    this.#groups = new Int32Array(groups);
  }

  /** Without `values`, only finds the groups and fills `held`. */
  sum(active: Int32Array, values?: Float64Array): Totals {
    const { held } = this;
    const groupOf = this.#groupOf;
    const sums = this.#sums;
    const groups = this.#groups;
    for (let i = 0; i < this.#found; i++) sums[groups[i]] = held[groups[i]] = 0;
    let found = 0;
    for (let i = 0; i < active.length; i++) {
      const unit = active[i];
      const group = groupOf[unit];
      if (held[group]++ === 0) groups[found++] = group;
      if (values) sums[group] += values[unit];
    }
    this.#found = found;
    return { values: sums, active: groups.subarray(0, found) };
  }
}
