import type { Interval, JointTest, Result, ResultRow } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { Decimal } from "decimal.js";
import { decimalsFor, isNoise } from "./digits.ts";
import { isRatio, isSuppressed, type Published, type PublishedRow, SUPPRESSED } from "./published.ts";
import type { Precision, Rules, Thresholds } from "./rules.ts";
import { describeThreshold } from "./wording.ts";

/** The thresholds that a row fails. An estimate without a standard error cannot show that it meets a limit on the CV. */
function failures(row: ResultRow, { n_below, cv_above, df_below }: Thresholds = {}): (keyof Thresholds)[] {
  const failed: (keyof Thresholds)[] = [];
  const { n, df } = row.smallerSide ?? row;
  if (n_below !== undefined && n < n_below) failed.push("n_below");
  // A difference near 0 has a huge CV however well it is measured, so comparisons are exempt.
  const hasCv = cv_above !== undefined && row.estimate !== null && !row.sides;
  if (hasCv && (row.se === null || row.se / Math.abs(row.estimate) > cv_above)) failed.push("cv_above");
  if (df_below !== undefined && df !== null && df < df_below) failed.push("df_below");
  return failed;
}

/** Built from the fields that may be shown, so that a field added to results later is withheld too. */
function withhold(row: ResultRow, reason: string): PublishedRow {
  const { measure, domain, df, n } = row;
  const comparison = row.sides && { sides: [null, null] as const, t: null, p: null };
  const figures = { estimate: null, se: null, ci: null, cv: null, deff: null };
  return { measure, domain, ...figures, df, n, ...comparison, reason, flags: [SUPPRESSED] };
}

