// The data that designs are checked on: 3 strata, with 2, 3 and 4 PSUs of 3 units of 2 rows.
import type { ColumnSource } from "../contracts/columns.ts";
import { viewOf } from "../data/prepare/view.ts";
import { toColumnSource } from "../data/source.ts";
import type { ColumnChooser } from "./arguments.ts";
import { scatter } from "./population.ts";

type Table = Readonly<Record<string, readonly number[]>>;

const STRATUM_OF_PSU = [1, 1, 2, 2, 2, 3, 3, 3, 3];
export const DESIGN_ROWS = 6 * STRATUM_OF_PSU.length;

function rowOf(row: number): Record<string, number> {
  const psu = Math.floor(row / 6);
  const stratum = STRATUM_OF_PSU[psu];
  // A PSU has one probability, as a design that draws PSUs with unequal probabilities requires.
  const w = 40 + 25 * scatter(psu, 2) + 10 * stratum;
  const replicates = [3, 5, 6, 7, 10, 11].map((seed, r) => [`r${r + 1}`, w * (0.2 + 1.6 * scatter(psu, seed))]);
  return {
    w,
    stratum,
    psu: psu + 1,
    unit: Math.floor(row / 2) + 1,
    id: row + 1,
    psu_count: 7 * stratum,
    unit_count: 5 + psu,
    probability: 1 / w,
    fraction: 0.2 * stratum,
    included: Number(scatter(row, 19) < 0.6),
    x: 1 + 9 * scatter(row, 13),
    g: 1 + Math.floor(3 * scatter(row, 17)),
    ...Object.fromEntries(replicates),
  };
}

export function designTable(order: readonly number[] = [...Array(DESIGN_ROWS).keys()]): Table {
  const rows = order.map(rowOf);
  return Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));
}

/** The table as a design reads it. `relabel` gives every label another text and another code, in the same sort order. */
export function designSource(table: Table | ColumnSource, relabel = false): ColumnSource & { isIntact(): boolean } {
  const source = toColumnSource(table, "the check's data");
  const lent: { array: Float64Array | Int32Array; copy: ArrayLike<number> }[] = [];
  const lend = <A extends Float64Array | Int32Array>(array: A): A => {
    lent.push({ array, copy: array.slice() });
    return array;
  };
  const view = viewOf(source, {
    numbers: (column) => lend(source.numbers(column)),
    labels(column): ReturnType<ColumnSource["labels"]> {
      const { codes, levels } = source.labels(column);
      if (!relabel) return { codes: lend(codes), levels };
      const renamed = levels
        .map((level) => (Number.isNaN(Number(level)) ? `${level}'` : String(100 + 3 * Number(level))))
        .reverse();
      return { codes: lend(codes.map((code) => (code < 0 ? code : levels.length - 1 - code))), levels: renamed };
    },
  });
  return { ...view, isIntact: () => lent.every(({ array, copy }) => array.every((value, row) => value === copy[row])) };
}

const BY_NAME: readonly (readonly [RegExp, string])[] = [
  [/weight/i, "w"],
  [/prob/i, "probability"],
  [/fraction/i, "fraction"],
  [/includ/i, "included"],
  [/strat/i, "stratum"],
  [/fpc|count|population/i, "psu_count"],
  [/psu|cluster/i, "psu"],
];

/** The column that suits a key's name. */
export const chooseDesignColumn: ColumnChooser = (key, as) =>
  BY_NAME.find(([pattern]) => pattern.test(key))?.[1] ?? (as === "numbers" ? "x" : "g");
