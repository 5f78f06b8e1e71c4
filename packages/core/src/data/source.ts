import type { Table } from "apache-arrow";
import type { ColumnSource, Labels } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { isRecord } from "../contracts/validate.ts";
import { count, quote } from "../contracts/wording.ts";
import { arrowSource, isArrowTable } from "./arrow.ts";
import { codedInputs, type Derives } from "./codes.ts";
import { Memory } from "./memory.ts";
import { once } from "./once.ts";
import { gather } from "./vectors.ts";

type Cell = number | bigint | string | boolean | null | undefined;

/** Columns by name, an Arrow table, or the result of a file reader. `null`, `undefined` and NaN are missing. */
export type Data = Readonly<Record<string, ArrayLike<Cell>>> | Table | ColumnSource;

function toNumbers(cells: ArrayLike<Cell>, where: (row: number) => string): Float64Array {
  if (cells instanceof Float64Array) return cells;
  const numbers = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (cell === null || cell === undefined) numbers[row] = NaN;
    else if (typeof cell === "number" || typeof cell === "bigint" || typeof cell === "boolean")
      numbers[row] = Number(cell);
    else
      throw new InputError(
        `${where(row)}: ${quote(String(cell))} is not a number. Give numbers, or null where missing.`,
      );
  }
  return numbers;
}

function toLabels(cells: ArrayLike<Cell>): Labels {
  const codes = new Int32Array(cells.length);
  const byText = new Map<string, number>();
  const byCell = new Map<Cell, number>([null, undefined, NaN, ""].map((missing) => [missing, -1]));
  for (let row = 0; row < cells.length; row++) {
    let code = row > 0 && cells[row] === cells[row - 1] ? codes[row - 1] : byCell.get(cells[row]);
    if (code === undefined) {
      const text = String(cells[row]).normalize();
      code = byText.get(text) ?? byText.size;
      byText.set(text, code);
      byCell.set(cells[row], code);
    }
    codes[row] = code;
  }
  return { codes, levels: [...byText.keys()] };
}

function arraySource(arrays: Readonly<Record<string, ArrayLike<Cell>>>, name: string): ColumnSource {
  const columns = Object.keys(arrays);
  const rows = arrays[columns[0]]?.length ?? 0;
  for (const column of columns) {
    const cells = arrays[column];
    if (!Array.isArray(cells) && !ArrayBuffer.isView(cells)) {
      throw new InputError(`In ${name}, ${quote(column)} is not an array. Give an array for each column.`);
    }
    if (cells.length !== rows) {
      const lengths = `${quote(column)} has ${count(cells.length, "value")} and ${quote(columns[0])} has ${rows}`;
      throw new InputError(`In ${name}, ${lengths}. Give columns of equal length.`);
    }
  }
  const locate = (row: number): string => `row ${row + 1}`;
  return {
    name,
    rows,
    columns,
    locate,
    numbers: (column) => toNumbers(arrays[column], (row) => `${name}, ${locate(row)}, column ${quote(column)}`),
    labels: (column) => toLabels(arrays[column]),
  };
}

export function toColumnSource(data: unknown, name = "the data"): ColumnSource {
  if (isArrowTable(data)) return arrowSource(data, name);
  if (!isRecord(data)) {
    throw new InputError(`Give ${name} as columns, such as { income: [...], weight: [...] }, or as an Arrow table.`);
  }
  if (typeof data.numbers === "function") return data as unknown as ColumnSource;
  return arraySource(data as Record<string, ArrayLike<Cell>>, name);
}

/** Some rows of a source, which keep their places in messages. */
export function selectRows(source: ColumnSource, rows: Int32Array): ColumnSource & Derives {
  return {
    name: source.name,
    rows: rows.length,
    columns: source.columns,
    locate: (row) => source.locate(rows[row]),
    numbers: (column) => gather(source.numbers(column), rows),
    labels(column): Labels {
      const labels = source.labels(column);
      return { ...labels, codes: rows.map((row) => labels.codes[row]) };
    },
    codedInputs: (column) =>
      codedInputs(source, column)?.map((input) => ({ ...input, affected: rows.map((row) => input.affected[row]) })),
  };
}

/** A source that tells a design which rows `where` keeps, if not all, and lends it the run's memory. */
export function forDesign(source: ColumnSource, inPopulation: Uint8Array | undefined, memory: Memory): ColumnSource {
  if (!inPopulation && !memory.isLent) return source;
  const told = { ...remembering(source), numbers: (column: string) => source.numbers(column), inPopulation, memory };
  return told;
}

export function memoryOf(source: ColumnSource): Memory {
  return "memory" in source && source.memory instanceof Memory ? source.memory : new Memory();
}

/** A source that converts each column once. */
export function remembering(source: ColumnSource): ColumnSource & Derives {
  return {
    name: source.name,
    rows: source.rows,
    columns: source.columns,
    locate: (row) => source.locate(row),
    numbers: once((column) => source.numbers(column)),
    labels: once((column) => source.labels(column)),
    codedInputs: once((column) => codedInputs(source, column)),
  };
}
