import type { Design } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import type { FirstStage, ResamplingOptions, VarianceDefinition } from "../../contracts/variance.ts";
import { count, quote } from "../../contracts/wording.ts";
import { shortfallOf, stageOf } from "../first-stage.ts";
import { schemeOf } from "../scheme.ts";

/** A variance method's replicates, as factors of the rows' weights. The variance is Σ scale·(θᵣ − θ)². */
export interface ReplicateFactors {
  readonly kind: "bootstrap" | "jackknife";
  readonly replicates: readonly { readonly scale: number; readonly factor: (row: number) => number }[];
  readonly warnings: readonly string[];
}

/** Each is a column of a file. */
const MOST_REPLICATES = 5000;

function limit(replicates: number, remedy: string): void {
  if (replicates <= MOST_REPLICATES) return;
  throw new InputError(`That makes ${count(replicates, "replicate")}, and the most is ${MOST_REPLICATES}. ${remedy}`);
}

function resampledStage({ clusters }: Design, type: string): FirstStage {
  const stage = clusters && stageOf(clusters);
  const shortfall = stage ? shortfallOf(stage) : `type ${quote(type)} names none`;
  if (stage && shortfall === undefined) return stage;
  throw new InputError(
    `Replicate weights resample only the PSUs, which would misstate this design's variance: ${shortfall}. ` +
      "Use a design of weights, strata and PSUs, with two or more PSUs in each stratum, and no correction if there " +
      "is a second stage.",
  );
}

export function replicateFactors(
  design: Design,
  type: string,
  method: VarianceDefinition,
  options: Partial<ResamplingOptions>,
): ReplicateFactors {
  const stage = resampledStage(design, type);
  const { psuOf, stratumOf, sizes } = stage;
  const scheme = schemeOf(method, { type, design, weights: design.weights, firstStage: () => stage }, options);
  const { warnings = [] } = scheme;
  if ("draws" in scheme) {
    const { draws } = scheme;
    const { scale, floors, gains } = draws;
    limit(draws.count, "Ask for fewer with --replicates.");
    const replicates = Array.from({ length: draws.count }, (_, replicate) => {
      const times = draws.times(replicate).slice();
      const factor = (row: number): number =>
        floors[stratumOf[psuOf[row]]] + gains[stratumOf[psuOf[row]]] * times[psuOf[row]];
      return { scale, factor };
    });
    return { kind: "bootstrap", replicates, warnings };
  }
  if (!("deletions" in scheme) || scheme.deletions.factor) {
    throw new InputError(
      `--variance ${method.name} neither draws nor deletes PSUs alike for every result, so its weights cannot be written. Use bootstrap or jackknife.`,
    );
  }
  const { scales } = scheme.deletions;
  // By label, so that sorting the file changes no column. A stratum taken whole needs no replicates.
  const keys = Array.from(stratumOf, (h, psu) => JSON.stringify([stage.stratumLabel(h), stage.psuLabel?.(psu)]));
  const deleted = [...keys.keys()].filter((psu) => scales[psu] > 0);
  limit(deleted.length, "The jackknife makes one for each PSU: use --variance bootstrap.");
  deleted.sort((a, b) => (keys[a] < keys[b] ? -1 : Number(keys[a] > keys[b])));
  const replicates = deleted.map((psu) => {
    const h = stratumOf[psu];
    const factor = (row: number): number =>
      stratumOf[psuOf[row]] !== h ? 1 : psuOf[row] === psu ? 0 : sizes[h] / (sizes[h] - 1);
    return { scale: scales[psu], factor };
  });
  return { kind: "jackknife", replicates, warnings };
}
