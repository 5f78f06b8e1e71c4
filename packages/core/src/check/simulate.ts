import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { Bench, kernelDensity, SCOPES, type Statistic } from "./bench.ts";
import { pick, population } from "./population.ts";
import { brief } from "./report.ts";

const [SAMPLES, ROWS] = [400, 1000];
/** Four times the error of a standard deviation from that many samples, 1/√(2·400). */
const TOLERANCE = 0.15;

let drawn: Int32Array[] | undefined;

function draw(size: number): Int32Array[] {
  const random = xoroshiro128plus(1);
  return Array.from({ length: SAMPLES }, () =>
    Int32Array.from({ length: ROWS }, () => Math.floor(size * uniformFloat64(random))),
  );
}

/** The variance of some numbers, dividing by one fewer than there are. */
function varianceOf(values: readonly number[] | Float64Array): number {
  let [sum, squares] = [0, 0];
  for (const value of values) sum += value;
  for (const value of values) squares += (value - sum / values.length) ** 2;
  return squares / (values.length - 1);
}

/** Sets the standard error from u* against the spread of the estimate over samples drawn with replacement. */
export function simulationFault(statistic: Statistic): string | undefined {
  const rows = population(40_000);
  drawn ??= draw(rows.y.length);
  const results = drawn.map((places) => {
    const bench = new Bench(pick(rows, places), { density: kernelDensity(0.06) });
    return bench.samples().map((sample) => {
      const estimate = statistic(sample);
      const z = bench.influence(estimate);
      for (let row = 0; row < ROWS; row++) z[row] *= bench.rows.w[row];
      return { value: estimate.value, variance: ROWS * varianceOf(z) };
    });
  });
  for (const [scope, where] of SCOPES.entries()) {
    const spread = Math.sqrt(varianceOf(results.map((result) => result[scope].value)));
    const se = Math.sqrt(results.reduce((sum, result) => sum + result[scope].variance, 0) / SAMPLES);
    if (Math.abs(se - spread) <= TOLERANCE * spread + 1e-12 * Math.abs(results[0][scope].value)) continue;
    return (
      `in ${where}, its standard error is ${brief(se, 3)}, but over ${SAMPLES} samples of ${ROWS} rows ` +
      `its estimate has a standard deviation of ${brief(spread, 3)}`
    );
  }
  return undefined;
}
