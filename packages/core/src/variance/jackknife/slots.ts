import { gather, sumOf } from "../../data/vectors.ts";
import type { Deletions } from "./deletions.ts";

type Numbering = Pick<Slots, "psus" | "places">;

function asListed(psus: Int32Array): Numbering {
  const places = new Int32Array(psus.length);
  for (let i = 0; i < places.length; i++) places[i] = i;
  return { psus, places: [places] };
}

/** Numbers PSUs in the order in which they first appear. */
function distinct(lists: readonly Int32Array[], marks: Int32Array): Numbering {
  const listed = lists.reduce((sum, list) => sum + list.length, 0);
  const found = new Int32Array(Math.min(listed, marks.length));
  let n = 0;
  const places = lists.map((list) =>
    list.map((psu) => {
      if (marks[psu] === 0) {
        found[n++] = psu;
        marks[psu] = n;
      }
      return marks[psu] - 1;
    }),
  );
  for (let slot = 0; slot < n; slot++) marks[found[slot]] = 0;
  return { psus: found.subarray(0, n), places };
}

/**
 * The distinct replicates of an estimate: a slot for each PSU that holds its rows, then one for each of their strata.
 * That one stands for all the stratum's other PSUs, whose deletion has one and the same effect. So a domain costs only
 * its own rows.
 */
export class Slots {
  readonly psus: Int32Array;
  readonly strata: readonly number[];
  /** Each slot's place in `strata`. */
  readonly groupOf: Int32Array;
  readonly masses: Float64Array;
  /** The slot of each PSU in each of the lists given. */
  readonly places: readonly Int32Array[];
  readonly deletions: Deletions;

  /** `marks` has a zero for every PSU, and is left so. */
  constructor(deletions: Deletions, lists: readonly Int32Array[], marks: Int32Array) {
    const { stratumOf, sizes, rowsArePsus } = deletions.stage;
    const { psus, places } = rowsArePsus && lists.length === 1 ? asListed(lists[0]) : distinct(lists, marks);
    const n = psus.length;
    const room = n + Math.min(n, sizes.length);
    const [groupOf, masses] = [new Int32Array(room), new Float64Array(room)];
    const groups = new Int32Array(sizes.length).fill(-1);
    const others = sizes.slice();
    const strata: number[] = [];
    gather(deletions.masses, psus, masses);
    // With one stratum, every slot is in group 0 already.
    if (sizes.length === 1 && n > 0) {
      strata.push(0);
      others[0] -= n;
      masses[n] = sumOf(masses.subarray(0, n));
    } else {
      for (let slot = 0; slot < n; slot++) {
        const stratum = stratumOf[psus[slot]];
        if (groups[stratum] < 0) groups[stratum] = strata.push(stratum) - 1;
        others[stratum]--;
        groupOf[slot] = groups[stratum];
        masses[n + groups[stratum]] += masses[slot];
      }
    }
    strata.forEach((stratum, group) => {
      groupOf[n + group] = group;
      masses[n + group] = others[stratum] > 0 ? Math.max(deletions.stratumMasses[stratum] - masses[n + group], 0) : 0;
    });
    this.deletions = deletions;
    this.psus = psus;
    this.places = places;
    this.strata = strata;
    this.groupOf = groupOf.subarray(0, n + strata.length);
    this.masses = masses.subarray(0, n + strata.length);
  }

  get count(): number {
    return this.groupOf.length;
  }

  /** Σ mass·shift². */
  variance(shifts: Float64Array): number {
    const { masses } = this;
    let sum = 0;
    for (let slot = 0; slot < masses.length; slot++) sum += masses[slot] * shifts[slot] * shifts[slot];
    return sum;
  }

  /** √mass × shift, for every PSU of the design. */
  deviations(shifts: Float64Array): Float64Array {
    const { psus, strata, deletions } = this;
    const { stratumOf, sizes } = deletions.stage;
    const others = new Float64Array(sizes.length);
    for (const [group, stratum] of strata.entries()) others[stratum] = shifts[psus.length + group];
    const all = new Float64Array(stratumOf.length);
    for (let psu = 0; psu < all.length; psu++) all[psu] = others[stratumOf[psu]];
    for (let slot = 0; slot < psus.length; slot++) all[psus[slot]] = shifts[slot];
    for (let psu = 0; psu < all.length; psu++) all[psu] *= Math.sqrt(deletions.masses[psu]);
    return all;
  }
}

/** θ₍ⱼ₎ − θ in each slot. */
export interface Shifts {
  readonly slots: Slots;
  readonly values: Float64Array;
}

/** The covariance of one estimate with others, each at the cost of its own slots. */
export function covarianceWith(first: Shifts): (second: Shifts) => number {
  const { masses, stage } = first.slots.deletions;
  const weighted = first.slots.deviations(first.values);
  const byStratum = new Float64Array(stage.sizes.length);
  for (let psu = 0; psu < weighted.length; psu++) {
    weighted[psu] *= Math.sqrt(masses[psu]);
    byStratum[stage.stratumOf[psu]] += weighted[psu];
  }
  return ({ slots: { psus, strata, groupOf }, values }) => {
    const n = psus.length;
    let sum = strata.reduce((total, stratum, group) => total + byStratum[stratum] * values[n + group], 0);
    for (let slot = 0; slot < n; slot++) sum += weighted[psus[slot]] * (values[slot] - values[n + groupOf[slot]]);
    return sum;
  };
}
