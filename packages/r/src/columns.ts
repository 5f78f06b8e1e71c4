// R's data frames as the library's columns. A column crosses, as bytes, only when it is asked for.
import { type ColumnSource, InputError, type Labels } from "@svyineq/core";
import { isRecord, quote } from "@svyineq/core/internal";

/** What stands for a data frame in a request. */
interface Header {
  readonly $table: number;
  readonly name: string;
  readonly rows: number;
  readonly columns: readonly string[];
}

/** The V8 package's way into R, and the variable in which `send_column` leaves its bytes. */
interface Host {
  readonly console: { readonly r: { call(name: string, args: object): unknown } };
  columnBytes?: Uint8Array;
}

interface Sent {
  readonly fault?: [string];
  readonly levels?: string[];
  readonly values?: string[];
  readonly ordered?: [boolean];
}

/** Replicate weights are read once each, so keeping them all would only double R's copy. */
const MOST_KEPT = 32;

function fetchColumn(table: number, column: number, as: "numbers" | "labels"): Sent & { buffer: ArrayBufferLike } {
  const host = globalThis as unknown as Host;
  const sent = host.console.r.call("svyineq:::send_column", { table, column, as }) as Sent;
  if (sent.fault) throw new InputError(sent.fault[0]);
  const { buffer } = host.columnBytes as Uint8Array;
  host.columnBytes = undefined;
  return { ...sent, buffer };
}

function keepingRecent<T>(read: (column: string) => T): (column: string) => T {
  const kept = new Map<string, T>();
  return (column) => {
    const value = kept.get(column) ?? read(column);
    kept.delete(column);
    if (kept.set(column, value).size > MOST_KEPT) kept.delete(kept.keys().next().value as string);
    return value;
  };
}

function sourceOf({ $table, name, rows, columns }: Header): ColumnSource {
  const place = (column: string): number => {
    if (!columns.includes(column)) throw new InputError(`${name} has no column ${quote(column)}.`);
    return columns.indexOf(column) + 1;
  };
  return {
    name,
    rows,
    columns,
    locate: (row) => `row ${row + 1}`,
    numbers: keepingRecent((column) => new Float64Array(fetchColumn($table, place(column), "numbers").buffer)),
    labels: keepingRecent((column): Labels => {
      const { buffer, levels = [], values, ordered } = fetchColumn($table, place(column), "labels");
      return { codes: new Int32Array(buffer), levels, values, ordered: ordered?.[0] };
    }),
  };
}

/** A request, with a source of columns in the place of each header. */
export function withSources(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSources);
  if (!isRecord(value)) return value;
  if ("$table" in value) return sourceOf(value as unknown as Header);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withSources(item)]));
}
