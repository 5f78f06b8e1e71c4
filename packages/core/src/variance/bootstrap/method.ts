import { mersenne } from "pure-rand/generator/mersenne";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import type { RandomGenerator } from "pure-rand/types/RandomGenerator";
import type { FirstStage, PsuDraws } from "../../contracts/variance.ts";
import { defineVariance } from "../../registry/define.ts";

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

/** A generator for each number from 0, which depends on that number and the seed alone. */
export function streams(seed: number): (stream: number) => RandomGenerator {
  // Xoroshiro's own seeding leaves neighbouring seeds' streams related.
  const seeder = mersenne(seed);
  const source = xoroshiro128plusFromState([0, 1, 2, 3].map(() => seeder.next() | 0));
  const starts: RandomGenerator[] = [];
  return (stream) => {
    while (starts.length <= stream) {
      source.jump();
      starts.push(source.clone());
    }
    return starts[stream].clone();
  };
}

/**
 * The rescaling bootstrap of Rao and Wu (1988), as weights (Rao, Wu and Yue 1992). A stratum's n PSUs are drawn n − 1
 * times, and one that is drawn k times has its weights multiplied by 1 − λ + λ·k·n/(n − 1), where λ = √(1 − f).
 */
export function raoWu(stage: FirstStage, count: number, seed: number): PsuDraws {
  const { stratumOf, sizes, fractions, psuLabel } = stage;
  const gains = fractions.map((f, h) => (sizes[h] > 1 ? (Math.sqrt(1 - f) * sizes[h]) / (sizes[h] - 1) : 0));
  const floors = fractions.map((f, h) => (sizes[h] > 1 ? 1 - Math.sqrt(1 - f) : 1));
  // Strata and PSUs are drawn in the order of their labels, so that sorting the file changes no draw.
  const strata = byLabel(sizes.length, (h) => stage.stratumLabel(h));
  const starts = new Int32Array(sizes.length);
  for (let k = 1; k < strata.length; k++) starts[strata[k]] = starts[strata[k - 1]] + sizes[strata[k - 1]];
  const [next, placeOf] = [starts.slice(), new Int32Array(stratumOf.length)];
  for (const psu of psuLabel ? byLabel(stratumOf.length, psuLabel) : stratumOf.keys())
    placeOf[psu] = next[stratumOf[psu]]++;
  const byPlace = new Uint8Array(stratumOf.length);
  const byPsu = placeOf.every((place, psu) => place === psu) ? byPlace : new Uint8Array(stratumOf.length);
  const streamOf = streams(seed);
  const times = (replicate: number): Uint8Array => {
    const generator = streamOf(replicate);
    byPlace.fill(0);
    for (const h of strata) if (gains[h] > 0) drawInto(byPlace, starts[h], sizes[h], generator);
    if (byPsu !== byPlace) for (let psu = 0; psu < byPsu.length; psu++) byPsu[psu] = byPlace[placeOf[psu]];
    return byPsu;
  };
  return { count, scale: 1 / count, floors, gains, times };
}

export const bootstrap = defineVariance({
  name: "bootstrap",
  summary: "Each estimate again on PSUs drawn with replacement within strata",
  formula: "Σ(θ* − θ)²/B over Rao–Wu rescaled replicates",
  options: { replicates: 999, seed: 1 },
  build: ({ firstStage }, { replicates, seed }) => ({ draws: raoWu(firstStage(), replicates, seed) }),
});
