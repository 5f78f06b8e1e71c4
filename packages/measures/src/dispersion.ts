import { defineMeasure, param, type Sample, type Stat, UndefinedError } from "@svyineq/core";
import { POSITIVE_MEAN, positiveMean } from "./guards.ts";

const params = {
  bessel: param.boolean({
    default: false,
    description: "Multiply the variance by n/(n − 1), as Karoly and Schröder do",
  }),
};
const examples = ["", "bessel=true"];

function corrected(sample: Sample, variance: Stat, bessel: boolean): Stat {
  if (!bessel) return variance;
  const n = sample.count();
  if (n < 2) throw new UndefinedError("Bessel's correction needs two rows");
  return variance.mul(n / (n - 1));
}

function squaredCv(sample: Sample, bessel: boolean): Stat {
  const mean = positiveMean(sample);
  return corrected(sample, sample.variance(), bessel).div(mean).div(mean);
}

const coefficient = {
  family: "Kovačević–Binder",
  source: "Kovačević and Binder (1997)",
  incomes: POSITIVE_MEAN,
  params,
  examples,
};

export const cv = defineMeasure({
  ...coefficient,
  name: "cv",
  title: "Coefficient of variation",
  summary: "The coefficient of variation",
  formula: "σ / μ, with σ² = Σw(y − μ)² / Σw",
  range: [0, Infinity],
  estimate(sample, { bessel }) {
    const squared = squaredCv(sample, bessel);
    // The root has no slope at 0, where every income is the same and so is every sample.
    return squared.value === 0 ? squared : squared.sqrt();
  },
});

export const cv2 = defineMeasure({
  ...coefficient,
  name: "cv2",
  title: "Squared coefficient of variation",
  summary: "The squared coefficient of variation",
  formula: "σ² / μ²",
  range: [0, Infinity],
  estimate: (sample, { bessel }) => squaredCv(sample, bessel),
});

export const exponential = defineMeasure({
  name: "exponential",
  title: "Exponential index",
  family: coefficient.family,
  summary: "The exponential measure",
  formula: "the mean of exp(−y/μ)",
  source: coefficient.source,
  incomes: POSITIVE_MEAN,
  // Its slope in the mean is written out, as measuring it would take several more passes over the rows.
  estimate(sample) {
    const [mean, size] = [positiveMean(sample).value, sample.size().value];
    const term = (y: number): number => Math.exp(-y / mean);
    const { value } = sample.mean(term);
    let slope: number | undefined;
    return sample.linearized(value, (y) => {
      slope ??= sample.mean((x) => (x / mean) * term(x)).value;
      return (term(y) - value + slope * (y / mean - 1)) / size;
    });
  },
});

export const logVariance = defineMeasure({
  name: "log_variance",
  title: "Variance of logarithms",
  family: "Entropy",
  summary: "The variance of log income",
  formula: "Σw(log y − mean of log y)² / Σw",
  source: "Karoly and Schröder",
  incomes: "positive",
  params,
  examples,
  range: [0, Infinity],
  estimate(sample, { bessel }) {
    sample.require("positive");
    return corrected(sample, sample.variance(Math.log), bessel);
  },
});
