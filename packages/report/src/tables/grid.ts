import type { PresetTable } from "@svyineq/core";
import type { Published, PublishedRow } from "../rules/published.ts";
import { degrees, span } from "../text/digits.ts";
import { byDomain, describeDomain, lookUp } from "../wording/domains.ts";
import { type Cells, describeDetails } from "./cells.ts";
import { statisticColumns } from "./columns.ts";
import { type Column, hasContent, type Table, textColumn, type View } from "./model.ts";

/** The presets' grids. A grid has no room for sides, tests or bands, so such results have none. */
export const gridsOf = ({ results, layouts = [] }: Published): readonly PresetTable[] =>
  results.some((row) => row.sides || row.band) ? [] : layouts;

/** The label of a grid's line. In a grid of one column, a job's label replaces it. */
export function lineLabel({ label, cells }: PresetTable["rows"][number], { names }: View): string {
  const name = cells.length === 1 && cells[0] !== null ? names(cells[0]) : undefined;
  return name?.chosen ? name.title : label;
}

/** A preset's grid for one domain, or nothing if the domain has none of its results. */
function gridTable(
  layout: PresetTable,
  domain: { readonly name: string; readonly rows: readonly PublishedRow[] },
  cells: Cells,
  view: View,
): Table[] {
  const find = lookUp(domain.rows);
  const grid = layout.rows.map((line) => line.cells.map(find));
  const present = grid.flat().filter((row) => row !== undefined);
  if (present.length === 0) return [];
  const pairs = (label: string, j: number): Column => ({
    label,
    kind: "pair",
    cells: grid.map(({ [j]: row }) => cells.pair(row)),
  });
  const single = layout.columns.length === 1;
  const firsts = grid.map(([row]) => row);
  const figures = single
    ? statisticColumns(["estimate", "se", "ci", "cv"], firsts, cells, view.result.settings.level)
    : layout.columns.map(pairs);
  const labels = layout.rows.map((line) => lineLabel(line, view));
  const dfs = present.flatMap(({ df }) => df ?? []);
  const remarks = [
    `n = ${span(present.map(({ n }) => n))}`,
    ...(dfs.length > 0 ? [`df = ${span(dfs, degrees)}`] : []),
    ...(single ? [] : ["SE in brackets"]),
  ];
  const details = [textColumn("Details", grid.map(describeDetails))].filter(hasContent);
  const title = `${layout.title}${domain.name && `: ${domain.name}`} (${remarks.join("; ")})`;
  return [{ title, columns: [textColumn(layout.stub, labels), ...figures, ...details] }];
}

export function gridTables(view: View, cells: Cells): Table[] {
  const layouts = gridsOf(view.result);
  const groups = layouts.length > 0 ? byDomain(view.result.results) : [];
  return groups.flatMap((rows) => {
    const name = describeDomain(rows[0].domain) || (groups.length > 1 ? "whole population" : "");
    return layouts.flatMap((layout) => gridTable(layout, { name, rows }, cells, view));
  });
}
