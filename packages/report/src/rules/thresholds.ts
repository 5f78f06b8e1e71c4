// The grounds on which a rule flags or withholds a result: each one's key, its test and its wording.
import { type Param, param, type ResultRow } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { percent, plain } from "../text/digits.ts";

interface Ground<T> {
  readonly key: Param<T | undefined>;
  /** Whether it judges a figure's precision. A difference near 0 has a huge CV however well it is measured. */
  readonly precision: boolean;
  applies(row: ResultRow, limit: T): boolean;
  describe(limit: T): string;
}

const size = (
  description: string,
  applies: Ground<number>["applies"],
  noun: string[],
  integer = false,
): Ground<number> => ({
  key: param.number({ ...(integer ? { integer, min: 1 } : { above: 0 }), optional: true, description }),
  precision: false,
  applies,
  describe: (limit) => `fewer than ${count(limit, noun[0], noun[1])}`,
});

/** An estimate that lacks a standard error or an interval cannot show that it meets a limit on them. */
function precision<T>(
  key: Param<T | undefined>,
  applies: (figures: { p: number; se: number; width: number; n: number }, limit: T) => boolean,
  describe: (limit: T) => string,
): Ground<T> {
  return {
    key,
    precision: true,
    describe,
    applies({ estimate, se, ci, n, sides }, limit) {
      if (estimate === null || sides) return false;
      return applies({ p: estimate, se: se ?? Infinity, width: ci ? ci[1] - ci[0] : Infinity, n }, limit);
    },
  };
}

const fraction = (description: string): Param<number | undefined> =>
  param.number({ above: 0, max: 1, optional: true, description });

const positive = (description: string): Param<number | undefined> =>
  param.number({ above: 0, optional: true, description });

function relativeWidth(base: string, of: (p: number) => number): Ground<{ times: number; and_above: number }> {
  const fields = {
    times: param.number({ above: 0, description: `A multiple of ${base}.` }),
    and_above: param.number({ min: 0, max: 1, default: 0, description: "An interval no wider than this passes." }),
  };
  return precision(
    param.object(fields, { optional: true, description: `An interval wider than a multiple of ${base}.` }),
    ({ p, width }, { times, and_above }) => width > and_above && width > times * of(p),
    ({ times, and_above }) =>
      `an interval wider than ${plain(times)} times ${base}${and_above > 0 ? ` and than ${points(and_above)}` : ""}`,
  );
}

const points = (width: number): string => `${percent(width).slice(0, -1)} percentage points`;

const ANY_RESULT = {
  n_below: size("Fewer rows than this.", (row, limit) => (row.smallerSide ?? row).n < limit, ["row"], true),
  cv_above: precision(
    fraction("A coefficient of variation above this proportion: 0.3 for 30%."),
    ({ p, se }, limit) => se / Math.abs(p) > limit,
    (limit) => `CV above ${percent(limit)} or unknown`,
  ),
  df_below: size(
    "Fewer degrees of freedom than this.",
    (row, limit) => ((row.smallerSide ?? row).df ?? limit) < limit,
    ["degree of freedom", "degrees of freedom"],
  ),
};

const isNoneOrAll = (p: number): boolean => p * (1 - p) < 1e-12;

const GROUNDS = {
  ...ANY_RESULT,
  // Parker and others (2017), NCHS Data Presentation Standards for Proportions.
  effective_n_below: precision(
    positive("An effective sample size, p(1 − p)/SE² but at most n, below this."),
    ({ p, se, n }, limit) => Math.min(n, isNoneOrAll(p) ? n : (p * (1 - p)) / se ** 2) < limit,
    (limit) => `an effective sample size below ${plain(limit)}`,
  ),
  width_from: precision(
    fraction("An interval at least this wide: 0.3 for 30 percentage points."),
    ({ width }, limit) => width >= limit,
    (limit) => `an interval ${points(limit)} wide or more`,
  ),
  relative_width_above: relativeWidth("the estimate", (p) => p),
  complement_width_above: relativeWidth("the estimate's complement", (p) => 1 - p),
  none_or_all: precision(
    param.boolean({ optional: true, description: "An estimate of 0 or 1." }),
    ({ p }, wanted) => wanted && isNoneOrAll(p),
    () => "an estimate of 0% or 100%",
  ),
  se_above_curve: precision(
    positive("A standard error above min(p, 1 − p)^(2/3) divided by this."),
    ({ p, se }, divisor) => se > Math.max(0, Math.min(p, 1 - p)) ** (2 / 3) / divisor,
    (divisor) => `a standard error above min(p, 1 − p)^(2/3) / ${plain(divisor)}`,
  ),
};

type KeysOf<G extends Record<string, { key: Param }>> = { readonly [K in keyof G]: G[K]["key"] };

const keysOf = <G extends Record<string, { key: Param }>>(grounds: G): KeysOf<G> =>
  Object.fromEntries(Object.entries(grounds).map(([name, { key }]) => [name, key])) as KeysOf<G>;

export const THRESHOLDS = keysOf(ANY_RESULT);
export const PROPORTION_THRESHOLDS = keysOf(GROUNDS);

export type Thresholds = { readonly [K in keyof typeof GROUNDS]?: unknown };

export interface Threshold {
  /** The flag of a result that it catches: "n-below". */
  readonly flag: string;
  readonly words: string;
  readonly precision: boolean;
  catches(row: ResultRow): boolean;
}

/** The thresholds that a `flag` or a `suppress` sets. */
export function thresholdsIn(given: Thresholds = {}): Threshold[] {
  return Object.entries<Ground<unknown>>(GROUNDS).flatMap(([name, ground]) => {
    const limit = given[name as keyof Thresholds];
    if (limit === undefined || limit === false) return [];
    const catches = (row: ResultRow): boolean => ground.applies(row, limit);
    return [{ flag: name.replaceAll("_", "-"), words: ground.describe(limit), precision: ground.precision, catches }];
  });
}
