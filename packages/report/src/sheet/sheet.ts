import type { JointTest } from "@svyineq/core";
import { degrees, fixed, pValue } from "../digits.ts";
import type { Published, PublishedRow } from "../published.ts";
import { describeDomain, domainColumns, headingOf, sentence } from "../wording.ts";
import { Cells } from "./cells.ts";
import { type Statistic, statisticColumns } from "./columns.ts";
import { gridTable } from "./grid.ts";
import { BLANK, type Column, hasContent, type Sheet, type Table, textColumn } from "./model.ts";

const ESTIMATES: readonly Statistic[] = ["estimate", "se", "ci", "band", "cv", "deff", "df", "n", "details"];
const COMPARISONS: readonly Statistic[] = ["first", "second", "estimate", "se", "ci", "band", "t", "p", "df", "n"];
const COVARIANCE_COLUMNS = 6;

/** The rows of each domain, in the order in which the domains first appear. */
function byDomain<Row extends PublishedRow>(rows: readonly Row[]): Row[][] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = JSON.stringify(row.domain);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return [...groups.values()];
}

/** What presets call their results: "Gini", "Middle: Income share". */
export function measureLabels({ layouts = [] }: Published): Map<string, string> {
  const labels = new Map<string, string>();
  for (const { columns, rows } of layouts) {
    for (const { label, cells } of rows) {
      for (const [j, spec] of cells.entries()) {
        if (spec !== null && !labels.has(spec))
          labels.set(spec, columns.length > 1 ? `${label}: ${columns[j]}` : label);
      }
    }
  }
  return labels;
}

function listTable(result: Published, listed: readonly PublishedRow[], cells: Cells): Table[] {
  if (listed.length === 0) return [];
  const groups = byDomain(listed);
  const rows = groups.flat();
  const opening = new Set(groups.map(([first]) => first));
  const stubs = domainColumns(result).map((column) => {
    const labelOf = ({ domain }: PublishedRow): string | undefined =>
      Object.hasOwn(domain, column) ? domain[column] : undefined;
    const whole = rows.some((row) => labelOf(row)?.toLowerCase() === "all") ? "(whole population)" : "All";
    const labels = rows.map((row) => (opening.has(row) ? (labelOf(row) ?? whole) : ""));
    return textColumn(column, labels);
  });
  const labels = measureLabels(result);
  const measures = rows.map(({ measure }) => labels.get(measure) ?? measure);
  const statistics = rows.some((row) => row.sides) ? [...COMPARISONS, "details" as const] : ESTIMATES;
  const figures = statisticColumns(statistics, rows, cells, result.settings.level).filter(hasContent);
  const breaks = rows.flatMap((row, i) => (i > 0 && groups.length < rows.length && opening.has(row) ? [i] : []));
  return [{ columns: [...stubs, textColumn("Measure", measures), ...figures], breaks: new Set(breaks) }];
}

/** The lower triangle, a few columns at a time. */
function covarianceTables({ covariance, results }: Published): Table[] {
  if (!covariance) return [];
  const names = results.map(
    ({ measure, domain }, i) => `(${i + 1}) ${measure}${describeDomain(domain).replace(/^./s, ", $&")}`,
  );
  const tables: Table[] = [];
  for (let first = 0; first < names.length; first += COVARIANCE_COLUMNS) {
    const rows = covariance.slice(first);
    const columns = rows.slice(0, COVARIANCE_COLUMNS).map(
      (_, j): Column => ({
        label: `(${first + j + 1})`,
        kind: "number",
        cells: rows.map((row, i) => (i < j ? BLANK : { text: row[first + j]?.toExponential(3) ?? "n/a" })),
      }),
    );
    const title = first === 0 ? "Covariance" : "Covariance, continued";
    tables.push({ title, columns: [textColumn("Result", names.slice(first)), ...columns] });
  }
  return tables;
}

function describeTest({ name, domain, summary, statistic, df, p, verdict }: JointTest): string {
  const figures = [
    statistic !== null && `statistic ${fixed(statistic, 2)}`,
    df.length > 0 && `df ${df.map(degrees).join(" and ")}`,
    p !== null && `p ${pValue(p)}`,
    verdict && !summary.includes(verdict) && `verdict: ${verdict}`,
  ].filter(Boolean);
  const subject = [name === "wald" ? "Wald test" : "Dominance", describeDomain(domain)].filter(Boolean).join(", ");
  return `${subject}: ${sentence(summary)}${figures.length > 0 ? ` (${figures.join("; ")})` : ""}`;
}

export function buildSheet(result: Published): Sheet {
  const cells = new Cells(result);
  // A grid has no room for sides, tests or bands, so such results are listed, under the presets' labels.
  const layouts = result.results.some((row) => row.sides || row.band) ? [] : (result.layouts ?? []);
  const groups = layouts.length > 0 ? byDomain(result.results) : [];
  const grids = groups.flatMap((rows) => {
    const name = describeDomain(rows[0].domain) || (groups.length > 1 ? "whole population" : "");
    return layouts.flatMap((layout) => gridTable(layout, { name, rows }, cells, result.settings.level));
  });
  const placed = new Set(layouts.flatMap(({ rows }) => rows.flatMap((row) => row.cells)));
  const listed = result.results.filter(({ measure }) => !placed.has(measure));
  return {
    heading: headingOf(result),
    tables: [...grids, ...listTable(result, listed, cells), ...covarianceTables(result)],
    tests: (result.tests ?? []).map(describeTest),
    notes: cells.notes,
  };
}
