import { type Read, type Replicates } from "../../contracts/design.ts";
import type { Steps } from "../../contracts/steps.ts";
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

interface Scan {
  readonly sum: number;
  /** A sum with irregular coefficients, which is equal only for equal replicates. */
  readonly print: number;
  readonly negatives: number;
  readonly changed: number;
}

/** One pass over a replicate. It adds each row's scale·(wᵣ/w − 1)² to `spreads`. */
function scan(values: Float64Array, scale: number, weights: Float64Array, spreads: Float64Array): Scan {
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
  return { sum, print, negatives, changed };
}

function warningsOf(names: readonly string[], scans: readonly Scan[], weightSum: number, negatives: number): string[] {
  const [sums, prints] = [Float64Array.from(scans, ({ sum }) => sum), scans.map(({ print }) => print)];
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
  const unchanged = names.filter((_, r) => scans[r].changed === 0);
  const far = names.filter((_, r) => !isEmpty(r) && isFar(sums[r] / usual));
  return [
    named("Zero in every row", empty),
    named("The same as the full weights", unchanged),
    named("The same as an earlier replicate", copies),
    named(`A sum that is off by more than a factor of ${FAR}`, far),
    negatives > 0 && `Negative: ${count(negatives, "replicate weight")}. They keep their sign.`,
    isFar(usual / weightSum) &&
      `The scale check means nothing here, as a replicate's usual sum is ${brief(usual / weightSum, 2)} times that of the full weights.`,
  ].filter((warning) => warning !== false);
}

/** Sees each replicate once, so that they need not be in memory together. */
export function* describeReplicates(
  replicates: Replicates,
  weights: Float64Array,
  weightSum: number,
  ofData: (read: Read) => Read,
): Steps<{ summary: ReplicateSummary; warnings: string[] }> {
  const { names, center, scales } = replicates;
  const spreads = new Float64Array(weights.length);
  const scans: Scan[] = [];
  for (const done of names.keys()) {
    yield { activity: "Replicates", done, total: names.length, load: replicates.reads?.(done).map(ofData) };
    scans.push(scan(replicates.weights(done), scales[done], weights, spreads));
  }
  const summary = {
    count: names.length,
    center,
    scale: extremes(scales),
    relative_sum: extremes(scans.map(({ sum }) => sum / weightSum)),
    negative_weights: scans.reduce((all, { negatives }) => all + negatives, 0),
    scale_check: quantileOf(spreads.filter((_, row) => weights[row] > 0).sort(), 0.5),
  };
  return { summary, warnings: warningsOf(names, scans, weightSum, summary.negative_weights) };
}
