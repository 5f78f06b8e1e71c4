import type { FirstStage } from "../../contracts/variance.ts";
import { gatherScaled } from "../../data/vectors.ts";
import type { Weighting } from "../../registry/estimator.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { replicateBuffer } from "../replicates/recompute.ts";
import type { Survey } from "../survey.ts";
import { PsuRows } from "./psu-rows.ts";
import { PsuSums } from "./psu-sums.ts";

/** With fewer rows than this to a PSU, a pass over the rows costs no more than a few over the PSUs. */
const LEAST_ROWS = 6;

/** Writes the factors of these PSUs, none of which may be negative. */
export type Factors = (psus: Int32Array, out: Float64Array) => void;

interface Clustered {
  readonly rows: PsuRows;
  readonly factors: Float64Array;
}

/** The same weights as `byRow`, from the PSUs' totals wherever that is faster. It holds until the next call. */
export type Rescale = (fill: Factors, byRow: Weighting) => Weighting;

/** For replicates that multiply each PSU's weights by a factor. */
export function rescaling(survey: Survey, { psuOf, stratumOf }: FirstStage): Rescale {
  // Estimated limits give each replicate rows of its own.
  if (survey.limits || survey.data.rows < LEAST_ROWS * stratumOf.length) return (_, byRow) => byRow;
  const spare = new Int32Array(stratumOf.length).fill(-1);
  const clustered = new WeakMap<Ranking, Clustered | undefined>();
  function filled(ranking: Ranking, fill: Factors): Clustered | undefined {
    if (!clustered.has(ranking)) {
      const rows = new PsuRows(ranking, survey.weightsOf(ranking), psuOf, spare);
      const { length } = rows.psus;
      clustered.set(ranking, ranking.n > LEAST_ROWS * length ? { rows, factors: new Float64Array(length) } : undefined);
    }
    const own = clustered.get(ranking);
    if (own) fill(own.rows.psus, own.factors);
    return own;
  }
  return (fill, byRow) => ({
    ...byRow,
    weigh(ranking): Float64Array {
      const own = filled(ranking, fill);
      if (!own) return byRow.weigh(ranking);
      return gatherScaled(own.factors, own.rows.places, own.rows.weights, replicateBuffer(ranking));
    },
    sum(ranking): PsuSums | undefined {
      const own = filled(ranking, fill);
      return own && new PsuSums(own.rows, own.factors);
    },
  });
}
