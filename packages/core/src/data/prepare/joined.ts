import { type ColumnSource, findColumn, foldName, type Labels } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import { quote } from "../../contracts/wording.ts";
import type { Warn } from "../expressions/scope.ts";
import { joinRows, type Keyed, rowsWithKeys } from "../join.ts";
import { spread } from "../labels/cross.ts";
import { uniteLevels } from "../labels/levels.ts";
import { once } from "../once.ts";
import { tally } from "../tally.ts";
import { type View, viewOf } from "./view.ts";

export interface Join {
  readonly file: ColumnSource;
  /** Each is a column, or "a=b" where its name differs in the file. */
  readonly key: readonly string[];
  readonly prefix?: string;
  readonly unmatched: "error" | "missing";
  readonly unused: "warn" | "ignore";
}

const RULES = {
  setting: '--key ("key")',
  advice: 'If such rows are expected, give the join "unmatched: missing" in a design file or a job.',
};

function sidesOf(data: ColumnSource, { file, key }: Join): [Keyed, Keyed] {
  const has = (text: string): boolean => data.columns.includes(text);
  const pairs = key
    .flatMap((text) => (has(text) ? [text] : text.split(",")))
    .map((text) => (has(text) ? [text] : text.split("=")));
  if (pairs.length === 0 || pairs.some((pair) => pair.length > 2)) {
    throw new InputError("name the key as COLUMN, or as A=B where it is A in the data and B in the joined file.");
  }
  return [
    { source: data, key: pairs.map(([own]) => findColumn(data.columns, own, data.name)) },
    { source: file, key: pairs.map(([own, other = own]) => findColumn(file.columns, other, file.name)) },
  ];
}

function warnOfUnused(rows: Int32Array, data: ColumnSource, file: Keyed, warn: Warn): void {
  const used = tally(rows, file.source.rows);
  if (!used.includes(0)) return;
  const unused = Int32Array.from(used.keys()).filter((row) => used[row] === 0);
  warn(
    `${file.source.name}: no row of ${data.name} has the key of ${rowsWithKeys(file, unused)}. They are left out. ` +
      'If that is expected, give the join "unused: ignore".',
  );
}

/** The data with a second file's columns, many rows to one. A column that both have must agree, if it is used. */
export function joined(data: ColumnSource, join: Join, warn: Warn): View {
  const { file, prefix = "", unmatched, unused } = join;
  const [left, right] = sidesOf(data, join);
  const held = new Set(data.columns.map(foldName));
  const isSameKey = (column: string): boolean =>
    foldName(left.key[right.key.indexOf(column)] ?? "\0") === foldName(column);
  const offered = file.columns.filter((column) => !isSameKey(column));
  const shared = new Map(
    offered.filter((own) => held.has(foldName(prefix + own))).map((own) => [foldName(prefix + own), own]),
  );
  const added = new Map(offered.filter((own) => !held.has(foldName(prefix + own))).map((own) => [prefix + own, own]));
  const inFile = (column: string): string | undefined => added.get(column) ?? shared.get(foldName(column));

  let matches: Int32Array | undefined;
  function match(): Int32Array {
    if (matches) return matches;
    const rows = joinRows(left, right, { ...RULES, needs: () => unmatched === "error" });
    // Where no row at all has a match, the key is wrong, and that is an error whatever the rule.
    const isKey = rows.some((row) => row >= 0);
    matches = isKey ? rows : joinRows(left, right, { setting: RULES.setting, needs: () => true });
    if (unused === "warn") warnOfUnused(matches, data, right, warn);
    return matches;
  }

  function requireAgreement(column: string, own: (row: number) => unknown, other: (row: number) => unknown): void {
    const rows = match();
    const row = rows.findIndex((there, here) => there >= 0 && own(here) !== other(there));
    if (row < 0) return;
    const shown = (value: unknown): string => (value === undefined ? "missing" : quote(`${value as string}`));
    throw new InputError(
      `Both ${data.name} and ${file.name} have a column ${quote(column)}, and they differ: it is ${shown(own(row))} at ` +
        `${data.locate(row)} of the first, and ${shown(other(rows[row]))} at ${file.locate(rows[row])} of the second. ` +
        'Rename one, or give the join a "prefix" in a design file or a job.',
    );
  }

  function numbers(column: string): Float64Array {
    const [rows, own] = [match(), inFile(column)];
    if (own === undefined) return data.numbers(column);
    const theirs = file.numbers(own);
    if (added.has(column)) return spread(theirs, rows, new Float64Array(rows.length), NaN);
    const ours = data.numbers(column);
    const at = (values: Float64Array) => (row: number) => (Number.isNaN(values[row]) ? undefined : values[row]);
    requireAgreement(column, at(ours), at(theirs));
    return ours;
  }

  function labels(column: string): Labels {
    const [rows, own] = [match(), inFile(column)];
    if (own === undefined) return data.labels(column);
    const theirs = file.labels(own);
    if (added.has(column)) return { ...theirs, codes: spread(theirs.codes, rows, new Int32Array(rows.length), -1) };
    const ours = data.labels(column);
    const byCode =
      !ours.values !== !theirs.values &&
      (ours.values ? theirs : ours).levels.every((level) => /^-?[\d.]+$/.test(level));
    const { levels, places } = uniteLevels([ours, theirs].map((side) => (byCode && side.values) || side.levels));
    requireAgreement(
      column,
      (row) => levels[places[0][ours.codes[row]]],
      (row) => levels[places[1][theirs.codes[row]]],
    );
    return ours;
  }

  const keyReads = [left, right].flatMap(({ source: from, key }) =>
    key.map((column): Read => ({ from, column, as: "labels" })),
  );
  return viewOf(data, {
    columns: [...data.columns, ...added.keys()],
    numbers,
    labels: once(labels),
    locate(row: number): string {
      const there = matches?.[row] ?? -1;
      return `${data.locate(row)}${there < 0 ? "" : ` (with ${file.locate(there)} of ${file.name})`}`;
    },
    sourcesOf(read: Read): Read[] {
      const own = inFile(read.column);
      return [
        ...keyReads,
        ...(added.has(read.column) ? [] : [{ ...read, from: data }]),
        ...(own === undefined ? [] : [{ ...read, from: file, column: own }]),
      ];
    },
  });
}
