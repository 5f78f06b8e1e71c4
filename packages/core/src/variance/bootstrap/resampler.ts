import type { FirstStage, PsuDraws } from "../../contracts/variance.ts";
import type { Weighting } from "../../registry/estimator.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { type Factors, type Rescale, rescaling } from "../psus/rescaling.ts";
import { replicateBuffer } from "../replicates/recompute.ts";
import type { Survey } from "../survey.ts";

/** A ranking's rows: their weights, their strata, and the places of their PSUs in `Resampler.counts`. */
export interface Rows {
  readonly weights: Float64Array;
  readonly strata: Int32Array;
  readonly places: Int32Array;
}

/** The case of one stratum, which needs no look-ups. It is unrolled as in data/vectors.ts. */
function rescale(
  out: Float64Array,
  weights: Float64Array,
  counts: Uint8Array,
  places: Int32Array,
  floor: number,
  gain: number,
): void {
  const n = out.length;
  let i = 0;
  for (; i < (n & 3); i++) out[i] = weights[i] * (floor + gain * counts[places[i]]);
  for (; i < n; i += 4) {
    const a = weights[i] * (floor + gain * counts[places[i]]);
    const b = weights[i + 1] * (floor + gain * counts[places[i + 1]]);
    const c = weights[i + 2] * (floor + gain * counts[places[i + 2]]);
    const d = weights[i + 3] * (floor + gain * counts[places[i + 3]]);
    out[i] = a;
    out[i + 1] = b;
    out[i + 2] = c;
    out[i + 3] = d;
  }
}

/** Turns draws of PSUs into the weights of rows. */
export class Resampler {
  readonly stage: FirstStage;
  /** How often each PSU is in the replicate. A stratum's PSUs are together, from its place in `starts`. */
  readonly counts: Uint8Array;
  readonly starts: Int32Array;
  readonly gains: Float64Array;
  readonly #draws: PsuDraws;
  readonly #survey: Survey;
  readonly #placeOf: Int32Array;
  readonly #inOrder: boolean;
  readonly #byPsu: Rescale | undefined;

  constructor(survey: Survey, stage: FirstStage, draws: PsuDraws) {
    const { stratumOf, sizes } = stage;
    this.#survey = survey;
    this.#draws = draws;
    this.stage = stage;
    this.gains = draws.gains;
    this.counts = new Uint8Array(stratumOf.length);
    this.starts = new Int32Array(sizes.length);
    for (let h = 1; h < sizes.length; h++) this.starts[h] = this.starts[h - 1] + sizes[h - 1];
    const next = this.starts.slice();
    this.#placeOf = stratumOf.map((stratum) => next[stratum]++);
    this.#inOrder = this.#placeOf.every((place, psu) => place === psu);
    if ([...draws.floors, ...draws.gains].every((value) => value >= 0)) this.#byPsu = rescaling(survey, stage);
  }

  /** It holds until the next draw. */
  draw(replicate: number): Weighting {
    const [times, placeOf, { counts }] = [this.#draws.times(replicate), this.#placeOf, this];
    if (this.#inOrder) counts.set(times);
    else for (let psu = 0; psu < placeOf.length; psu++) counts[placeOf[psu]] = times[psu];
    const [{ floors, gains }, { stratumOf }] = [this.#draws, this.stage];
    const byRow: Weighting = { weigh: (ranking) => this.#weigh(ranking), emptyIsZero: true };
    const fill: Factors = (psus, out) => {
      for (let j = 0; j < psus.length; j++) {
        const h = stratumOf[psus[j]];
        out[j] = floors[h] + gains[h] * times[psus[j]];
      }
    };
    return this.#byPsu?.(fill, byRow) ?? byRow;
  }

  rowsOf(ranking: Ranking): Rows {
    return ranking.cached("bootstrap rows", () => {
      const { psuOf, stratumOf } = this.stage;
      return {
        weights: this.#survey.weightsOf(ranking),
        strata: ranking.rows.map((row) => stratumOf[psuOf[row]]),
        places: ranking.rows.map((row) => this.#placeOf[psuOf[row]]),
      };
    });
  }

  #weigh(ranking: Ranking): Float64Array {
    const { weights, strata, places } = this.rowsOf(ranking);
    const { counts, gains } = this;
    const { floors } = this.#draws;
    const out = replicateBuffer(ranking);
    if (gains.length === 1) rescale(out, weights, counts, places, floors[0], gains[0]);
    else
      for (let i = 0; i < out.length; i++)
        out[i] = weights[i] * (floors[strata[i]] + gains[strata[i]] * counts[places[i]]);
    return out;
  }
}
