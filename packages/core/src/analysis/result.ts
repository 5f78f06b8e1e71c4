import { InputError } from "../contracts/errors.ts";
import type { Interval, IntervalKind, Result, ResultRow, Settings } from "../contracts/result.ts";
import { count, listSome } from "../contracts/wording.ts";
import { cellsByDomain, largestT, varies } from "../inference/bands.ts";
import { criticalT, upperTailF } from "../inference/student.ts";
import { woodruff } from "../inference/woodruff.ts";
import { resamplingSettings } from "../variance/options.ts";
import { addNotes, type Cell, type Estimates, type Note } from "./cell.ts";
import type { Contrast, Plan } from "./plan.ts";
import { describeDomain } from "./scope.ts";

const MAX_COVARIANCE = 5000;

const orNull = (value: number): number | null => (Number.isFinite(value) ? value + 0 : null);

const NO_DF: Note = {
  flag: "no-df",
  message: "No stratum has two PSUs in the domain, which leaves no degrees of freedom for an interval.",
};
const CUT_SHORT: Note = {
  flag: "few-rows",
  message:
    "The interval for the quantile runs past the sample's most extreme value and is cut there, so it is too short.",
};

/** The interval of `t` standard errors each way. */
function spanOf(cell: Cell, t: number, ci: Plan["options"]["ci"]): { kind: IntervalKind; limits: Interval } {
  const mapped = ci === "woodruff" && cell.quantile ? woodruff(cell.quantile, t) : undefined;
  if (mapped?.cut) addNotes(cell, CUT_SHORT);
  if (mapped) return { kind: "woodruff", limits: mapped.limits };
  const margin = t * Math.sqrt(cell.variance);
  return { kind: "t", limits: [cell.estimate - margin, cell.estimate + margin] };
}

function intervalOf(cell: Cell, { level, ci }: Plan["options"]): { kind: IntervalKind; limits: Interval } | undefined {
  if (Number.isNaN(cell.variance)) return undefined;
  if (cell.interval) return cell.interval;
  if (!(cell.df > 0)) {
    addNotes(cell, NO_DF);
    return undefined;
  }
  return spanOf(cell, criticalT(level, cell.df), ci);
}

/** Each cell's part of the band that covers all of its domain's results at once. */
function bandsOf({ options: { level, ci } }: Plan, estimates: Estimates): (Interval | null)[] {
  const critical = cellsByDomain(estimates).map((places) => largestT(estimates, places)?.critical(level) ?? 0);
  return estimates.cells.map((cell) =>
    cell.variance >= 0 && cell.df > 0 ? spanOf(cell, critical[cell.domain], ci).limits : null,
  );
}

/** What a comparison is when its sides are equal. */
export const NO_CHANGE = { difference: 0, ratio: 1 } as const;

function testOf(cell: Cell, kind: Contrast["kind"]): Partial<ResultRow> {
  const { estimate, variance, df, p, sides, smallerSide } = cell;
  const t = varies(cell) ? (estimate - NO_CHANGE[kind]) / Math.sqrt(variance) : NaN;
  return {
    sides: [orNull(sides?.[0] ?? NaN), orNull(sides?.[1] ?? NaN)],
    comparison: kind,
    ...(smallerSide && { smallerSide: { n: smallerSide.n, df: orNull(smallerSide.df) } }),
    t: orNull(t),
    p: orNull(p ?? (df > 0 && Number.isFinite(t) ? upperTailF(t * t, 1, df) : NaN)),
  };
}

function rowOf(cell: Cell, plan: Plan, { domains }: Estimates, comparison: Contrast["kind"] | undefined): ResultRow {
  const { estimate, variance, reason, details, notes } = cell;
  const se = Math.sqrt(variance);
  const interval = intervalOf(cell, plan.options);
  let flags: string[] = [];
  // Not by push, which reserves room for many more.
  for (const { flag } of notes) if (flag !== undefined && !flags.includes(flag)) flags = flags.concat(flag);
  // Below this, the variance of a simple random sample is only rounding error, as for the total of a constant.
  const hasDeff = cell.srsVariance > 1e-9 * variance && cell.srsVariance > 1e-26 * estimate * estimate;
  const row: { -readonly [K in keyof ResultRow]: ResultRow[K] } = {
    measure: cell.target.label,
    domain: domains[cell.domain],
    estimate: orNull(estimate),
    se: orNull(se),
    ci: interval?.limits ?? null,
    cv: orNull(se / Math.abs(estimate)),
    deff: hasDeff ? orNull(variance / cell.srsVariance) : null,
    df: orNull(cell.df),
    n: cell.n,
  };
  if (comparison) Object.assign(row, testOf(cell, comparison));
  if (interval) row.interval = interval.kind;
  if (reason !== undefined) row.reason = reason;
  if (Object.keys(details).length > 0) row.details = details;
  if (flags.length > 0) row.flags = flags;
  return row;
}

/** Each distinct note once, with the results that it concerns. */
function noteWarnings({ cells, domains }: Estimates): string[] {
  const concerned = new Map<string, { measures: Set<string>; within: Set<number> }>();
  for (const { notes, target, domain } of cells) {
    for (const { message } of notes) {
      const entry = concerned.get(message) ?? { measures: new Set(), within: new Set() };
      concerned.set(message, entry);
      entry.measures.add(target.label);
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

function settingsOf({ options, y, where }: Plan, { method }: Estimates): Settings {
  const { design: _design, measures: _measures, covariance: _covariance, influence: _influence, ...rest } = options;
  const settings = {
    ...rest,
    ...resamplingSettings(options),
    y: y?.text ?? "",
    where: where?.text,
    size: options.size?.column,
    by: options.by.map(({ column }) => column),
    variance: method,
  };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)) as Settings;
}

function covarianceOf(estimates: Estimates): (number | null)[][] {
  const known = estimates.cells.map(({ variance }) => variance >= 0);
  return estimates
    .covariance([...known.keys()])
    .map((row, i) => row.map((value, j) => (known[i] && known[j] ? orNull(value) : null)));
}

/** `comparison` says that the estimates are differences or ratios, to be tested. */
export function toResult(plan: Plan, estimates: Estimates, comparison?: Contrast["kind"]): Result {
  const { cells, design } = estimates;
  const { options, data, layouts } = plan;
  if (options.covariance && cells.length > MAX_COVARIANCE) {
    throw new InputError(
      `--covariance is limited to ${count(MAX_COVARIANCE, "result")}, and this run has ${cells.length}. Ask for fewer measures or domains.`,
    );
  }
  const bands = options.bands ? bandsOf(plan, estimates) : undefined;
  const rows = cells.map((cell) => rowOf(cell, plan, estimates, comparison));
  const results = bands ? rows.map((row, i) => ({ ...row, band: bands[i] })) : rows;
  const type = plan.design.definition.name;
  return {
    schema: 1,
    data: { name: data.name, rows: data.rows },
    design: { type, description: design.description ?? type, keys: plan.design.record },
    settings: settingsOf(plan, estimates),
    results,
    ...(options.covariance && { covariance: covarianceOf(estimates) }),
    ...(layouts.length > 0 && { layouts }),
    warnings: [...estimates.warnings, ...noteWarnings(estimates)],
    ...(options.influence && { influence: cells.map(({ influence }) => influence ?? null) }),
  };
}
