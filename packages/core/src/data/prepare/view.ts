import type { ColumnSource } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { codedInputs, type Derives } from "../codes.ts";
import type { Header } from "../expressions/scope.ts";

/** A read, and the codes that mean missing in its column. A file's reader can apply them better than the step does. */
export interface CodedRead extends Read {
  readonly na?: readonly string[];
}

/** The outcome of one step. Its header is known at once, and a column is made when it is asked for. */
export interface View extends Header, Derives {
  /** What one of its columns is made from. */
  sourcesOf(read: CodedRead): readonly CodedRead[];
}

const isView = (source: ColumnSource): source is View => "sourcesOf" in source;

/** A view that is `source`, but for `changes`. The number of rows is known only once the files have been read. */
export function viewOf(source: ColumnSource, changes: Partial<View>): View {
  return {
    name: source.name,
    columns: source.columns,
    get rows(): number {
      return source.rows;
    },
    numbers: (column) => source.numbers(column),
    labels: (column) => source.labels(column),
    locate: (row) => source.locate(row),
    codedInputs: (column) => codedInputs(source, column),
    sourcesOf: (read) => [{ ...read, from: source }],
    ...changes,
  };
}

/** The columns of the files themselves that these reads need. */
export function fileReads(reads: readonly Read[]): CodedRead[] {
  const found: CodedRead[] = [];
  const seen = new Map<ColumnSource, Set<string>>();
  function follow(read: CodedRead): void {
    const { from, column, as, late, na } = read;
    const [done, id] = [seen.get(from) ?? new Set<string>(), JSON.stringify([column, as, late, na])];
    if (done.has(id)) return;
    seen.set(from, done.add(id));
    if (isView(from)) for (const source of from.sourcesOf(read)) follow(source);
    else found.push(read);
  }
  for (const read of reads) follow(read);
  return found;
}
