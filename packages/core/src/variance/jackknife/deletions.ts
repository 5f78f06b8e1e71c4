import type { FirstStage } from "../../contracts/variance.ts";
import { quote } from "../../contracts/wording.ts";
import { fillLine } from "../../data/simd.loops.ts";
import { gatherCodes } from "../../data/vectors.ts";
import type { Weighting } from "../../registry/estimator.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { type Factors, rescaling } from "../psus/rescaling.ts";
import { replicateBuffer } from "../replicates/recompute.ts";
import type { Survey } from "../survey.ts";

/** The jackknife's replicates: each deletes one PSU, and scales the rest of its stratum by n/(n − 1). */
export class Deletions {
  readonly stage: FirstStage;
  /** For each stratum, 1/(n − 1). */
  readonly growth: Float64Array;
  /** What each PSU's squared shift is multiplied by, and the sum of that in each stratum. */
  readonly masses: Float64Array;
  readonly stratumMasses: Float64Array;
  readonly #survey: Survey;

  constructor(survey: Survey, masses: Float64Array) {
    this.stage = survey.firstStage();
    const { stratumOf, sizes } = this.stage;
    this.#survey = survey;
    this.growth = Float64Array.from(sizes, (n) => (n > 1 ? 1 / (n - 1) : 0));
    this.masses = masses;
    this.stratumMasses = new Float64Array(sizes.length);
    for (let psu = 0; psu < stratumOf.length; psu++) this.stratumMasses[stratumOf[psu]] += this.masses[psu];
  }

  psusOf(ranking: Ranking): Int32Array {
    const { rowsArePsus, psuOf } = this.stage;
    return rowsArePsus ? ranking.rows : ranking.cached("psus", () => gatherCodes(psuOf, ranking.rows));
  }

  without(psu: number): Weighting {
    const { stratumOf } = this.stage;
    const stratum = stratumOf[psu];
    const weigh = (ranking: Ranking): Float64Array => {
      const psus = this.psusOf(ranking);
      const [weights, out] = [this.#survey.weightsOf(ranking), replicateBuffer(ranking)];
      const scale = 1 + this.growth[stratum];
      if (this.growth.length === 1) {
        fillLine(0, out.length, 0, out, weights, 0, scale);
        for (let i = psus.indexOf(psu); i >= 0; i = psus.indexOf(psu, i + 1)) out[i] = 0;
        return out;
      }
      const strata = ranking.cached("strata", () => gatherCodes(stratumOf, psus));
      for (let i = 0; i < out.length; i++) {
        out[i] = strata[i] !== stratum ? weights[i] : psus[i] === psu ? 0 : scale * weights[i];
      }
      return out;
    };
    return { weigh, emptyIsZero: true };
  }

  /** As `without`, for when every PSU is deleted in turn. */
  inTurn(): (psu: number) => Weighting {
    const { stratumOf } = this.stage;
    const rescale = rescaling(this.#survey, this.stage);
    return (psu) => {
      const [stratum, scale] = [stratumOf[psu], 1 + this.growth[stratumOf[psu]]];
      const fill: Factors = (psus, out) => {
        for (let j = 0; j < psus.length; j++) out[j] = stratumOf[psus[j]] !== stratum ? 1 : psus[j] === psu ? 0 : scale;
      };
      return rescale(fill, this.without(psu));
    };
  }

  name(psu: number): string {
    const { psuOf, psuLabel, stratumOf, sizes } = this.stage;
    if (!psuLabel) return this.#survey.data.locate(psuOf.indexOf(psu));
    const stratum = sizes.length > 1 ? ` of stratum ${quote(this.stage.stratumLabel(stratumOf[psu]))}` : "";
    return `PSU ${quote(psuLabel(psu))}${stratum}`;
  }
}
