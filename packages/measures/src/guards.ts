import { type Column, type Sample, type Stat, UndefinedError } from "@svyineq/core";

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

/** `values` are in the order of the sample's. */
export function requireBinary({ weights }: Sample, values: Float64Array, name: string): void {
  for (let i = 0; i < values.length; i++) {
    if (values[i] === 0 || values[i] === 1 || weights[i] === 0) continue;
    throw new UndefinedError(
      `${name} must be 0 or 1, but is ${values[i]} in some rows; recode it with --derive, or name a missing code with --na`,
    );
  }
}

/** For columns that give their names to outputs, beside those that are `taken`. */
export function namesFault(columns: readonly Column[], taken: readonly string[]): string | undefined {
  const names = columns.map(({ column }) => column);
  const twice = names.find((name, place) => names.indexOf(name) < place);
  if (twice !== undefined) return `${twice} is in the list twice. Keep one.`;
  const clash = names.find((name) => taken.includes(name));
  return clash && `the column ${clash} has the name of another output. Give it a new one with --derive.`;
}
