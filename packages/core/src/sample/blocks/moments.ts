// Moments are taken about, or relative to, a central income, so that neither the incomes' level nor their scale
// costs digits. The centre does not depend on the weights, so the vectors serve every replicate.
import { UndefinedError } from "../../contracts/errors.ts";
import type { Node } from "../linear/node.ts";
import type { Ranking } from "../rows/ranking.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { fillLogs } from "./moments.loops.ts";
import { incomeOf, meanOf, sizeOf, totalOf, totalOfTerm } from "./totals.ts";

export function variance(sample: WeightedRows, values: Float64Array): Node {
  const centred = sample.ranking.cached("centred", () => new WeakMap<Float64Array, readonly Float64Array[]>());
  let vectors = centred.get(values);
  if (!vectors) {
    const middle = values[values.length >> 1];
    const centre = Number.isFinite(middle) ? middle : 0;
    const [deviations, squares] = [new Float64Array(values.length), new Float64Array(values.length)];
    for (let i = 0; i < values.length; i++) {
      const d = values[i] - centre;
      deviations[i] = d;
      squares[i] = d * d;
    }
    vectors = [deviations, squares];
    centred.set(values, vectors);
  }
  const [offset, square] = vectors.map((vector) => totalOf(sample, vector).div(sizeOf(sample)));
  const result = square.sub(offset.mul(offset));
  // Rounding can leave equal values a variance just below zero.
  return result.value < 0 && result.value > -1e-14 * square.value ? result.sub(result.value) : result;
}

function centreOf(ranking: Ranking): number {
  return ranking.y[(ranking.countUpTo(0) + ranking.n) >> 1];
}

/** log(y/centre), which the table of indices shares. */
function logsOf(ranking: Ranking): Float64Array {
  return ranking.cached("logs", () => {
    const { y } = ranking;
    const logs = ranking.memory.zeros(Float64Array, y.length);
    ranking.memory.sweep(fillLogs, y.length, logs, y, centreOf(ranking));
    return logs;
  });
}

/** Box and Cox's ((y/centre)^order − 1)/order, which passes smoothly through order 0; times y/centre if `byIncome`. */
function boxCox(ranking: Ranking, order: number, byIncome: boolean): Float64Array {
  return ranking.cached(`box-cox ${order} ${byIncome}`, () => {
    const { y } = ranking;
    const [centre, logs] = [centreOf(ranking), logsOf(ranking)];
    const out = ranking.memory.zeros(Float64Array, y.length);
    for (let i = 0; i < y.length; i++) out[i] = Math.expm1(order * logs[i]) / order;
    if (byIncome) for (let i = 0; i < y.length; i++) out[i] = y[i] === 0 ? 0 : out[i] * (y[i] / centre);
    return out;
  });
}

/** The total of `boxCox`. */
function boxCoxTotal(sample: WeightedRows, order: number, byIncome: boolean): Node {
  const { ranking } = sample;
  const { y } = ranking;
  const centre = centreOf(ranking);
  if (order === -1 && !byIncome) return totalOfTerm(sample, "harmonic", [y, centre, y, 0]);
  if (order !== 0) return totalOf(sample, boxCox(ranking, order, byIncome));
  const logs = logsOf(ranking);
  if (!byIncome) return totalOf(sample, logs);
  return totalOfTerm(sample, "theil", [y, centre, logs, 1]);
}

/** log(μ/centre). Where incomes barely differ, μ − centre is summed directly rather than left to cancel. */
function logMean(sample: WeightedRows): Node {
  const { ranking } = sample;
  const centre = centreOf(ranking);
  const ratio = meanOf(sample).div(centre);
  if (Math.abs(ratio.value - 1) > 1e-3) return ratio.log();
  const excess = ranking.cached("excess", () => ranking.y.map((y) => (y - centre) / centre));
  return totalOf(sample, excess).div(sizeOf(sample)).log1p();
}

export function logMeanRatio(sample: WeightedRows, order: number, byIncome: boolean): Node {
  if (!(sample.sums.total > 0)) throw new UndefinedError(`the mean of ${sample.ranking.variable} is zero`);
  const mass = byIncome ? incomeOf(sample).div(centreOf(sample.ranking)) : sizeOf(sample);
  const mean = boxCoxTotal(sample, order, byIncome).div(mass);
  return (order === 0 ? mean : mean.mul(order).log1p().div(order)).sub(logMean(sample));
}
