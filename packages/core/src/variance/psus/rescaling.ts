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

/** Replicates that multiply each PSU's weights by a factor. */
export class Rescaling {
  readonly #survey: Survey;
  readonly #stage: FirstStage;
  readonly #spare: Int32Array | undefined;
  readonly #clustered = new WeakMap<Ranking, Clustered | undefined>();

  constructor(survey: Survey, stage: FirstStage) {
    const { length } = stage.stratumOf;
    this.#survey = survey;
    this.#stage = stage;
    // Estimated limits give each replicate rows of its own.
    if (!survey.limits && survey.data.rows >= LEAST_ROWS * length) this.#spare = new Int32Array(length).fill(-1);
  }

  #of(ranking: Ranking, spare: Int32Array): Clustered | undefined {
    if (!this.#clustered.has(ranking)) {
      const rows = new PsuRows(ranking, this.#survey.weightsOf(ranking), this.#stage.psuOf, spare);
      const { length } = rows.psus;
      this.#clustered.set(
        ranking,
        ranking.n > LEAST_ROWS * length ? { rows, factors: new Float64Array(length) } : undefined,
      );
    }
    return this.#clustered.get(ranking);
  }

  /** The same weights as `byRow`, from the PSUs' totals wherever that is faster. It holds until the next call. */
  by(fill: Factors, byRow: Weighting): Weighting {
    const spare = this.#spare;
    if (!spare) return byRow;
    const filled = (ranking: Ranking): Clustered | undefined => {
      const own = this.#of(ranking, spare);
      if (own) fill(own.rows.psus, own.factors);
      return own;
    };
    return {
      ...byRow,
      weigh(ranking): Float64Array {
        const own = filled(ranking);
        return own
          ? gatherScaled(own.factors, own.rows.places, own.rows.weights, replicateBuffer(ranking))
          : byRow.weigh(ranking);
      },
      sum(ranking): PsuSums | undefined {
        const own = filled(ranking);
        return own && new PsuSums(own.rows, own.factors);
      },
    };
  }
}
