import { mersenne } from "pure-rand/generator/mersenne";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import type { JumpableRandomGenerator } from "pure-rand/types/JumpableRandomGenerator";
import type { RandomGenerator } from "pure-rand/types/RandomGenerator";
import type { Study } from "../../analysis/study.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import type { FirstStage } from "../first-stage.ts";
import { replicateBuffer } from "../recompute.ts";

/** A ranking's rows: their weights, their strata, and the places of their PSUs in `Resampler.counts`. */
export interface Rows {
  readonly weights: Float64Array;
  readonly strata: Int32Array;
  readonly places: Int32Array;
}

function byLabel(count: number, label: (item: number) => string): number[] {
  const labels = Array.from({ length: count }, (_, item) => label(item));
  return [...labels.keys()].sort((a, b) => (labels[a] < labels[b] ? -1 : +(labels[a] > labels[b])));
}

/** n − 1 draws from n, by Lemire's (2019) exact method, which spares the division in pure-rand's `uniformInt`. */
function drawInto(counts: Uint8Array, start: number, n: number, generator: RandomGenerator): void {
  const excess = 2 ** 32 % n;
  const scale = n / 2 ** 32;
  for (let left = n - 1; left > 0; ) {
    const bits = generator.next();
    if (Math.imul(bits, n) >>> 0 < excess) continue;
    counts[start + Math.min(((bits >>> 0) * scale) | 0, n - 1)]++;
    left--;
  }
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

/**
 * The rescaling bootstrap of Rao and Wu (1988), as weights (Rao, Wu and Yue 1992). A stratum's n PSUs are drawn n − 1
 * times, and one that is drawn k times has its weights multiplied by 1 − λ + λ·k·n/(n − 1), where λ = √(1 − f).
 */
export class Resampler {
  readonly stage: FirstStage;
  /** How often each PSU is in the replicate. A stratum's PSUs are together, from its place in `starts`. */
  readonly counts: Uint8Array;
  readonly starts: Int32Array;
  /** For each stratum, λ·n/(n − 1): what one draw adds to the multiplier. It is 0 where there is no sampling. */
  readonly gains: Float64Array;
  readonly #floors: Float64Array;
  readonly #study: Study;
  readonly #strata: readonly number[];
  readonly #placeOf: Int32Array;
  readonly #streams: JumpableRandomGenerator;

  constructor(study: Study, stage: FirstStage, seed: number) {
    const { stratumOf, sizes, fractions, psuLabel } = stage;
    this.#study = study;
    this.stage = stage;
    this.counts = new Uint8Array(stratumOf.length);
    this.gains = fractions.map((f, h) => (sizes[h] > 1 ? (Math.sqrt(1 - f) * sizes[h]) / (sizes[h] - 1) : 0));
    this.#floors = fractions.map((f, h) => (sizes[h] > 1 ? 1 - Math.sqrt(1 - f) : 1));
    // In the order of their labels, so that sorting the file changes no draw.
    this.#strata = byLabel(sizes.length, (h) => stage.stratumLabel(h));
    this.starts = new Int32Array(sizes.length);
    let start = 0;
    for (const stratum of this.#strata) {
      this.starts[stratum] = start;
      start += sizes[stratum];
    }
    const next = this.starts.slice();
    this.#placeOf = new Int32Array(stratumOf.length);
    for (const psu of psuLabel ? byLabel(stratumOf.length, psuLabel) : stratumOf.keys()) {
      this.#placeOf[psu] = next[stratumOf[psu]]++;
    }
    // Xoroshiro's own seeding leaves neighbouring seeds' streams related.
    const seeder = mersenne(seed);
    this.#streams = xoroshiro128plusFromState([0, 1, 2, 3].map(() => seeder.next() | 0));
  }

  /** Moves to the next replicate. Each has a stream of its own, so its draws depend only on the seed and its number. */
  draw(): void {
    this.#streams.jump();
    const generator = this.#streams.clone();
    this.counts.fill(0);
    for (const h of this.#strata) {
      if (this.gains[h] > 0) drawInto(this.counts, this.starts[h], this.stage.sizes[h], generator);
    }
  }

  rowsOf(ranking: Ranking): Rows {
    return ranking.cached("bootstrap rows", () => {
      const { psuOf, stratumOf } = this.stage;
      return {
        weights: this.#study.weightsOf(ranking),
        strata: ranking.rows.map((row) => stratumOf[psuOf[row]]),
        places: ranking.rows.map((row) => this.#placeOf[psuOf[row]]),
      };
    });
  }

  weigh(ranking: Ranking): Float64Array {
    const { weights, strata, places } = this.rowsOf(ranking);
    const { counts, gains } = this;
    const floors = this.#floors;
    const out = replicateBuffer(ranking);
    if (gains.length === 1) rescale(out, weights, counts, places, floors[0], gains[0]);
    else
      for (let i = 0; i < out.length; i++)
        out[i] = weights[i] * (floors[strata[i]] + gains[strata[i]] * counts[places[i]]);
    return out;
  }
}
