import type { JointTest, Result, ResultRow } from "@svyineq/core";
import { forCsv } from "./escape.ts";
import { domainColumns } from "./wording.ts";

type Value = string | number | null | undefined;
type Field = readonly [name: string, ofRow?: (row: ResultRow, i: number) => Value, ofTest?: (test: JointTest) => Value];

const own = <T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;

const ALWAYS: readonly Field[] = [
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
const INTERVAL: readonly Field[] = [["interval", (row) => row.interval]];
const COMPARISON: readonly Field[] = [
  ["first", (row) => row.sides?.[0]],
  ["second", (row) => row.sides?.[1]],
  ["t", (row) => row.t],
  ["p", (row) => row.p],
];
const BAND: readonly Field[] = [
  ["band_lower", (row) => row.band?.[0]],
  ["band_upper", (row) => row.band?.[1]],
];
const TEST: readonly Field[] = [
  ["test", undefined, (test) => test.name],
  ["test_statistic", undefined, (test) => test.statistic],
  ["test_df1", undefined, (test) => test.df[0]],
  ["test_df2", undefined, (test) => test.df[1]],
  ["test_p", undefined, (test) => test.p],
  ["test_verdict", undefined, (test) => test.verdict],
  ["test_summary", undefined, (test) => test.summary],
];

function fieldsOf(result: Result): Field[] {
  const { results, covariance = [], tests = [] } = result;
  const details = new Set(results.flatMap((row) => Object.keys(row.details ?? {})));
  const fields = [
    ...ALWAYS,
    ...(results.some(({ interval = "t" }) => interval !== "t") ? INTERVAL : []),
    ...(results.some((row) => row.sides) ? COMPARISON : []),
    ...(results.some((row) => row.band !== undefined) ? BAND : []),
    ...[...details].map((name): Field => [`detail_${name}`, (row) => own(row.details, name)]),
    ...covariance.map((_, j): Field => [`cov_${j + 1}`, (_row, i) => covariance[i][j]]),
    ...(tests.length > 0 ? TEST : []),
  ];
  const taken = new Set(fields.map(([name]) => name));
  const domains = domainColumns(result).map((column): Field => {
    const read = ({ domain }: ResultRow | JointTest): Value => own(domain, column);
    return [taken.has(column) ? `domain_${column}` : column, read, read];
  });
  return [...domains, ...fields];
}

export const csvLine = (values: readonly Value[]): string =>
  `${values.map((value) => (typeof value === "string" ? forCsv(value) : (value ?? ""))).join(",")}\n`;

/** One rectangle: a row for each result, then one for each joint test. */
export function toCsv(result: Result): string {
  const fields = fieldsOf(result);
  return [
    csvLine(fields.map(([name]) => name)),
    ...result.results.map((row, i) => csvLine(fields.map(([, read]) => read?.(row, i)))),
    ...(result.tests ?? []).map((test) => csvLine(fields.map(([, , read]) => read?.(test)))),
  ].join("");
}
