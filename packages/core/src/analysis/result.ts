import { InputError } from "../contracts/errors.ts";
import type { Interval, Result, ResultRow, Settings } from "../contracts/result.ts";
import { count, listSome } from "../contracts/wording.ts";
import { describeDomain } from "../data/domains.ts";
import { Intervals } from "../inference/confidence.ts";
import { largestT, placesByDomain, varies } from "../inference/tests/bands.ts";
import { upperTailF } from "../inference/tests/student.ts";
import type { Contrast } from "../sample/rows/rankings.ts";
import type { Analysis, Estimate } from "../variance/estimate.ts";
import { DEFAULT_DENSITY } from "./options.ts";
import type { Request } from "./request.ts";

const MAX_COVARIANCE = 5000;

const orNull = (value: number): number | null => (Number.isFinite(value) ? value + 0 : null);

/** Each estimate's part of the band that covers all of its domain's results at once. */
function bandsOf(intervals: Intervals, level: number, analysis: Analysis): (Interval | null)[] {
  const critical = placesByDomain(analysis).map((places) => largestT(analysis, places)?.critical(level) ?? 0);
  return analysis.estimates.map((estimate) => intervals.band(estimate, critical[estimate.domain]));
}

/** What a comparison is when its sides are equal. */
export const NO_CHANGE = { difference: 0, ratio: 1 } as const;

function testOf(estimate: Estimate, kind: Contrast["kind"], p: number | undefined): Partial<ResultRow> {
  const { value, variance, df, sides, smallerSide } = estimate;
  const t = varies(estimate) ? (value - NO_CHANGE[kind]) / Math.sqrt(variance) : NaN;
  return {
    sides: [orNull(sides?.[0] ?? NaN), orNull(sides?.[1] ?? NaN)],
    comparison: kind,
    ...(smallerSide && { smallerSide: { n: smallerSide.n, df: orNull(smallerSide.df) } }),
    t: orNull(t),
    p: orNull(p ?? (df > 0 && Number.isFinite(t) ? upperTailF(t * t, 1, df) : NaN)),
  };
}

/** The estimate is left with the warnings that its interval has not repaired. */
function rowOf(
  estimate: Estimate,
  intervals: Intervals,
  { domains }: Analysis,
  comparison?: Contrast["kind"],
): ResultRow {
  const { value, variance, srsVariance, reason, details } = estimate;
  const se = Math.sqrt(variance);
  const { limits, kind, notes, p } = intervals.of(estimate, comparison && NO_CHANGE[comparison]);
  let flags: string[] = [];
  // Not by push, which reserves room for many more.
  for (const { flag } of estimate.warnings) if (flag !== undefined && !flags.includes(flag)) flags = flags.concat(flag);
  // Below this, the variance of a simple random sample is only rounding error, as for the total of a constant.
  const hasDeff = srsVariance > 1e-9 * variance && srsVariance > 1e-26 * value * value;
  const row: { -readonly [K in keyof ResultRow]: ResultRow[K] } = {
    measure: estimate.estimand.label,
    domain: domains[estimate.domain],
    estimate: orNull(value),
    se: orNull(se),
    ci: limits ?? null,
    cv: orNull(se / Math.abs(value)),
    deff: hasDeff ? orNull(variance / srsVariance) : null,
    df: orNull(estimate.df),
    n: estimate.n,
  };
  if (comparison) Object.assign(row, testOf(estimate, comparison, p));
  if (kind !== undefined) row.interval = kind;
  if (estimate.proportion && estimate.range?.[0] === 0 && estimate.range[1] === 1) row.proportion = true;
  if (reason !== undefined) row.reason = reason;
  if (Object.keys(details).length > 0) row.details = details;
  if (flags.length > 0) row.flags = flags;
  if (notes?.length) row.notes = notes;
  return row;
}

/** Each distinct warning once, with the results that it concerns. */
function resultWarnings({ estimates, domains }: Analysis): string[] {
  const concerned = new Map<string, { measures: Set<string>; within: Set<number> }>();
  for (const { warnings, estimand, domain } of estimates) {
    for (const { message } of warnings) {
      const entry = concerned.get(message) ?? { measures: new Set(), within: new Set() };
      concerned.set(message, entry);
      entry.measures.add(estimand.label);
      entry.within.add(domain);
    }
  }
  return [...concerned].map(([message, { measures, within }]) => {
    const places = [...within];
    const where =
      places.length > 3 ? count(places.length, "domain") : places.map((i) => describeDomain(domains[i])).join("; ");
    return `${message} This concerns ${listSome([...measures], 4)}${domains.length > 1 ? `, in ${where}` : ""}.`;
  });
}

function settingsOf(
  { options, variables, where, domain, resampling, interval, seed }: Request,
  { method, estimates }: Analysis,
): Settings {
  const isResampled = estimates.some(({ shape }) => shape?.tail || shape?.heapVariance !== undefined);
  const { design: _design, measures: _measures, covariance: _covariance, influence: _influence, ...rest } = options;
  const settings = {
    ...rest,
    ...resampling,
    ...(isResampled && { seed }),
    density: options.density ?? DEFAULT_DENSITY,
    ci: interval.name,
    domain: domain?.text,
    y: variables.map(({ text }) => text).join(", "),
    where: where?.text,
    size: options.size?.column,
    frequency: options.frequency?.column,
    by: options.by.map(({ column }) => column),
    variance: method,
  };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)) as Settings;
}

function covarianceOf(analysis: Analysis): (number | null)[][] {
  const known = analysis.estimates.map(({ variance }) => variance >= 0);
  return analysis
    .covariance([...known.keys()])
    .map((row, i) => row.map((value, j) => (known[i] && known[j] ? orNull(value) : null)));
}

/** `comparison` says that the estimates are differences or ratios, to be tested. */
export function toResult(request: Request, analysis: Analysis, comparison?: Contrast["kind"]): Result {
  const { estimates, design } = analysis;
  const { options, data, layouts } = request;
  if (options.covariance && estimates.length > MAX_COVARIANCE) {
    throw new InputError(
      `--covariance is limited to ${count(MAX_COVARIANCE, "result")}, and this run has ${estimates.length}. Ask for fewer measures or domains.`,
    );
  }
  const intervals = new Intervals(request);
  const bands = options.bands ? bandsOf(intervals, options.level, analysis) : undefined;
  const rows = estimates.map((estimate) => rowOf(estimate, intervals, analysis, comparison));
  const results = bands ? rows.map((row, i) => ({ ...row, band: bands[i] })) : rows;
  const type = request.design.definition.name;
  return {
    schema: 1,
    data: { name: data.name, rows: data.rows },
    design: { type, description: design.description ?? type, keys: request.design.record },
    settings: settingsOf(request, analysis),
    results,
    ...(options.covariance && { covariance: covarianceOf(analysis) }),
    ...(layouts.length > 0 && { layouts }),
    warnings: [...analysis.warnings, ...resultWarnings(analysis)],
    ...(options.influence && { influence: estimates.map(({ influence }) => influence ?? null) }),
  };
}
