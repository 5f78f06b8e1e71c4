import type { PublishedRow } from "../rules/published.ts";
import { degrees, fixed, percent, pValue } from "../text/digits.ts";
import { type Cells, describeDetails } from "./cells.ts";
import { BLANK, type Cell, type Column, type ColumnKind } from "./model.ts";

export type Statistic =
  "first" | "second" | "estimate" | "se" | "ci" | "band" | "t" | "p" | "cv" | "deff" | "df" | "n" | "details";

type Definition = readonly [label: string, kind: ColumnKind, cell: (row: PublishedRow) => Cell];

function number(label: string, read: (row: PublishedRow) => number | null | undefined, format: Format): Definition {
  const cell = (row: PublishedRow): Cell => {
    const value = read(row);
    return value === null || value === undefined ? BLANK : { text: format(value, row) };
  };
  return [label, "number", cell];
}

type Format = (value: number, row: PublishedRow) => string;

const places =
  (decimals: number): Format =>
  (value) =>
    fixed(value, decimals);

/** The named statistics of some rows, a column each. An absent row gives blanks. */
export function statisticColumns(
  statistics: readonly Statistic[],
  rows: readonly (PublishedRow | undefined)[],
  cells: Cells,
  level: number,
): Column[] {
  const side: Format = (value, row) => cells.side(row, value);
  const definitions: Record<Statistic, Definition> = {
    first: number("First", (row) => row.sides?.[0], side),
    second: number("Second", (row) => row.sides?.[1], side),
    estimate: ["Estimate", "number", (row) => cells.estimate(row)],
    se: ["SE", "number", (row) => ({ text: cells.se(row) })],
    ci: [`${percent(level)} CI`, "interval", (row) => cells.interval(row)],
    band: [`${percent(level)} band`, "interval", (row) => cells.limits(row, row.band)],
    t: number("t", (row) => row.t, places(2)),
    p: number("p", (row) => row.p, pValue),
    cv: number("CV%", (row) => row.cv && 100 * row.cv, places(1)),
    deff: number("deff", (row) => row.deff, places(2)),
    df: number("df", (row) => row.df, degrees),
    n: number("n", (row) => row.n, places(0)),
    details: ["Details", "text", (row) => (row.details ? { text: describeDetails([row]) } : BLANK)],
  };
  return statistics.map((statistic) => {
    const [label, kind, cell] = definitions[statistic];
    return { label, kind, cells: rows.map((row) => (row ? cell(row) : BLANK)) };
  });
}
