import { param, type Values } from "../../contracts/param.ts";
import { type Fault, ValidationError, validate } from "../../contracts/validate.ts";
import { brief, count } from "../../contracts/wording.ts";

/** A table of K quantile groups, as agencies publish them. */
export interface PublishedTable {
  /** The size of the sample. */
  readonly n: number;
  readonly mean: number;
  readonly sd: number;
  /** The K − 1 proportions between the groups, and the incomes there. */
  readonly p: readonly number[];
  readonly cutoffs: readonly number[];
  /** One of these two, for the K groups. Shares are proportions. */
  readonly means?: readonly number[];
  readonly shares?: readonly number[];
  readonly description?: string;
  readonly version?: 1;
}

/** The people between the proportions `from` and `to`, whose incomes lie between `low` and `high`. */
export interface Group {
  readonly from: number;
  readonly to: number;
  readonly size: number;
  readonly low: number;
  readonly high: number;
  readonly mean: number;
}

/** A table that has been found consistent. */
export interface Table {
  readonly name: string;
  readonly n: number;
  readonly mean: number;
  readonly sd: number;
  readonly groups: readonly Group[];
  readonly warnings: readonly string[];
}

const KEYS = {
  n: param.number({ integer: true, min: 2, description: "The size of the sample" }),
  mean: param.number({ description: "The mean" }),
  sd: param.number({ above: 0, description: "The standard deviation of incomes" }),
  p: param.list(param.number({ above: 0, below: 1 }), { description: "The proportions between the groups" }),
  cutoffs: param.list(param.number(), { description: "The incomes at those proportions" }),
  means: param.list(param.number(), { optional: true, description: "The groups' means" }),
  shares: param.list(param.number(), { optional: true, description: "The groups' shares of income" }),
  description: param.text({ optional: true, description: "A note for readers of the file" }),
  version: param.number({ integer: true, min: 1, max: 1, default: 1, description: "The version of this file format" }),
};
type Keys = Values<typeof KEYS>;

const MAX_GROUPS = 200;
/** How far the groups may add up to something other than the mean, as a share of it: in silence, and at all. */
const GAP = { silent: 5e-4, most: 0.02 };

/** The mean over the whole population of something that each group has. */
export function average<G extends Group>(groups: readonly G[], value: (group: G) => number): number {
  return groups.reduce((sum, group) => sum + group.size * value(group), 0);
}

export function varianceBetween(groups: readonly Group[]): number {
  const centre = average(groups, ({ mean }) => mean);
  return average(groups, ({ mean }) => (mean - centre) ** 2);
}

function* layoutFaults({ p, cutoffs, means, shares, mean }: Keys): Generator<Fault> {
  if (p.length === 0 || p.length >= MAX_GROUPS) {
    yield { path: ["p"], message: `"p" has ${count(p.length, "value")}. Give from 1 to ${MAX_GROUPS - 1}.` };
  }
  if ((means === undefined) === (shares === undefined)) {
    const message = means ? '"means" and "shares" are both given. Keep one.' : 'give the groups\' "means" or "shares".';
    yield { path: means ? ["shares"] : [], message };
  }
  for (const [key, values] of Object.entries({ cutoffs, means, shares })) {
    const [wanted, what] = key === "cutoffs" ? [p.length, 'value of "p"'] : [p.length + 1, 'group that "p" makes'];
    if (!values || values.length === wanted) continue;
    const message = `"${key}" has ${count(values.length, "value")}, but needs ${wanted}: one for each ${what}. Write numbers without commas in them.`;
    yield { path: [key], message };
  }
  for (const [key, values] of Object.entries({ p, cutoffs })) {
    const k = values.findIndex((value, i) => value < values[i - 1] || (key === "p" && value === values[i - 1]));
    if (k > 0)
      yield { path: [key, k], message: `"${key}" has ${values[k]} after ${values[k - 1]}. List them in rising order.` };
  }
  if (shares && !(mean > 0))
    yield { path: ["mean"], message: `"mean" is ${mean}, but "shares" need a positive mean. Give "means".` };
}

