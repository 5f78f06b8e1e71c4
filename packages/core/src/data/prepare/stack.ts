import { type ColumnSource, findColumn, foldName, type Labels } from "../../contracts/columns.ts";
import { InputError } from "../../contracts/errors.ts";
import { count, listSome, quote } from "../../contracts/wording.ts";
import { FILE_COLUMN } from "../expressions/functions.ts";
import type { Warn } from "../expressions/scope.ts";
import { lookalikes, uniteLevels } from "../labels/levels.ts";
import { once } from "../once.ts";
import type { View } from "./view.ts";

/** A file that has only a column's codes takes the value labels that the others give them. */
function labelledAlike(parts: readonly Labels[]): (readonly string[])[] {
  const labelOf = new Map(
    parts
      .flatMap(({ levels, values }) => values?.map((value, k) => [value, levels[k]] as const) ?? [])
      .filter(([value, level]) => value !== level),
  );
  if (labelOf.size === 0) return parts.map(({ levels }) => levels);
  return parts.map(({ levels, values = levels }) => {
    const named = levels.map((level, k) => (level === values[k] ? (labelOf.get(level) ?? level) : level));
    return new Set(named).size === named.length ? named : levels;
  });
}

/** A stored code that two files label differently, which would split a category or hide a change in its meaning. */
function relabelling(parts: readonly Labels[], lists: readonly (readonly string[])[]): string | undefined {
  const seen = new Map<string, string>();
  for (const [file, { values = [] }] of parts.entries()) {
    for (const [k, value] of values.entries()) {
      const [before, level] = [seen.get(value), lists[file][k]];
      if (before !== undefined && before !== level) return `${value} is both ${quote(before)} and ${quote(level)}`;
      seen.set(value, level);
    }
  }
  return undefined;
}

/** The rows of several files, one after another. A column that is used must be in them all. */
export function stacked(files: readonly ColumnSource[], warn: Warn): View {
  const marked = files.find(({ columns }) => columns.some((column) => foldName(column) === FILE_COLUMN));
  if (marked) throw new InputError(`${marked.name} has a column ${FILE_COLUMN}, which stacking adds. Rename it.`);
  const names = files.map((file) => file.name);
  const name = files.length > 2 ? `${names[0]} + ${count(files.length - 1, "file")}` : names.join(" + ");
  const columns = [...files[0].columns];
  for (const file of files.slice(1)) {
    const known = new Set(columns.map(foldName));
    columns.push(...file.columns.filter((column) => !known.has(foldName(column))));
  }
  const namesOf = once((column: string) =>
    files.map((file) => {
      if (file.columns.some((own) => foldName(own) === foldName(column)))
        return findColumn(file.columns, column, file.name);
      throw new InputError(
        `${file.name} has no column ${quote(column)}, and every stacked file must have the columns that are used. ` +
          `Its header has ${listSome(file.columns.map(quote), 12)}.`,
      );
    }),
  );
  const total = (): number => files.reduce((sum, file) => sum + file.rows, 0);
  function joinedUp<T extends Float64Array | Int32Array>(out: T, part: (file: number) => ArrayLike<number>): T {
    for (let [k, start] = [0, 0]; k < files.length; start += files[k++].rows) out.set(part(k), start);
    return out;
  }
  const numbered = (from: number) => (k: number) => new Int32Array(files[k].rows).fill(k + from);
  const numbersOf = (column: string) => (k: number) => files[k].numbers(namesOf(column)[k]);

  function labels(column: string): Labels {
    if (column === FILE_COLUMN) {
      return { codes: joinedUp(new Int32Array(total()), numbered(0)), levels: files.map((_, k) => String(k + 1)) };
    }
    const parts = namesOf(column).map((own, k) => files[k].labels(own));
    const lists = labelledAlike(parts);
    const clash = relabelling(parts, lists);
    if (clash)
      warn(`In the stacked files' column ${quote(column)}, the code ${clash}. The labels count, not the codes.`);
    const { levels, places } = uniteLevels(lists);
    // A file's reader tells of the spellings within it.
    if (parts.every((part) => lookalikes(name, column, part).length === 0))
      for (const note of lookalikes(name, column, { levels })) warn(note);
    const codes = joinedUp(new Int32Array(total()), (k) =>
      parts[k].codes.map((code) => (code < 0 ? -1 : places[k][code])),
    );
    if (clash || !parts.some(({ values }) => values))
      return { codes, levels, ordered: parts.every(({ ordered }) => ordered) };
    const values = [...levels];
    for (const [k, part] of parts.entries())
      for (const [level, value] of part.values?.entries() ?? []) values[places[k][level]] = value;
    return { codes, levels, ordered: true, values };
  }

  return {
    name,
    columns: [...columns, FILE_COLUMN],
    get rows(): number {
      return total();
    },
    numbers: (column) => joinedUp(new Float64Array(total()), column === FILE_COLUMN ? numbered(1) : numbersOf(column)),
    labels: once(labels),
    locate(row): string {
      let k = 0;
      while (k < files.length - 1 && row >= files[k].rows) row -= files[k++].rows;
      return `${files[k].locate(row)} of ${names[k]}`;
    },
    sourcesOf: (read) =>
      read.column === FILE_COLUMN ? [] : namesOf(read.column).map((column, k) => ({ ...read, from: files[k], column })),
  };
}
