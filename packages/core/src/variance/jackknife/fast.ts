// The jackknife in a fixed number of passes (Karoly and Schröder 2013), for any function of totals and sums over pairs.

import { ifDefined } from "../../contracts/errors.ts";
import { Estimator } from "../../registry/estimator.ts";
import { pairTotal } from "../../sample/blocks/pairs.ts";
import { ancestors, type Leaf, type Node } from "../../sample/linear/node.ts";
import { replay, roundingScale } from "../../sample/linear/replay.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { dot } from "../../sample/rows/sums.ts";
import { WeightedSample } from "../../sample/sample.ts";
import type { Estimate } from "../estimate.ts";
import type { Survey } from "../survey.ts";
import type { Deletions } from "./deletions.ts";
import { deletedValues, derivatives } from "./leaves.ts";
import { type Shifts, Slots } from "./slots.ts";

const rowsOf = ({ sample: { ranking } }: Leaf): Ranking => ranking.spread?.source ?? ranking;

/** Pairs of smoothed incomes are not pairs of rows. */
const isReplayable = ({ form, sample }: Leaf): boolean => form === "total" || (!!form && !sample.ranking.spread);

/** Turns replicates into shifts. Returns the slots that move furthest each way, or nothing if one has no value. */
function toShifts(values: Float64Array, { masses, psus }: Slots, estimate: number): number[] | undefined {
  let low = 0;
  let high = 0;
  for (let slot = 0; slot < values.length; slot++) {
    const shift = masses[slot] > 0 ? values[slot] - estimate : 0;
    if (!Number.isFinite(shift)) return undefined;
    values[slot] = shift;
    if (slot >= psus.length) continue;
    if (shift < values[low]) low = slot;
    if (shift > values[high]) high = slot;
  }
  return [low, high].filter((slot) => slot < psus.length && masses[slot] > 0);
}

/** A block's value in each slot, and under the tilted weights. */
interface Block {
  readonly deleted: Float64Array;
  readonly tilted: Float64Array;
}

/** What the results on one set of rankings share. */
interface Workspace {
  readonly rankings: readonly Ranking[];
  readonly slots: Slots;
  readonly kept: WeakMap<Node, Block>;
  /** Arrays for the blocks that are not kept, which each result reuses. */
  readonly buffers: Float64Array[];
  readonly shifts: Float64Array;
  readonly tilted: Estimator;
}

/**
 * A replay is trusted only if it agrees with the measure itself: in the two most extreme replicates, and under weights
 * tilted towards high incomes. A measure may depend on the weights through a plain number, such as `median().value`.
 * One deletion can leave that number where it was, but the tilt moves it.
 */
export class FastJackknife {
  readonly #survey: Survey;
  readonly #deletions: Deletions;
  readonly #marks: Int32Array;
  readonly #spare: Float64Array;
  #last: Workspace | undefined;

  constructor(survey: Survey, deletions: Deletions) {
    this.#survey = survey;
    this.#deletions = deletions;
    this.#marks = new Int32Array(deletions.masses.length);
    this.#spare = new Float64Array(survey.data.rows);
  }

  #tilt(ranking: Ranking): Float64Array {
    return ranking.cached("tilted weights", () => {
      const weights = this.#survey.weightsOf(ranking).slice();
      for (let i = 0; i < weights.length; i++) weights[i] *= 1 + (0.25 * i) / weights.length;
      return weights;
    });
  }

  #workspace(rankings: readonly Ranking[]): Workspace {
    const last = this.#last;
    if (last?.rankings.length === rankings.length && rankings.every((ranking) => last.rankings.includes(ranking)))
      return last;
    const lists = rankings.map((ranking) => this.#deletions.psusOf(ranking));
    const slots = new Slots(this.#deletions, lists, this.#marks);
    this.#last = {
      rankings,
      slots,
      shifts: new Float64Array(slots.count),
      kept: new WeakMap(),
      buffers: [],
      tilted: new Estimator(this.#survey, { weigh: (ranking) => this.#tilt(ranking) }),
    };
    return this.#last;
  }

  #block(node: Node, { slots, rankings }: Workspace, out: Float64Array): Block {
    const leaf = node.leaf as Leaf;
    const ranking = rowsOf(leaf);
    const rows = { ranking, weights: this.#survey.weightsOf(ranking), places: slots.places[rankings.indexOf(ranking)] };
    const slopes = derivatives(leaf, ranking, this.#spare);
    const weigh = (): Float64Array => this.#tilt(ranking);
    const tilted =
      typeof leaf.form === "object"
        ? pairTotal(new WeightedSample(ranking, { ...leaf.sample.context, weigh }), leaf.form.pairs).value
        : dot(weigh(), slopes);
    return { deleted: deletedValues(node, slots, rows, slopes, out), tilted: Float64Array.of(tilted) };
  }

  #blocks(nodes: readonly Node[], workspace: Workspace): (node: Node) => Block {
    const { kept, buffers, slots } = workspace;
    const own = new Map<Node, Block>();
    for (const node of nodes.filter((block) => !kept.has(block))) {
      if (node.keeper) kept.set(node, this.#block(node, workspace, new Float64Array(slots.count)));
      else {
        buffers[own.size] ??= new Float64Array(slots.count);
        own.set(node, this.#block(node, workspace, buffers[own.size]));
      }
    }
    return (node) => (own.get(node) ?? kept.get(node)) as Block;
  }

  /** Nothing, unless the estimate can be replayed and the replay is borne out. The next call overwrites the shifts. */
  shifts({ estimand, domain }: Estimate, node: Node): Shifts | undefined {
    const nodes = ancestors(node).filter(({ leaf }) => leaf);
    const leaves = nodes.map(({ leaf }) => leaf as Leaf);
    if (!leaves.every(isReplayable)) return undefined;
    const tolerance = 1e-13 * roundingScale(node);
    const agrees = (shift: number, estimator: Estimator): boolean => {
      const value = ifDefined(() => estimator.evaluate(estimand, domain).node.value) ?? NaN;
      return Number.isFinite(tolerance) && Math.abs(value - node.value - shift) <= tolerance + 1e-10 * Math.abs(shift);
    };
    const workspace = this.#workspace([...new Set(leaves.map(rowsOf))]);
    const { slots, tilted } = workspace;
    const blockOf = this.#blocks(nodes, workspace);
    if (!agrees(replay(node, new Float64Array(1), (leaf) => blockOf(leaf).tilted)[0] - node.value, tilted))
      return undefined;
    const values = replay(node, workspace.shifts, (leaf) => blockOf(leaf).deleted);
    const without = (slot: number): Estimator => new Estimator(this.#survey, this.#deletions.without(slots.psus[slot]));
    const borneOut = toShifts(values, slots, node.value)?.every((slot) => agrees(values[slot], without(slot)));
    return borneOut ? { slots, values } : undefined;
  }
}