function groupsOf({ p, cutoffs, means, shares, mean }: Keys): Group[] {
  return [...p, 1].map((to, k) => {
    const from = p[k - 1] ?? 0;
    const size = to - from;
    const [low, high] = [cutoffs[k - 1] ?? -Infinity, cutoffs[k] ?? Infinity];
    const own = means?.[k] ?? ((shares?.[k] ?? NaN) * mean) / size;
    // A mean on a cut-off must not fall outside it by the rounding of this division.
    const cutoff = [low, high].find((limit) => Math.abs(own - limit) < 1e-12 * Math.abs(own));
    return { from, to, size, low, high, mean: cutoff ?? own };
  });
}

function gapOf(groups: readonly Group[], stated: number): { share: number; text: string } {
  const implied = average(groups, ({ mean }) => mean);
  const share = Math.abs(implied - stated) / average(groups, ({ mean }) => Math.abs(mean));
  return { share, text: `groups imply a mean of ${brief(implied)}, but "mean" is ${stated}` };
}

function* meanFaults({ mean: stated, shares }: Keys, groups: readonly Group[]): Generator<Fault> {
  const sum = shares?.reduce((a, b) => a + b) ?? 1;
  if (Math.abs(sum - 1) > GAP.most) {
    const remedy = Math.abs(sum / 100 - 1) <= GAP.most ? "Divide percentages by 100" : "Give each group's own share";
    yield { path: ["shares"], message: `"shares" sum to ${brief(sum)}, not 1. ${remedy}.` };
    return;
  }
  for (const [k, { low, high, mean }] of groups.entries()) {
    if (mean >= low && mean <= high) continue;
    const given = shares
      ? `the share of group ${k + 1}, ${shares[k]}, implies a mean of`
      : `the mean of group ${k + 1} is`;
    const side = mean < low ? `below its lower cut-off, ${low}` : `above its upper cut-off, ${high}`;
    const message = `${given} ${brief(mean)}, ${side}. Check both, and their units.`;
    yield { path: [shares ? "shares" : "means", k], message };
  }
  const gap = gapOf(groups, stated);
  if (gap.share > GAP.most) yield { path: ["mean"], message: `the ${gap.text}. Check the figures, and "p".` };
}

function* spreadFaults({ n, sd }: Keys, groups: readonly Group[]): Generator<Fault> {
  if (groups.some(({ size }) => n * size < 1 - 1e-9)) {
    const message = `"n" is ${n}, which leaves a group without a row. Give the size of the whole sample.`;
    yield { path: ["n"], message };
    return;
  }
  // A group varies most if its rows lie at its cut-offs or, where it is open, if one row holds all of the excess.
  const widest = ({ size, low, high, mean }: Group): number =>
    Number.isFinite(high - low) ? (mean - low) * (high - mean) : Math.min(mean - low, high - mean) ** 2 * n * size;
  const between = varianceBetween(groups);
  const [least, most] = [between, between + average(groups, widest)].map(Math.sqrt);
  const remedy = "Give the standard deviation of incomes, not their variance or the mean's standard error.";
  const fault = (but: string): Fault => ({ path: ["sd"], message: `"sd" is ${sd}, but ${but}. ${remedy}` });
  if (sd < least * (1 - GAP.silent)) yield fault(`the groups' means alone make it ${brief(least)} or more`);
  else if (sd > most) yield fault(`${n} rows in these groups allow ${brief(most)} at most`);
}

/** Throws a `ValidationError` if no sample could have given the table. */
export function checkTable(given: unknown, name: string): Table {
  const refuse = (found: Iterable<Fault>): void => {
    const faults = [...found];
    if (faults.length > 0) throw new ValidationError(name, faults);
  };
  const keys = validate(KEYS, given, name);
  refuse(layoutFaults(keys));
  const groups = groupsOf(keys);
  refuse(meanFaults(keys, groups));
  refuse(spreadFaults(keys, groups));
  const { n, mean, sd } = keys;
  const gap = gapOf(groups, mean);
  return { name, n, mean, sd, groups, warnings: gap.share > GAP.silent ? [`The ${gap.text}.`] : [] };
}
