// Faults in the rows that a result rests on, which no standard error would show.
import { UndefinedError } from "../../contracts/errors.ts";
import { count, listSome } from "../../contracts/wording.ts";
import { codedInputs, naFlag, suspectCodes, suspectCodesIn, unnamedIn } from "../../data/codes.ts";
import { domainsOf } from "../../data/domains.ts";
import type { ColumnExpression } from "../../data/expression.ts";
import { Estimator } from "../../registry/estimator.ts";
import type { Estimand, MeasureCall } from "../../registry/formula.ts";
import { addWarnings, type Estimate, type Warning } from "../../variance/estimate.ts";
import type { Survey } from "../../variance/survey.ts";
import { thinned } from "./thinned.ts";

const DIFFERENT_ROWS: Warning = {
  flag: "different-rows",
  message:
    "The terms of the expression rest on different rows, since their variables are missing in different ones. " +
    "Add --complete-cases to use only the rows that have them all.",
};

/** The rows that one term uses, and another would use but for a missing value. */
function unsharedRows(survey: Survey, { calls }: Estimand): Int32Array {
  const lacking = calls.length > 1 ? calls.map((call) => survey.rankings.incomplete(call)) : [];
  if (lacking.every(({ length }) => length === 0)) return new Int32Array(0);
  const used = new Uint8Array(survey.data.rows);
  for (const call of calls) for (const row of survey.rankings.of(call, 0).rows) used[row] = 1;
  return Int32Array.from(lacking.flatMap((rows) => [...rows].filter((row) => used[row] === 1)));
}

interface Coded {
  readonly warning: Warning;
  readonly domains: Set<number>;
}

/** For each run of nines in a measure's columns, or behind its derived ones, a warning and the domains it enters. */
function codedRows(survey: Survey, call: MeasureCall): Coded[] {
  const y = (call.y ?? survey.settings.y) as ColumnExpression;
  const population = survey.rankings.population(call);
  const columns = [...y.reads, ...call.columns].filter(({ as }) => as === "numbers").map(({ column }) => column);
  return columns.flatMap((column) => {
    const found = (codes: readonly number[], input: string, isCoded: (row: number) => boolean): Coded[] => {
      const unnamed = unnamedIn(y.text, codes);
      const rows = unnamed.length === 0 ? 0 : population.rows.filter(isCoded).length;
      if (rows === 0) return [];
      const place = input === column ? `in ${count(rows, "row")}` : `behind ${count(rows, "row")} of ${column}`;
      const message =
        `${input} is ${unnamed.join(" or ")} ${place}, which looks like a code for a missing answer and is counted ` +
        `as an amount. If it is a code, add ${unnamed.map((code) => naFlag(input, code)).join(" ")}.`;
      const domains = domainsOf(survey.population, survey.rankings.of(call, 0).rows.filter(isCoded));
      return [{ warning: { flag: "missing-code", message }, domains }];
    };
    const behind = codedInputs(survey.data, column);
    if (behind) return behind.flatMap((input) => found(input.codes, input.column, (row) => input.affected[row] === 1));
    const values = survey.data.numbers(column);
    const isRanked = y.isColumn && column === columns[0] && survey.settings.limits.length === 0;
    const codes = population.cached(`codes in ${column}`, () =>
      isRanked ? suspectCodes(population.y) : suspectCodesIn(values, population.rows),
    );
    const unnamed = unnamedIn(y.text, codes);
    return found(unnamed, column, (row) => unnamed.includes(values[row]));
  });
}

/** Flags one estimand's results, which are given by domain. */
export function flagRows(survey: Survey, estimates: readonly Estimate[]): void {
  const [{ estimand }] = estimates;
  const found = estimand.calls.flatMap((call) => codedRows(survey, call));
  found.push({ warning: DIFFERENT_ROWS, domains: domainsOf(survey.population, unsharedRows(survey, estimand)) });
  for (const { warning, domains } of found) for (const domain of domains) addWarnings(estimates[domain], warning);
}

/** Whether its line or cut-off comes from the whole population, as it shows when it is asked for a domain's value. */
function drawsOnPopulation(survey: Survey, estimand: Estimand): boolean {
  const few = thinned(survey.rankings, 1000);
  const of: typeof few.of = (...which) => {
    const own = few.of(...which);
    return own.like(own.rows, own.y);
  };
  const estimator = new Estimator(survey, undefined, { ...few, of });
  try {
    estimator.evaluate(estimand, 0);
  } catch (error) {
    if (!(error instanceof UndefinedError)) throw error;
  }
  return estimator.usedPopulation;
}

/** `where` picks the population, so it moves a relative line. That is seldom what a subgroup is wanted for. */
export function movedLineWarning(survey: Survey, estimands: readonly Estimand[], where: string): string | undefined {
  const { included, subgroup } = survey.population;
  if (subgroup || !included.some((kept, row) => kept === 0 && survey.weights[row] > 0)) return undefined;
  const labels = estimands.filter((estimand) => drawsOnPopulation(survey, estimand)).map(({ label }) => label);
  if (labels.length === 0) return undefined;
  return (
    `--where "${where}" also picks the rows that set the line of ${listSome([...new Set(labels)], 4)}. For a subgroup against ` +
    "everyone's line, use --domain in its place. If these rows' own line is meant, say so with reference=domain, or " +
    "with --domain as well."
  );
}
