// What each worksheet holds. A figure is the number itself, with a format that shows the digits of the other tables.
import type { PresetTable } from "@svyineq/core";
import { isRatio, isSuppressed, type PublishedRow } from "../../rules/published.ts";
import { decimalsOf, unitOf } from "../../tables/cells.ts";
import { gridsOf, lineLabel } from "../../tables/grid.ts";
import type { View } from "../../tables/model.ts";
import { describeTest, resultNames } from "../../tables/sheet.ts";
import { columnAt, type Line, wideLayout } from "../../tables/wide.ts";
import { decimalsFor, percent, suitedDecimals } from "../../text/digits.ts";
import { byDomain, domainColumns, domainLabeller, lookUp, own } from "../../wording/domains.ts";
import { intervalName } from "../../wording/intervals.ts";
import { describeMethods } from "../../wording/methods.ts";
import { remarksOn } from "../../wording/notes.ts";
import { headingOf } from "../../wording/settings.ts";

export type Entry = string | { readonly value: number; readonly format: string } | undefined;

export interface Worksheet {
  readonly name: string;
  readonly rows: readonly (readonly Entry[])[];
  /** The rows at the top that are headings. */
  readonly headings: number;
}

type Field = readonly [heading: string, read: (row: PublishedRow) => Entry];

const MOST_DECIMALS = 12;

function figure(value: number | null | undefined, decimals: number, asPercent = false): Entry {
  if (value === null || value === undefined || !Number.isFinite(value)) return undefined;
  const places = Math.max(0, asPercent ? decimals - 2 : decimals);
  if (places > MOST_DECIMALS) return { value, format: "0.000E+00" };
  return { value, format: `#,##0${places > 0 ? "." : ""}${"0".repeat(places)}${asPercent ? "%" : ""}` };
}

const bare = (value: number | null | undefined): Entry => figure(value, suitedDecimals(value ?? null, null));

/** The fields of a result. The `brief` ones stand under each measure of a wide table. */
function fieldsOf(view: View): { all: Field[]; brief: Field[] } {
  const { result, names } = view;
  const level = percent(result.settings.level);
  const scaled = (row: PublishedRow, value: number | null | undefined, least = -Infinity): Entry =>
    figure(value, Math.max(least, decimalsOf(row)), unitOf(row, view) !== undefined);
  const side = (row: PublishedRow, value: number | null | undefined): Entry =>
    isRatio(row)
      ? figure(value, suitedDecimals(value ?? null, null), names(row.measure).unit !== undefined)
      : scaled(row, value);
  const main: Field[] = [
    ["Estimate", (row) => scaled(row, row.estimate) ?? (isSuppressed(row) ? "x" : "n/a")],
    ["SE", (row) => scaled(row, row.se, decimalsFor(row.se ?? 0, 1))],
    [`Lower ${level}`, (row) => scaled(row, row.ci?.[0])],
    [`Upper ${level}`, (row) => scaled(row, row.ci?.[1])],
  ];
  const interval: Field = ["Interval", (row) => (row.ci ? intervalName(row.interval) : undefined)];
  const n: Field = ["n", (row) => figure(row.n, 0)];
  const p: Field = ["p", (row) => figure(row.p, 4)];
  const notes: Field = ["Notes", (row) => remarksOn(row, result).join(" ") || undefined];
  const details = new Set(result.results.flatMap((row) => Object.keys(row.details ?? {})));
  const all: Field[] = [
    ["First", (row) => side(row, row.sides?.[0])],
    ["Second", (row) => side(row, row.sides?.[1])],
    ...main,
    interval,
    ["Band, lower", (row) => scaled(row, row.band?.[0])],
    ["Band, upper", (row) => scaled(row, row.band?.[1])],
    ["t", (row) => figure(row.t, 2)],
    p,
    ["CV", (row) => figure(row.cv, 3, true)],
    ["deff", (row) => figure(row.deff, 2)],
    ["df", (row) => figure(row.df, Number.isInteger(row.df) ? 0 : 1)],
    n,
    ...[...details].map((name): Field => [`Detail: ${name}`, (row) => bare(own(row.details, name))]),
    ["Spec", (row) => row.measure],
    ["Flags", (row) => row.flags?.join(" ") || undefined],
    notes,
  ];
  return { all, brief: [...main, interval, p, n, notes] };
}

