import type { PresetTable } from "@svyineq/core";
import { degrees, fixed } from "../digits.ts";
import type { PublishedRow } from "../published.ts";
import { type Cells, describeDetails } from "./cells.ts";
import { statisticColumns } from "./columns.ts";
import { BLANK, type Column, hasContent, type Table, textColumn } from "./model.ts";

/** "n = 1,204", or "n = 310 to 1,204" where the cells differ. */
function span(name: string, values: readonly (number | null)[], format: (value: number) => string): string[] {
  const known = values.filter((value) => value !== null).sort((a, b) => a - b);
  const ends = new Set([known[0], known[known.length - 1]]);
  return known.length === 0 ? [] : [`${name} = ${[...ends].map(format).join(" to ")}`];
}

/** A preset's grid for one domain, or nothing if the domain has none of its results. */
export function gridTable(
  layout: PresetTable,
  domain: { readonly name: string; readonly rows: readonly PublishedRow[] },
  cells: Cells,
  level: number,
): Table[] {
  const byMeasure = new Map(domain.rows.map((row) => [row.measure, row]));
  const grid = layout.rows.map((line) => line.cells.map((spec) => (spec === null ? undefined : byMeasure.get(spec))));
  const present = grid.flat().filter((row) => row !== undefined);
  if (present.length === 0) return [];
  const pairs = (label: string, j: number): Column => ({
    label,
    kind: "pair",
    cells: grid.map(({ [j]: row }) => (row ? { ...cells.estimate(row), second: cells.se(row) || undefined } : BLANK)),
  });
  const single = layout.columns.length === 1;
  const firsts = grid.map(([row]) => row);
  const figures = single ? statisticColumns(["estimate", "se", "cv"], firsts, cells, level) : layout.columns.map(pairs);
  const labels = layout.rows.map(({ label }) => label);
  const rowCounts = present.map(({ n }) => n);
  const dfs = present.map(({ df }) => df);
  const remarks = [
    ...span("n", rowCounts, (n) => fixed(n, 0)),
    ...span("df", dfs, degrees),
    ...(single ? [] : ["SE in brackets"]),
  ];
  const details = [textColumn("Details", grid.map(describeDetails))].filter(hasContent);
  return [
    {
      title: `${layout.title}${domain.name && `: ${domain.name}`} (${remarks.join("; ")})`,
      columns: [textColumn(layout.stub, labels), ...figures, ...details],
    },
  ];
}
