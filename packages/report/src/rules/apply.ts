import { InputError, type JointTest, type Result, type ResultRow } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { percent } from "../text/digits.ts";
import type { Rules } from "./keys.ts";
import { isSuppressed, type Published, type PublishedRow, SUPPRESSED } from "./published.ts";
import { roundRow } from "./round.ts";
import { type Threshold, thresholdsIn } from "./thresholds.ts";

interface Judge {
  readonly flag: readonly Threshold[];
  readonly suppress: readonly Threshold[];
}

const NOT_JUDGED = "Not judged: the rules flag and withhold proportions only.";

/** Built from the fields that may be shown, so that a field added to results later is withheld too. */
function withhold(row: ResultRow, reason: string): PublishedRow {
  const { measure, domain, df, n } = row;
  const comparison = row.sides && { sides: [null, null] as const, t: null, p: null };
  const figures = { estimate: null, se: null, ci: null, cv: null, deff: null };
  return { measure, domain, ...figures, df, n, ...comparison, reason, flags: [SUPPRESSED] };
}

/** A limit on an interval's width means something else for another kind of interval, or another level. */
function checkIntervals({ results, settings }: Result, { proportions }: Rules): void {
  const { interval, level } = proportions ?? {};
  const judged = results.filter((row) => row.proportion && !row.sides && row.ci);
  const other = interval && judged.find((row) => (row.interval ?? "t") !== interval.toLowerCase());
  if (other) {
    throw new InputError(
      `The rules presuppose ${interval} intervals for proportions, but that of ${other.measure} is ` +
        `${other.interval ?? "t"}. Use --ci ${interval} (key "ci"), or rules without "proportions.interval".`,
    );
  }
  if (level !== undefined && level !== settings.level && judged.length > 0) {
    throw new InputError(
      `The rules presuppose ${percent(level)} intervals for proportions, but these are ${percent(settings.level)}. ` +
        `Use --level ${level} (key "level"), or rules without "proportions.level".`,
    );
  }
}

function publishRows(rows: readonly ResultRow[], { round, flag, suppress, proportions }: Rules): PublishedRow[] {
  const general: Judge = { flag: thresholdsIn(flag), suppress: thresholdsIn(suppress) };
  const special: Judge = {
    flag: thresholdsIn(proportions?.flag ?? flag),
    suppress: thresholdsIn(proportions?.suppress ?? suppress),
  };
  const isIdle = (judge: Judge): boolean => judge.flag.length + judge.suppress.length === 0;
  // A comparison does not give each side's precision, so neither side can show that it passes.
  const hidesSides = [...general.suppress, ...special.suppress].some(({ precision }) => precision);
  return rows.map((row) => {
    const judge = row.proportion ? special : general;
    const causes = judge.suppress.filter((each) => each.catches(row)).map(({ words }) => words);
    if (causes.length > 0) return withhold(row, `Suppressed: ${causes.join("; ")}.`);
    let shown = roundRow(row, round);
    const flags = judge.flag.filter((each) => each.catches(row)).map((each) => each.flag);
    if (row.sides && hidesSides) {
      shown = { ...shown, sides: [null, null], details: undefined };
      flags.push("sides-withheld");
    }
    if (flags.length > 0) shown = { ...shown, flags: [...(row.flags ?? []), ...flags] };
    const passedOver = isIdle(judge) && !isIdle(special) && row.estimate !== null;
    return passedOver ? { ...shown, notes: [...(row.notes ?? []), NOT_JUDGED] } : shown;
  });
}

function publishTest(test: JointTest, withheld: readonly ResultRow[]): JointTest {
  const scope = Object.entries(test.domain);
  if (!withheld.some(({ domain }) => scope.every(([key, value]) => domain[key] === value))) return test;
  const summary = "Suppressed: the test may rest on a suppressed result.";
  return { name: test.name, domain: test.domain, summary, statistic: null, df: [], p: null };
}

/** Counts and measures' arguments, which give no estimate away. */
const HARMLESS = /\w\([^()]*\)|\d[\d,]* (row|line|domain|PSU|strat|replicate|implicate|more)/g;

/** A warning or a note may quote a percentile or a heap, and so a suppressed figure. */
const quotesNoFigure = (text: string): boolean => !/\b\d/.test(text.replace(HARMLESS, ""));

/** A cut-off is a multiple of a median or mean, the domain's or the whole population's, which may be suppressed. */
function withoutCutOffs(rows: readonly PublishedRow[], withheld: readonly ResultRow[]): PublishedRow[] {
  const touched = new Set(withheld.map(({ domain }) => JSON.stringify(domain)));
  return rows.map((row) => {
    if (!touched.has("{}") && !touched.has(JSON.stringify(row.domain))) return row;
    const notes = row.notes?.filter(quotesNoFigure);
    return { ...row, details: undefined, notes: notes?.length ? notes : undefined };
  });
}

function withoutFigures(warnings: readonly string[]): string[] {
  const safe = warnings.filter(quotesNoFigure);
  const left = warnings.length - safe.length;
  return left === 0
    ? safe
    : [...safe, `${count(left, "warning")} withheld for quoting figures: see the run's messages.`];
}

/** Every output passes through here, so none sees a figure that the rules withhold. */
export function publish(result: Result, rules: Rules | undefined): Published {
  if (!rules) return result;
  checkIntervals(result, rules);
  const results = publishRows(result.results, rules);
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
