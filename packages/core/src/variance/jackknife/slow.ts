// The jackknife by its definition: every measure is recomputed without each PSU in turn.

import { ifDefined } from "../../contracts/errors.ts";
import type { Steps } from "../../contracts/steps.ts";
import { count } from "../../contracts/wording.ts";
import { influenceOf } from "../../sample/linear/influence.ts";
import { ancestors, type Node } from "../../sample/linear/node.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import type { Estimate } from "../estimate.ts";
import { drawsFor, evaluateReplicate } from "../replicates/recompute.ts";
import type { Survey } from "../survey.ts";
import type { Deletions } from "./deletions.ts";
import { type Shifts, Slots } from "./slots.ts";

/** Visits to rows: some minutes' work. */
const MAX_WORK = 3e10;
/** What one step of arithmetic on estimates costs, in visits to rows. */
const NODE_WORK = 100;

/** An estimate's passes over rows, beyond those that all share. */
function passesOf(node: Node): number {
  const parts = ifDefined(() => influenceOf(node).parts) ?? [];
  return [...parts].reduce((sum, [ranking, { fillers }]) => sum + ranking.n * fillers.length, 0);
}

export class SlowJackknife {
  readonly #survey: Survey;
  readonly #deletions: Deletions;
  readonly #estimates: Estimate[] = [];
  readonly #rankings = new WeakSet<Ranking>();
  #work = 0;

  constructor(survey: Survey, deletions: Deletions) {
    this.#survey = survey;
    this.#deletions = deletions;
  }

  add(estimate: Estimate, node: Node): void {
    const nodes = ancestors(node);
    this.#estimates.push(estimate);
    this.#work += (node.isConstant ? estimate.n : passesOf(node)) + NODE_WORK * nodes.length;
    for (const { ranking } of nodes.flatMap(({ leaf }) => leaf?.sample ?? [])) {
      if (!this.#rankings.has(ranking)) this.#work += ranking.n;
      this.#rankings.add(ranking);
    }
  }

  /** Passes on each estimate's shifts, and for a quantile those of F at the estimate; or gives the estimate a reason. */
  *run(settle: (estimate: Estimate, shifts: Shifts, cdf?: Float64Array) => void): Steps<void> {
    if (this.#estimates.length === 0) return;
    const deletions = this.#deletions;
    const total = deletions.masses.length;
    if (total * this.#work > MAX_WORK) {
      const reason =
        `its jackknife needs a full recomputation for each of ${count(total, deletions.stage.rowsArePsus ? "row" : "PSU")}, ` +
        "which would take too long; use --variance linearized or bootstrap";
      for (const estimate of this.#estimates) estimate.reason = reason;
      return;
    }
    const slots = new Slots(deletions, [Int32Array.from(deletions.masses.keys())], new Int32Array(total));
    const draws = drawsFor(this.#estimates, slots.count);
    const without = deletions.inTurn();
    for (let psu = 0; psu < total; psu++) {
      yield { activity: "Jackknife", done: psu, total };
      if (slots.masses[psu] > 0) evaluateReplicate(this.#survey, draws, psu, without(psu));
    }
    const shifted = (values: Float64Array, centre: number): Float64Array =>
      values.map((value, slot) => (slots.masses[slot] > 0 ? value - centre : 0));
    for (const { estimate, values, cdf, reason } of draws) {
      if (reason === undefined) {
        const below = cdf && shifted(cdf, estimate.quantile?.sample.shareUpTo(estimate.quantile.value) ?? NaN);
        settle(estimate, { slots, values: shifted(values, estimate.value) }, below);
      } else {
        const deleted = deletions.name(values.findIndex(Number.isNaN));
        estimate.reason = `it has no estimate when the jackknife deletes ${deleted}: ${reason}; use --variance linearized`;
      }
    }
  }
}
