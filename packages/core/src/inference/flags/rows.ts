// Faults in the rows that a result rests on, which no standard error would show.
import { count } from "../../contracts/wording.ts";
import { codedInputs, naFlag, suspectCodes, suspectCodesIn, unnamedIn } from "../../data/codes.ts";
import { domainsOf } from "../../data/domains.ts";
import type { ColumnExpression } from "../../data/expression.ts";
import type { Estimand, MeasureCall } from "../../registry/formula.ts";
import { addWarnings, type Estimate, type Warning } from "../../variance/estimate.ts";
import type { Survey } from "../../variance/survey.ts";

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
