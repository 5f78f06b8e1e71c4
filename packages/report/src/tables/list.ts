import type { PublishedRow } from "../rules/published.ts";
import { byDomain, domainColumns, domainLabeller } from "../wording/domains.ts";
import type { Cells } from "./cells.ts";
import { type Statistic, statisticColumns } from "./columns.ts";
import { hasContent, type Table, textColumn, type View } from "./model.ts";

const FIGURES: readonly Statistic[] = ["estimate", "se", "ci", "band"];
const ESTIMATES: readonly Statistic[] = [...FIGURES, "cv", "deff", "df", "n", "details"];
const COMPARISONS: readonly Statistic[] = ["first", "second", ...FIGURES, "t", "p", "df", "n", "details"];

/** What a table for the printed page leaves out. */
const TECHNICAL = new Set<Statistic>(["cv", "deff", "df", "t", "details"]);

/** A line for each result, domain by domain. */
export function listTable(
  listed: readonly PublishedRow[],
  { result, names }: View,
  cells: Cells,
  brief = false,
): Table[] {
  if (listed.length === 0) return [];
  const groups = byDomain(listed);
  const rows = groups.flat();
  const labelsOf = domainLabeller(result);
  const opening = new Map(groups.map(([first]) => [first, labelsOf(first)]));
  const labelsIn = (k: number): string[] => rows.map((row) => opening.get(row)?.[k] ?? "");
  const stubs = domainColumns(result).map((column, k) => textColumn(column, labelsIn(k)));
  const measures = rows.map(({ measure }) => names(measure).title);
  const statistics = (rows.some((row) => row.sides) ? COMPARISONS : ESTIMATES).filter(
    (each) => !(brief && TECHNICAL.has(each)),
  );
  const figures = statisticColumns(statistics, rows, cells, result.settings.level).filter(hasContent);
  const breaks = rows.flatMap((row, i) => (i > 0 && groups.length < rows.length && opening.has(row) ? [i] : []));
  return [{ columns: [...stubs, textColumn("Measure", measures), ...figures], breaks: new Set(breaks) }];
}
