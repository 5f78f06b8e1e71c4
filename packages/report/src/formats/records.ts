// A result as one rectangle of values, with a header: for CSV, and for JSON's wide layout.
import type { JointTest, Result, ResultRow } from "@svyineq/core";
import { crossed, domainColumns, own } from "../wording/domains.ts";

export type Value = string | number | null | undefined;
type Records = [names: string[], ...lines: Value[][]];
type Field<Of> = readonly [name: string, read: (of: Of) => Value];

const ALWAYS: readonly Field<ResultRow>[] = [
  ["measure", (row) => row.measure],
  ["estimate", (row) => row.estimate],
  ["se", (row) => row.se],
  ["ci_lower", (row) => row.ci?.[0]],
  ["ci_upper", (row) => row.ci?.[1]],
  ["cv", (row) => row.cv],
  ["deff", (row) => row.deff],
  ["df", (row) => row.df],
  ["n", (row) => row.n],
  ["flags", (row) => row.flags?.join(" ")],
  ["reason", (row) => row.reason],
];
const INTERVAL: readonly Field<ResultRow>[] = [["interval", (row) => row.interval ?? (row.ci && "t")]];
const NOTES: readonly Field<ResultRow>[] = [["notes", (row) => row.notes?.join(" ")]];
const COMPARISON: readonly Field<ResultRow>[] = [
  ["first", (row) => row.sides?.[0]],
  ["second", (row) => row.sides?.[1]],
  ["t", (row) => row.t],
  ["p", (row) => row.p],
];
const BAND: readonly Field<ResultRow>[] = [
  ["band_lower", (row) => row.band?.[0]],
  ["band_upper", (row) => row.band?.[1]],
];
const TEST: readonly Field<JointTest>[] = [
  ["test", (test) => test.name],
  ["test_statistic", (test) => test.statistic],
  ["test_df1", (test) => test.df[0]],
  ["test_df2", (test) => test.df[1]],
  ["test_p", (test) => test.p],
  ["test_verdict", (test) => test.verdict],
  ["test_summary", (test) => test.summary],
];

/** Programs read columns by place, so `interval` comes early only for the kinds that always put it there. */
const EARLY_INTERVALS = new Set<string | undefined>(["woodruff", "percentile", "bootstrap-t"]);

/** The fields of some rows: those before the tests' columns, and those after. */
function fieldsOf(rows: readonly ResultRow[], { results, covariance = [] }: Result): Field<ResultRow>[][] {
  const details = new Set(rows.flatMap((row) => Object.keys(row.details ?? {})));
  const places = new Map(covariance.map((_, i) => [results[i], i]));
  const early = rows.some(({ interval }) => EARLY_INTERVALS.has(interval));
  const before = [
    ...ALWAYS,
    ...(early ? INTERVAL : []),
    ...(rows.some((row) => row.sides) ? COMPARISON : []),
    ...(rows.some((row) => row.band !== undefined) ? BAND : []),
    ...[...details].map((name): Field<ResultRow> => [`detail_${name}`, (row) => own(row.details, name)]),
    ...covariance.map((_, j): Field<ResultRow> => [`cov_${j + 1}`, (row) => covariance[places.get(row) ?? -1][j]]),
  ];
  const after = [...(early ? [] : INTERVAL), ...(rows.some((row) => row.notes?.length) ? NOTES : [])];
  return [before, after];
}

/** The domains' columns, the `before` fields, the tests' and the `after` fields. Each test takes a line at the end. */
function rectangle<Line>(
  result: Result,
  lines: readonly Line[],
  domainOf: (line: Line) => ResultRow["domain"],
  [before, after = []]: readonly Field<Line>[][],
): Records {
  const { tests = [] } = result;
  const ofTests = tests.length > 0 ? TEST : [];
  const names = [...before, ...ofTests, ...after].map(([name]) => name);
  const columns = domainColumns(result);
  const labels = (domain: ResultRow["domain"]): Value[] => columns.map((column) => own(domain, column));
  const values = <Of>(fields: readonly Field<Of>[], of?: Of): Value[] => fields.map(([, read]) => of && read(of));
  const record = (domain: ResultRow["domain"], line?: Line, test?: JointTest): Value[] => [
    ...labels(domain),
    ...values(before, line),
    ...values(ofTests, test),
    ...values(after, line),
  ];
  return [
    [...columns.map((column) => (names.includes(column) ? `domain_${column}` : column)), ...names],
    ...lines.map((line) => record(domainOf(line), line)),
    ...tests.map((test) => record(test.domain, undefined, test)),
  ];
}

/** A line for each result. */
export const longRecords = (result: Result): Records =>
  rectangle(result, result.results, ({ domain }) => domain, fieldsOf(result.results, result));

/** A line for each domain: each measure's estimate, then each one's standard error, and so on. */
export function wideRecords(result: Result): Records {
  const { measures, lines } = crossed(result.results);
  const fields = fieldsOf(result.results, result)
    .flat()
    .filter(([name]) => name !== "measure");
  const spread = fields.flatMap(([name, read]) =>
    measures.flatMap((measure, j): Field<(typeof lines)[number]>[] => {
      const value = ({ cells }: (typeof lines)[number]): Value => cells[j] && read(cells[j]);
      const isEmpty = name.startsWith("detail_") && lines.every((line) => value(line) === undefined);
      return isEmpty ? [] : [[name === "estimate" ? measure : `${measure}_${name}`, value]];
    }),
  );
  return rectangle(result, lines, ({ first }) => first.domain, [spread]);
}
