import type { JointTest } from "@svyineq/core";
import type { Published } from "../rules/published.ts";
import { degrees, fixed, pValue } from "../text/digits.ts";
import { describeDomain } from "../wording/domains.ts";
import { headingOf, sentence } from "../wording/settings.ts";
import { Cells } from "./cells.ts";
import { gridsOf, gridTables } from "./grid.ts";
import { listTable } from "./list.ts";
import { BLANK, type Column, type Sheet, type Table, textColumn, type View } from "./model.ts";
import { wideTables } from "./wide.ts";

const COVARIANCE_COLUMNS = 6;

/** "(2) gini, region = North": the rows of the covariance. */
export const resultNames = ({ results }: Published): string[] =>
  results.map(({ measure, domain }, i) => `(${i + 1}) ${measure}${describeDomain(domain).replace(/^./s, ", $&")}`);

/** The lower triangle, a few columns at a time. */
export function covarianceTables(result: Published): Table[] {
  const { covariance } = result;
  if (!covariance) return [];
  const names = resultNames(result);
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

export function describeTest({ name, domain, summary, statistic, df, p, verdict }: JointTest): string {
  const figures = [
    statistic !== null && `statistic ${fixed(statistic, 2)}`,
    df.length > 0 && `df ${df.map(degrees).join(" and ")}`,
    p !== null && `p ${pValue(p)}`,
    verdict && !summary.includes(verdict) && `verdict: ${verdict}`,
  ].filter(Boolean);
  const subject = [name === "wald" ? "Wald test" : "Dominance", describeDomain(domain)].filter(Boolean).join(", ");
  return `${subject}: ${sentence(summary)}${figures.length > 0 ? ` (${figures.join("; ")})` : ""}`;
}

/** The presets' grids, then a list of the results that are in none. */
export function longTables(view: View, cells: Cells, brief = false): Table[] {
  const placed = new Set(gridsOf(view.result).flatMap(({ rows }) => rows.flatMap((row) => row.cells)));
  const listed = view.result.results.filter(({ measure }) => !placed.has(measure));
  return [...gridTables(view, cells), ...listTable(listed, view, cells, brief)];
}

/** With the `letters` that fit across a page, it leaves out the technical columns, and divides a wide table. */
export function buildSheet(view: View, letters?: number): Sheet {
  const { result } = view;
  const cells = new Cells(view);
  const tables = view.wide ? wideTables(view, cells, letters) : longTables(view, cells, letters !== undefined);
  return {
    heading: headingOf(result),
    tables: [...tables, ...covarianceTables(result)],
    tests: (result.tests ?? []).map(describeTest),
    key: cells.key,
    notes: cells.notes,
  };
}