const filled = (fields: readonly Field[], rows: Line["cells"]): Field[] =>
  fields.filter(([, read]) => rows.some((row) => row && read(row) !== undefined));

function listSheet(name: string, view: View): Worksheet {
  const { result, names } = view;
  const fields = filled(fieldsOf(view).all, result.results);
  const labelsOf = domainLabeller(result);
  const lines = byDomain(result.results)
    .flat()
    .map((row) => [...labelsOf(row), names(row.measure).title, ...fields.map(([, read]) => read(row))]);
  const header = [...domainColumns(result), "Measure", ...fields.map(([heading]) => heading)];
  return { name, headings: 1, rows: [header, ...lines] };
}

/** Under each of the `columns`, a result's estimate, standard error, limits and notes. */
function crossSheet(name: string, view: View, stub: string[], columns: readonly string[], lines: Line[]): Worksheet {
  const { brief } = fieldsOf(view);
  const fields = columns.map((_, j) => filled(brief, columnAt(lines, j)));
  const spanning = fields.flatMap((each, j) => each.map((_, k) => (k === 0 ? columns[j] : undefined)));
  const figures = ({ cells }: Line): Entry[] =>
    cells.flatMap((row, j) => fields[j].map(([, read]) => row && read(row)));
  const rows = [
    [...stub.map(() => undefined), ...spanning],
    [...stub, ...fields.flat().map(([heading]) => heading)],
    ...lines.map((line) => [...line.stub, ...figures(line)]),
  ];
  return { name, headings: 2, rows };
}

function wideSheet(name: string, view: View): Worksheet {
  const { titles, lines } = wideLayout(view);
  return crossSheet(name, view, domainColumns(view.result), titles, lines);
}

function gridSheet(layout: PresetTable, view: View): Worksheet {
  const labelsOf = domainLabeller(view.result);
  const lines = byDomain(view.result.results).flatMap((rows) => {
    const find = lookUp(rows);
    return layout.rows.map((line) => ({
      stub: [...labelsOf(rows[0]), lineLabel(line, view)],
      cells: line.cells.map(find),
    }));
  });
  return crossSheet(layout.title, view, [...domainColumns(view.result), layout.stub], layout.columns, lines);
}

/** A table's results, then its presets' grids and its covariance. */
export function resultSheets(name: string, view: View): Worksheet[] {
  const { result } = view;
  const grids = view.wide ? [] : gridsOf(result).filter(({ columns }) => columns.length > 1);
  const sheets = [(view.wide ? wideSheet : listSheet)(name, view), ...grids.map((layout) => gridSheet(layout, view))];
  if (!result.covariance) return sheets;
  const names = resultNames(result);
  const lines = result.covariance.map((row, i) => [names[i], ...row.map((value) => figure(value, Infinity))]);
  const header = ["Result", ...names.map((_, i) => `(${i + 1})`)];
  return [...sheets, { name: `Covariance, ${name}`, headings: 1, rows: [header, ...lines] }];
}

/** What the sheet on the method says of one table: a heading and a text on each line. */
export function methodLines(title: string, { result }: View): [string, string][] {
  const { paragraph, references } = describeMethods(result);
  const under = (heading: string, texts: readonly string[]): [string, string][] => texts.map((text) => [heading, text]);
  return [
    ["Title", title],
    ...under("", headingOf(result)),
    ...under("Test", (result.tests ?? []).map(describeTest)),
    ...under("Warning", result.warnings),
    ["Method", paragraph],
    ...under("Reference", references),
  ];
}