/** The measure that a spec is one call of. Arithmetic has none. */
const nameOf = (spec: string): string | undefined =>
  /^(\w+)(\((?:[^()"']|"[^"]*"|'[^']*')*\))?$/.exec(spec.replace(/\s/g, ""))?.[1].toLowerCase();

/** The measures that a cut-off is, or is a multiple of. A finer cut-off would undo their rounding. */
const BEHIND_CUT_OFFS = new Set<string | undefined>(["poverty_line", "median", "quantile", "mean"]);

/** The figure whose significant digits count. A difference that is exactly 0 has none, and its sides stand in. */
function scaleOf(row: ResultRow): number {
  const { estimate, se, sides } = row;
  if (sides && !isRatio(row) && isNoise(estimate, sides) && isNoise(se, sides)) return sides[0] || sides[1] || 1;
  return estimate || se || 1;
}

function precisionOf(measure: string, round: NonNullable<Rules["round"]>): Precision {
  const spec = measure.replace(/\s/g, "");
  const name = nameOf(spec);
  const matches = (wanted: string): boolean => wanted.toLowerCase() === name || wanted.replace(/\s/g, "") === spec;
  return round.overrides.find(({ measures }) => measures.some(matches)) ?? round;
}

function decimalsOf({ significant, decimals }: Precision, scale: number): number | undefined {
  return significant === undefined ? decimals : decimalsFor(scale, significant);
}

function roundRow(row: ResultRow, round: Rules["round"]): PublishedRow {
  if (!round) return row;
  const mode = round.mode === "half-even" ? Decimal.ROUND_HALF_EVEN : Decimal.ROUND_HALF_UP;
  // Decimal reads a double's shortest form, so 1.005 is the tie that it looks like. Adding 0 clears a negative zero.
  const to = (value: number, places: number | undefined): number =>
    places === undefined ? value : new Decimal(value).toNearest(`1e${-places}`, mode).toNumber() + 0;
  const precision = precisionOf(row.measure, round);
  const ratio = isRatio(row);
  // An override for means rounds the sides of a ratio of means. It would round the ratio itself to 0.
  const decimals = decimalsOf(ratio ? round : precision, scaleOf(row));
  const alone = (value: number): number => to(value, decimalsOf(precision, value));
  const detail = (value: number): number => {
    const others = round.overrides.filter(({ measures }) => measures.some((spec) => BEHIND_CUT_OFFS.has(nameOf(spec))));
    const places = [precision, ...others].flatMap((each) => decimalsOf(each, value) ?? []);
    return places.length > 0 ? to(value, Math.min(...places)) : value;
  };
  const side = (value: number | null): number | null => value && (ratio ? alone(value) : to(value, decimals));
  const ends = ([lower, upper]: Interval): Interval => [to(lower, decimals), to(upper, decimals)];
  return {
    ...row,
    estimate: row.estimate && to(row.estimate, decimals),
    // A standard error of 0 would claim certainty: one that rounds to 0 keeps its first digit.
    se: row.se && (to(row.se, decimals) || to(row.se, decimalsFor(row.se, 1))),
    ci: row.ci && ends(row.ci),
    ...(row.band && { band: ends(row.band) }),
    ...(row.sides && { sides: [side(row.sides[0]), side(row.sides[1])] }),
    ...(row.details && { details: Object.fromEntries(Object.entries(row.details).map(([k, v]) => [k, detail(v)])) }),
    decimals,
  };
}

function publishRow(row: ResultRow, { round, flag, suppress }: Rules): PublishedRow {
  const causes = failures(row, suppress).map((key) => describeThreshold(key, suppress));
  if (causes.length > 0) return withhold(row, `Suppressed: ${causes.join("; ")}.`);
  const flags = failures(row, flag).map((key) => key.replace("_", "-"));
  const shown = roundRow(flags.length > 0 ? { ...row, flags: [...(row.flags ?? []), ...flags] } : row, round);
  if (suppress?.cv_above === undefined || !row.sides) return shown;
  // A comparison has no CV for each side, so neither side can show that it passes.
  return { ...shown, sides: [null, null], details: undefined, flags: [...(shown.flags ?? []), "sides-withheld"] };
}

function publishTest(test: JointTest, withheld: readonly ResultRow[]): JointTest {
  const scope = Object.entries(test.domain);
  if (!withheld.some(({ domain }) => scope.every(([key, value]) => domain[key] === value))) return test;
  const summary = "Suppressed: the test may rest on a suppressed result.";
  return { name: test.name, domain: test.domain, summary, statistic: null, df: [], p: null };
}

/** A cut-off is a multiple of a median or mean, the domain's or the whole population's, which may be suppressed. */
function withoutCutOffs(rows: readonly PublishedRow[], withheld: readonly ResultRow[]): PublishedRow[] {
  const touched = new Set(withheld.map(({ domain }) => JSON.stringify(domain)));
  return rows.map((row) => {
    const { details, ...rest } = row;
    return details && (touched.has("{}") || touched.has(JSON.stringify(row.domain))) ? rest : row;
  });
}

/** Counts and measures' arguments, which give no estimate away. */
const HARMLESS = /\w\([^()]*\)|\d[\d,]* (row|line|domain|PSU|strat|replicate|implicate|more)/g;

/** A warning may quote a percentile or a heap, and so a suppressed figure. */
function withoutFigures(warnings: readonly string[]): string[] {
  const safe = warnings.filter((warning) => !/\b\d/.test(warning.replace(HARMLESS, "")));
  const left = warnings.length - safe.length;
  return left === 0
    ? safe
    : [...safe, `${count(left, "warning")} withheld for quoting figures: see the run's messages.`];
}

export function applyRules(result: Result, rules: Rules): Published {
  const results = result.results.map((row) => publishRow(row, rules));
  const hidden = results.map(isSuppressed);
  const withheld = results.filter(isSuppressed);
  if (withheld.length === 0) return { ...result, rules, results };
  const { covariance, tests, influence } = result;
  return {
    ...result,
    rules,
    results: withoutCutOffs(results, withheld),
    warnings: withoutFigures(result.warnings),
    ...(covariance && {
      covariance: covariance.map((row, i) => row.map((c, j) => (hidden[i] || hidden[j] ? null : c))),
    }),
    ...(tests && { tests: tests.map((test) => publishTest(test, withheld)) }),
    ...(influence && { influence: influence.map((values, i) => (hidden[i] ? null : values)) }),
  };
}
