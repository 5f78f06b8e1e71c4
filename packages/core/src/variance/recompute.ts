// Variances from estimates that are recomputed under other weights, over the same sort.

import { addNotes, type Cell, type Steps } from "../analysis/cell.ts";
import { Round, type Weighting } from "../analysis/round.ts";
import type { Study } from "../analysis/study.ts";
import type { Read, Replicates } from "../contracts/design.ts";
import { UndefinedError } from "../contracts/errors.ts";
import { count, listSome } from "../contracts/wording.ts";
import { gather } from "../data/vectors.ts";
import { soleQuantile } from "../inference/woodruff.ts";
import type { Node } from "../sample/linear/node.ts";
import type { Ranking } from "../sample/rows/ranking.ts";

/** One cell's estimates in the replicates: NaN where there is none. */
export interface Draws {
  readonly cell: Cell;
  readonly values: Float64Array;
  /** For a quantile, F at the full sample's estimate. */
  readonly cdf: Float64Array | undefined;
  /** Why the first NaN is one. */
  reason?: string;
}

export type Spread = Pick<Replicates, "names" | "scales" | "center" | "undefinedRule">;

export function drawsFor(cells: readonly Cell[], replicates: number): Draws[] {
  return cells
    .filter(({ reason }) => reason === undefined)
    .map((cell) => ({
      cell,
      values: new Float64Array(replicates),
      cdf: cell.quantile && new Float64Array(replicates),
    }));
}

/** The array that holds a ranking's weights in each replicate in turn. */
export function replicateBuffer(ranking: Ranking): Float64Array {
  return ranking.cached("replicate weights", () => new Float64Array(ranking.n));
}

/** Fills in one replicate of every cell. `visit` sees each estimate, with its place in `draws`. */
export function evaluateReplicate(
  study: Study,
  draws: readonly Draws[],
  replicate: number,
  weighting: Weighting,
  visit?: (node: Node, place: number) => void,
): void {
  const round = new Round(study, weighting);
  for (const [place, draw] of draws.entries()) {
    const { cell, values, cdf } = draw;
    try {
      const { node } = round.evaluate(cell.target, cell.domain);
      values[replicate] = node.value;
      if (cdf && cell.quantile) cdf[replicate] = soleQuantile(node)?.sample.cdf(cell.quantile.value).value ?? NaN;
      visit?.(node, place);
    } catch (error) {
      if (!(error instanceof UndefinedError)) throw error;
      values[replicate] = NaN;
      if (cdf) cdf[replicate] = NaN;
      draw.reason ??= error.message;
    }
  }
}

/** √scale × (θᵣ − centre), whose products sum to covariances. Replicates with no estimate give their scale to the rest. */
function deviationsOf(values: Float64Array, estimate: number, { scales, center }: Spread): Float64Array {
  let [all, kept, defined, offset] = [0, 0, 0, 0];
  values.forEach((value, r) => {
    all += scales[r];
    if (Number.isNaN(value) || scales[r] === 0) return;
    kept += scales[r];
    defined++;
    offset += value - estimate;
  });
  const centre = center === "mean" ? offset / defined : 0;
  return values.map((value, r) =>
    Number.isNaN(value) ? 0 : Math.sqrt((scales[r] * all) / kept) * (value - estimate - centre),
  );
}

export function innerProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let r = 0; r < a.length; r++) sum += a[r] * b[r];
  return sum;
}

/** Gives a cell its variance from its replicates, or the reason that it has none. */
export function settle({ cell, values, cdf, reason }: Draws, spread: Spread, remedy: string, joint: boolean): void {
  const failed = spread.names.filter((_, r) => Number.isNaN(values[r]));
  if (failed.length > 0) {
    const which = `${count(failed.length, "replicate")} of ${values.length} (${listSome(failed, 3)})`;
    if (spread.undefinedRule === "fail" || 2 * failed.length > values.length) {
      cell.reason = `it has no estimate in ${which}: ${reason}${spread.undefinedRule === "fail" ? `; ${remedy}` : ""}`;
      return;
    }
    const message = `${which} gave no estimate and ${failed.length > 1 ? "are" : "is"} left out; the others are scaled up.${
      cell.target.calls.some(({ definition }) => definition.extensive)
        ? " For a total this understates the error, if they are empty by chance."
        : ""
    }`;
    addNotes(cell, { flag: "replicates-left-out", message });
  }
  const deviations = deviationsOf(values, cell.estimate, spread);
  cell.variance = innerProduct(deviations, deviations);
  if (joint) cell.deviations = deviations;
  if (cell.quantile && cdf) {
    const shifts = deviationsOf(cdf, cell.quantile.sample.cdf(cell.quantile.value).value, spread);
    cell.quantile.cdfVariance = innerProduct(shifts, shifts);
  }
}

/** Recomputes every cell under each of the design's replicate weights. */
export function* replicateVariances(study: Study, cells: readonly Cell[]): Steps<void> {
  const { design, sizes, source, plan } = study;
  const replicates = design.replicates as Replicates;
  const total = replicates.names.length;
  const draws = drawsFor(cells, total);
  const ofFile = (read: Read): Read => (read.from === source ? { ...read, from: plan.data } : read);
  for (let r = 0; r < total; r++) {
    yield { activity: "Replicates", done: r, total, load: replicates.reads?.(r).map(ofFile) };
    const weights = replicates.weights(r);
    const weigh = (ranking: Ranking): Float64Array => {
      const out = gather(weights, ranking.rows, replicateBuffer(ranking));
      if (!sizes) return out;
      const own = ranking.gathered("sizes", () => sizes);
      for (let i = 0; i < out.length; i++) out[i] *= own[i];
      return out;
    };
    evaluateReplicate(study, draws, r, { weigh, emptyIsZero: replicates.undefinedRule === "fail" });
  }
  const remedy = 'set "undefined: skip" under "replicates" to leave such replicates out, or use --variance linearized';
  for (const draw of draws) settle(draw, replicates, remedy, plan.joint);
}
