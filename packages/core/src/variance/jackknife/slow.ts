// The jackknife by its definition: every measure is recomputed without each PSU in turn.

import { addNotes, type Cell, type Steps } from "../../analysis/cell.ts";
import type { Study } from "../../analysis/study.ts";
import { UndefinedError } from "../../contracts/errors.ts";
import { count } from "../../contracts/wording.ts";
import { Influence, influenceOf } from "../../sample/linear/influence.ts";
import { ancestors, type Leaf, type Node } from "../../sample/linear/node.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { drawsFor, evaluateReplicate } from "../recompute.ts";
import type { Deletions } from "./deletions.ts";
import { type Shifts, Slots } from "./slots.ts";

/** Visits to rows: some minutes' work. */
const MAX_WORK = 3e10;
/** What one step of arithmetic on estimates costs, in visits to rows. */
const NODE_WORK = 100;

const UNRELIABLE =
  "The jackknife is unreliable for a measure that rests on a quantile or an estimated cut-off: Kovačević and Binder " +
  "(1997) found its variance off by up to 95%. Use --variance linearized or bootstrap.";

/** Whether the estimate moves in jumps as weights change, and its passes over rows beyond those that all share. */
function inspect(node: Node): { jumps: boolean; rows: number } {
  try {
    const { points, parts } = influenceOf(node);
    const rows = [...parts].reduce((sum, [ranking, { fillers }]) => sum + ranking.n * fillers.length, 0);
    return { jumps: points.length > 0, rows };
  } catch (error) {
    if (error instanceof UndefinedError) return { jumps: true, rows: 0 };
    throw error;
  }
}

/** A Lorenz ordinate takes no density, but its u* has a corner at a quantile. */
function splitsAtQuantile({ own, form, sample }: Leaf): boolean {
  const influence = new Influence();
  if (!form) own?.(influence, 1);
  return influence.parts.get(sample.ranking)?.steps.some(({ end }) => end < sample.n) ?? false;
}

export class SlowJackknife {
  readonly #study: Study;
  readonly #deletions: Deletions;
  readonly #cells: Cell[] = [];
  readonly #rankings = new WeakSet<Ranking>();
  #work = 0;

  constructor(study: Study, deletions: Deletions) {
    this.#study = study;
    this.#deletions = deletions;
  }

  add(cell: Cell, node: Node): void {
    const nodes = ancestors(node);
    const { jumps, rows } = inspect(node);
    if (jumps || nodes.some(({ leaf }) => leaf && splitsAtQuantile(leaf)))
      addNotes(cell, { flag: "jackknife-unreliable", message: UNRELIABLE });
    this.#cells.push(cell);
    this.#work += (node.isConstant ? cell.n : rows) + NODE_WORK * nodes.length;
    for (const { ranking } of nodes.flatMap(({ leaf }) => leaf?.sample ?? [])) {
      if (!this.#rankings.has(ranking)) this.#work += ranking.n;
      this.#rankings.add(ranking);
    }
  }

  /** Passes on each cell's shifts, and for a quantile those of F at the estimate; or gives the cell a reason. */
  *run(settle: (cell: Cell, shifts: Shifts, cdf?: Float64Array) => void): Steps<void> {
    if (this.#cells.length === 0) return;
    const deletions = this.#deletions;
    const total = deletions.masses.length;
    if (total * this.#work > MAX_WORK) {
      const reason =
        `its jackknife needs a full recomputation for each of ${count(total, deletions.stage.rowsArePsus ? "row" : "PSU")}, ` +
        "which would take too long; use --variance linearized or bootstrap";
      for (const cell of this.#cells) cell.reason = reason;
      return;
    }
    const slots = new Slots(deletions, [Int32Array.from(deletions.masses.keys())], new Int32Array(total));
    const draws = drawsFor(this.#cells, slots.count);
    for (let psu = 0; psu < total; psu++) {
      yield { activity: "Jackknife", done: psu, total };
      if (slots.masses[psu] > 0) evaluateReplicate(this.#study, draws, psu, deletions.without(psu));
    }
    const shifted = (values: Float64Array, centre: number): Float64Array =>
      values.map((value, slot) => (slots.masses[slot] > 0 ? value - centre : 0));
    for (const { cell, values, cdf, reason } of draws) {
      if (reason === undefined) {
        const below = cdf && shifted(cdf, cell.quantile?.sample.cdf(cell.quantile.value).value ?? NaN);
        settle(cell, { slots, values: shifted(values, cell.estimate) }, below);
      } else {
        const deleted = deletions.name(values.findIndex(Number.isNaN));
        cell.reason = `it has no estimate when the jackknife deletes ${deleted}: ${reason}; use --variance linearized`;
      }
    }
  }
}
