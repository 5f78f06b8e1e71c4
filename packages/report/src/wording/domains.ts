import type { Result, ResultRow } from "@svyineq/core";

export const isWhole = ({ domain }: ResultRow): boolean => Object.keys(domain).length === 0;

/** Columns and details are named by the user, who may choose "constructor". */
export const own = <T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;

/** "region = North, sex = F", or "" for the whole population. */
export function describeDomain(domain: ResultRow["domain"]): string {
  return Object.entries(domain)
    .map(([column, value]) => `${column} = ${value}`)
    .join(", ");
}

/** The columns that name domains, in their order. */
export function domainColumns({ results, tests = [] }: Result): string[] {
  const columns = new Set<string>();
  for (const { domain } of [...results, ...tests]) for (const column of Object.keys(domain)) columns.add(column);
  return [...columns];
}

/** A row's label in each of `domainColumns`. The whole population is "All", unless a domain is. */
export function domainLabeller(result: Result): (row: ResultRow) => string[] {
  const columns = domainColumns(result);
  const wholes = columns.map((column) =>
    result.results.some(({ domain }) => own(domain, column)?.toLowerCase() === "all") ? "(whole population)" : "All",
  );
  return ({ domain }) => columns.map((column, k) => own(domain, column) ?? wholes[k]);
}

/** The rows of each domain, in the order in which the domains first appear. */
export function byDomain<Row extends ResultRow>(rows: readonly Row[]): Row[][] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = JSON.stringify(row.domain);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return [...groups.values()];
}

/** Domains by measures. Each line has its domain's first row, and a row or a gap for each measure. */
export function crossed<Row extends ResultRow>(
  rows: readonly Row[],
): { measures: string[]; lines: { first: Row; cells: (Row | undefined)[] }[] } {
  const measures = [...new Set(rows.map(({ measure }) => measure))];
  const lines = byDomain(rows).map((group) => ({ first: group[0], cells: measures.map(lookUp(group)) }));
  return { measures, lines };
}

/** Finds one domain's rows by their specs. */
export function lookUp<Row extends ResultRow>(rows: readonly Row[]): (spec: string | null) => Row | undefined {
  const bySpec = new Map<string | null, Row>(rows.map((row) => [row.measure, row]));
  return (spec) => bySpec.get(spec);
}
