import { type Sample, type Stat, UndefinedError } from "@svyineq/core";

/** A divisor that must be positive for the measure to mean anything. */
export function positive(stat: Stat, what: string): Stat {
  if (stat.value > 0) return stat;
  throw new UndefinedError(`${what} is ${stat.value === 0 ? "zero" : "negative"}, and this measure needs it positive`);
}

export const positiveMean = (sample: Sample): Stat => positive(sample.mean(), "the mean");
export const positiveMedian = (sample: Sample): Stat => positive(sample.median(), "the median");

export function warnOfNegatives(sample: Sample, consequence: string): void {
  if (sample.values[0] < 0) sample.warn(`Some values are negative, so ${consequence}.`);
}

export const POSITIVE_MEAN = "any, if the mean is positive";
export const POSITIVE_MEDIAN = "any, if the median is positive";
