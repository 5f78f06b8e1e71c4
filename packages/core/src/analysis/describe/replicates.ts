import type { Replicates } from "../../contracts/design.ts";
import { brief, count, listSome } from "../../contracts/wording.ts";
import { quantileOf } from "./weights.ts";

export interface ReplicateSummary {
  readonly count: number;
  readonly center: Replicates["center"];
  /** The lowest and highest scale. */
  readonly scale: readonly [number, number];
  /** The lowest and highest sum of a replicate, over that of the full weights. */
  readonly relative_sum: readonly [number, number];
  readonly negative_weights: number;
  /**
   * The median over rows of Σᵣ scaleᵣ·(wᵣ/w − 1)². It is the variance of a total that lies in one row, over that total
   * squared, which every method makes about 1 when its scale is right.
   */
  readonly scale_check: number;
}

/** A replicate's sum is far off if it differs from the usual one by this factor. */
const FAR = 1.5;

const extremes = (values: ArrayLike<number>): [number, number] => {
  const sorted = Float64Array.from(values).sort();
  return [sorted[0], sorted[sorted.length - 1]];
};

/** Sees each replicate once, so that they need not be in memory together. */
export class ReplicateScan {
  readonly #weights: Float64Array;
  readonly #replicates: Replicates;
  readonly #sums: Float64Array;
  /** Sums with irregular coefficients, which are equal only for equal replicates. */
  readonly #prints: Float64Array;
  readonly #spreads: Float64Array;
  readonly #unchanged: string[] = [];
  #negatives = 0;

  constructor(weights: Float64Array, replicates: Replicates) {
    this.#weights = weights;
    this.#replicates = replicates;
    this.#sums = new Float64Array(replicates.names.length);
    this.#prints = new Float64Array(replicates.names.length);
    this.#spreads = new Float64Array(weights.length);
  }

  add(replicate: number): void {
    const weights = this.#weights;
    const spreads = this.#spreads;
    const values = this.#replicates.weights(replicate);
    const scale = this.#replicates.scales[replicate];
    let [sum, print, negatives, changed, coefficient] = [0, 0, 0, 0, 1];
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      sum += value;
      coefficient = (coefficient * 48271) % 2147483647;
      print += coefficient * value;
      if (value < 0) negatives++;
      if (value !== weights[row]) changed++;
      const change = value / weights[row] - 1;
      spreads[row] += scale * change * change;
    }
    this.#sums[replicate] = sum;
    this.#prints[replicate] = print;
    this.#negatives += negatives;
    if (changed === 0) this.#unchanged.push(this.#replicates.names[replicate]);
  }

  summary(weightSum: number): ReplicateSummary {
    const { names, center, scales } = this.#replicates;
    const spreads = this.#spreads.filter((_, row) => this.#weights[row] > 0).sort();
    return {
      count: names.length,
      center,
      scale: extremes(scales),
      relative_sum: extremes(this.#sums.map((sum) => sum / weightSum)),
      negative_weights: this.#negatives,
      scale_check: quantileOf(spreads, 0.5),
    };
  }

  warnings(weightSum: number, { negative_weights }: ReplicateSummary): string[] {
    const { names } = this.#replicates;
    const [sums, prints] = [this.#sums, this.#prints];
    const usual = quantileOf(sums.filter((sum) => sum !== 0).sort(), 0.5);
    const isFar = (ratio: number): boolean => ratio > FAR || ratio < 1 / FAR;
    const named = (fault: string, found: readonly string[]): string | false =>
      found.length > 0 && `${fault}: ${count(found.length, "replicate")} (${listSome(found)}).`;
    const isEmpty = (r: number): boolean => prints[r] === 0;
    const copies = names.flatMap((name, r) => {
      const first = prints.indexOf(prints[r]);
      return first < r && !isEmpty(r) ? `${name} = ${names[first]}` : [];
    });
    const empty = names.filter((_, r) => isEmpty(r));
    const far = names.filter((_, r) => !isEmpty(r) && isFar(sums[r] / usual));
    return [
      named("Zero in every row", empty),
      named("The same as the full weights", this.#unchanged),
      named("The same as an earlier replicate", copies),
      named(`A sum that is off by more than a factor of ${FAR}`, far),
      negative_weights > 0 && `Negative: ${count(negative_weights, "replicate weight")}. They keep their sign.`,
      isFar(usual / weightSum) &&
        `The scale check means nothing here, as a replicate's usual sum is ${brief(usual / weightSum, 2)} times that of the full weights.`,
    ].filter((warning) => warning !== false);
  }
}
