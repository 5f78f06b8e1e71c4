// The jackknife in a fixed number of passes (Karoly and Schröder 2013), for any function of totals and sums over pairs.
import { pairTotal } from "../blocks/pairs.ts";
import { UndefinedError } from "../errors.ts";
import { ancestors, type Leaf, type Node } from "../linear/node.ts";
import { replay, roundingScale } from "../linear/replay.ts";
import type { Cell } from "../pipeline/cell.ts";
import { Round, type Weighting } from "../pipeline/round.ts";
import type { Study } from "../pipeline/study.ts";
import type { Frame } from "../sample/frame.ts";
import { WeightedSample } from "../sample/sample.ts";
import { dot } from "../sample/sums.ts";
import type { Deletions } from "./deletions.ts";
import { deletedValues, derivatives } from "./leaves.ts";
import { type Shifts, Slots } from "./slots.ts";

const rowsOf = ({ sample: { frame } }: Leaf): Frame => frame.spread?.source ?? frame;

/** Pairs of smoothed incomes are not pairs of rows. */
const isReplayable = ({ form, sample }: Leaf): boolean => form === "total" || (!!form && !sample.frame.spread);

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

export class FastJackknife {
  readonly #study: Study;
  readonly #deletions: Deletions;
  readonly #marks: Int32Array;
  #last: { frames: readonly Frame[]; slots: Slots; kept: WeakMap<Node, Float64Array> } | undefined;

  constructor(study: Study, deletions: Deletions) {
    this.#study = study;
    this.#deletions = deletions;
    this.#marks = new Int32Array(deletions.masses.length);
  }

  #replay(node: Node, frames: readonly Frame[]): Shifts {
    if (this.#last?.frames.length !== frames.length || frames.some((frame) => !this.#last?.frames.includes(frame))) {
      const lists = frames.map((frame) => this.#deletions.psusOf(frame));
      this.#last = { frames, slots: new Slots(this.#deletions, lists, this.#marks), kept: new WeakMap() };
    }
    const { slots, kept, frames: order } = this.#last;
    const values = replay(node, slots.count, (block) => {
      const frame = rowsOf(block.leaf as Leaf);
      const rows = { frame, weights: this.#study.weightsOf(frame), places: slots.places[order.indexOf(frame)] };
      const deleted = kept.get(block) ?? deletedValues(block, slots, rows);
      if (block.keeper) kept.set(block, deleted);
      return deleted;
    });
    return { slots, values };
  }

  #recompute({ target, domain }: Cell, weighting: Weighting): number {
    try {
      return new Round(this.#study, weighting).evaluate(target, domain).node.value;
    } catch (error) {
      if (error instanceof UndefinedError) return NaN;
      throw error;
    }
  }

  #tilted(frame: Frame): Float64Array {
    return frame.cached("tilted weights", () => {
      const weights = this.#study.weightsOf(frame).slice();
      for (let i = 0; i < weights.length; i++) weights[i] *= 1 + (0.25 * i) / weights.length;
      return weights;
    });
  }

  /**
   * The estimate replayed under weights that rise with income. A measure may depend on the weights through a plain
   * number, such as `median().value`. One deletion can leave that number where it was, but this tilt moves it.
   */
  #replayTilted(node: Node): number {
    const valueOf = (leaf: Leaf): number => {
      const frame = rowsOf(leaf);
      if (typeof leaf.form !== "object") return dot(this.#tilted(frame), derivatives(leaf, frame));
      const context = { ...leaf.sample.context, weigh: () => this.#tilted(frame) };
      return pairTotal(new WeightedSample(frame, context), leaf.form.pairs).value;
    };
    return replay(node, 1, ({ leaf }) => Float64Array.of(valueOf(leaf as Leaf)))[0];
  }

  /** Nothing, unless the estimate can be replayed and the replay agrees with the measure itself. */
  shifts(cell: Cell, node: Node): Shifts | undefined {
    const leaves = ancestors(node).flatMap(({ leaf }) => leaf ?? []);
    const tolerance = 1e-13 * roundingScale(node);
    if (!leaves.every(isReplayable) || !Number.isFinite(tolerance)) return undefined;
    const agrees = (shift: number, weighting: Weighting): boolean =>
      Math.abs(this.#recompute(cell, weighting) - node.value - shift) <= tolerance + 1e-10 * Math.abs(shift);
    if (!agrees(this.#replayTilted(node) - node.value, { weigh: (frame) => this.#tilted(frame) })) return undefined;
    const shifts = this.#replay(node, [...new Set(leaves.map(rowsOf))]);
    const { slots, values } = shifts;
    const extremes = toShifts(values, slots, node.value);
    return extremes?.every((slot) => agrees(values[slot], this.#deletions.without(slots.psus[slot])))
      ? shifts
      : undefined;
  }
}
