import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import type { Stat } from "../contracts/stat.ts";
import { brief } from "../contracts/wording.ts";
import { Bench, SCOPES, type Statistic } from "./bench.ts";
import { pick, population } from "./population.ts";

const [SAMPLES, ROWS] = [400, 1000];
/** A slow measure gets fewer samples, but no fewer than this. */
const FEWEST = 40;
/** Four times the error of a standard deviation from 400 samples, 1/√(2·400). */
const TOLERANCE = 0.15;

interface Outcome {
  readonly value: number;
  readonly variance: number;
}

/** The variance of some numbers, dividing by one fewer than there are. */
function varianceOf(values: readonly number[] | Float64Array): number {
  let [sum, squares] = [0, 0];
  for (const value of values) sum += value;
  for (const value of values) squares += (value - sum / values.length) ** 2;
  return squares / (values.length - 1);
}

/** For each sample and scope, each statistic's value and the variance that its u* gives. */
function simulate(statistics: readonly Statistic[], columns: readonly string[], seconds: number): Outcome[][][] {
  const end = Date.now() + 1000 * seconds;
  const [rows, random] = [population(40_000, columns), xoroshiro128plus(1)];
  const outcomes: Outcome[][][] = [];
  while (outcomes.length < (Date.now() < end ? SAMPLES : FEWEST)) {
    const places = Int32Array.from({ length: ROWS }, () => Math.floor(rows.y.length * uniformFloat64(random)));
    const bench = new Bench(pick(rows, places), { ranks: 0.06 });
    const outcomeOf = (estimate: Stat): Outcome => ({
      value: estimate.value,
      variance: ROWS * varianceOf(bench.influence(estimate).map((u, row) => u * bench.rows.w[row])),
    });
    outcomes.push(bench.samples().map((sample) => statistics.map((statistic) => outcomeOf(statistic(sample)))));
  }
  return outcomes;
}

/** Sets the standard error of one of a measure's outputs against its spread over samples drawn with replacement. */
export function simulationFaults(
  statistics: readonly Statistic[],
  columns: readonly string[],
  seconds: number,
): (statistic: Statistic) => string | undefined {
  let all: Outcome[][][] | undefined;
  return (statistic) => {
    all ??= simulate(statistics, columns, seconds);
    const tolerance = TOLERANCE * Math.sqrt(SAMPLES / all.length);
    for (const [scope, where] of SCOPES.entries()) {
      const results = all.map((result) => result[scope][statistics.indexOf(statistic)]);
      const spread = Math.sqrt(varianceOf(results.map(({ value }) => value)));
      const se = Math.sqrt(results.reduce((sum, { variance }) => sum + variance, 0) / all.length);
      if (Math.abs(se - spread) <= tolerance * spread + 1e-12 * Math.abs(results[0].value)) continue;
      return (
        `in ${where}, its standard error is ${brief(se, 3)}, but over ${all.length} samples of ${ROWS} rows ` +
        `its estimate has a standard deviation of ${brief(spread, 3)}`
      );
    }
    return undefined;
  };
}
