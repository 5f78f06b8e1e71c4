// Moments are taken about, or relative to, a central income, so that neither the incomes' level nor their scale
// costs digits. The centre does not depend on the weights, so the vectors serve every replicate.
import { UndefinedError } from "../errors.ts";
import type { Node } from "../linear/node.ts";
import type { Frame } from "../sample/frame.ts";
import type { WeightedSample } from "../sample/sample.ts";

const centred = new WeakMap<Float64Array, readonly [Float64Array, Float64Array]>();

export function variance(sample: WeightedSample, values: Float64Array): Node {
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
  const [offset, square] = vectors.map((vector) => sample.totalOf(vector).div(sample.size()));
  const result = square.sub(offset.mul(offset));
  // Rounding can leave equal values a variance just below zero.
  return result.value < 0 && result.value > -1e-14 * square.value ? result.sub(result.value) : result;
}

function centreOf(frame: Frame): number {
  return frame.y[(frame.countUpTo(0) + frame.n) >> 1];
}

/** log(y/centre), which the table of indices shares. */
function logsOf(frame: Frame): Float64Array {
  return frame.cached("logs", () => {
    const { y } = frame;
    const centre = centreOf(frame);
    const logs = new Float64Array(y.length);
    for (let i = 0; i < y.length; i++) {
      const ratio = y[i] / centre;
      logs[i] = Math.abs(ratio - 1) < 0.01 ? Math.log1p((y[i] - centre) / centre) : Math.log(ratio);
    }
    return logs;
  });
}

/** Box and Cox's ((y/centre)^order − 1)/order, which passes smoothly through order 0; times y/centre if `byIncome`. */
function boxCox(frame: Frame, order: number, byIncome: boolean): Float64Array {
  return frame.cached(`box-cox ${order} ${byIncome}`, () => {
    const { y } = frame;
    const [centre, logs] = [centreOf(frame), logsOf(frame)];
    const out = new Float64Array(y.length);
    for (let i = 0; i < y.length; i++) out[i] = Math.expm1(order * logs[i]) / order;
    if (byIncome) for (let i = 0; i < y.length; i++) out[i] = y[i] === 0 ? 0 : out[i] * (y[i] / centre);
    return out;
  });
}

/** The total of `boxCox`. Theil's and the harmonic term cost less to work out again than fresh memory does. */
function boxCoxTotal(sample: WeightedSample, order: number, byIncome: boolean): Node {
  const { frame } = sample;
  const { y } = frame;
  const centre = centreOf(frame);
  if (order === -1 && !byIncome) {
    return sample.totalOfTerm((start, n, out) => {
      for (let k = 0; k < n; k++) out[k] = (y[start + k] - centre) / y[start + k];
    });
  }
  if (order !== 0) return sample.totalOf(boxCox(frame, order, byIncome));
  const logs = logsOf(frame);
  if (!byIncome) return sample.totalOf(logs);
  const scale = 1 / centre;
  return sample.totalOfTerm((start, n, out) => {
    for (let k = 0; k < n; k++) out[k] = y[start + k] === 0 ? 0 : logs[start + k] * (y[start + k] * scale);
  });
}

/** log(μ/centre). Where incomes barely differ, μ − centre is summed directly rather than left to cancel. */
function logMean(sample: WeightedSample): Node {
  const { frame } = sample;
  const centre = centreOf(frame);
  const ratio = sample.mean().div(centre);
  if (Math.abs(ratio.value - 1) > 1e-3) return ratio.log();
  const excess = frame.cached("excess", () => frame.y.map((y) => (y - centre) / centre));
  return sample.totalOf(excess).div(sample.size()).log1p();
}

export function logMeanRatio(sample: WeightedSample, order: number, byIncome: boolean): Node {
  sample.require(order + (byIncome ? 1 : 0) > 0 ? "nonnegative" : "positive");
  if (!(sample.sums.total > 0)) throw new UndefinedError(`the mean of ${sample.frame.variable} is zero`);
  const mass = byIncome ? sample.total().div(centreOf(sample.frame)) : sample.size();
  const mean = boxCoxTotal(sample, order, byIncome).div(mass);
  return (order === 0 ? mean : mean.mul(order).log1p().div(order)).sub(logMean(sample));
}
