import { streams } from "../../variance/bootstrap/method.ts";
import type { TailModel } from "../../variance/shape.ts";
import { sliceAt } from "./slices.ts";

const DRAWS = 1999;

/** (θ* − θ)/se* in samples whose top rows are drawn from the fitted tails, in ascending order. */
export function tailPivots({ parts, rest }: TailModel, df: number, seed: number): Float64Array {
  const generator = streams(seed)(0);
  const uniform = (): number => ((generator.next() >>> 0) + 0.5) / 2 ** 32;
  const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const pivots = new Float64Array(DRAWS);
  for (let draw = 0; draw < DRAWS; draw++) {
    let error = Math.sqrt(rest) * normal();
    // χ²/df, by Wilson and Hilferty's cube.
    let variance = rest * Math.max(1 - 2 / (9 * df) + normal() * Math.sqrt(2 / (9 * df)), 0) ** 3;
    for (const { weights, scores, offset } of parts) {
      const { length } = weights;
      const rows = Math.round(length + Math.sqrt(length) * normal());
      error += offset;
      for (let row = 0; row < rows; row++) {
        const z = weights[(row + draw) % length] * scores[sliceAt(uniform())];
        error += z;
        variance += z * z;
      }
    }
    pivots[draw] = error / Math.sqrt(variance);
  }
  return pivots.filter(Number.isFinite).sort();
}
