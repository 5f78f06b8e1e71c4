import type { ColumnSource, Labels, Read } from "@svyineq/core";
import type { ColumnAbout, ColumnSelection, DataFile, LoadedColumns } from "../columns/source.ts";

const named = (reads: readonly Read[], as: Read["as"]): string[] => [
  ...new Set(reads.filter((read) => read.as === as).map(({ column }) => column)),
];

/** A file as a column source. At first only its header is known, which is all that planning needs. */
export class FileTable implements ColumnSource {
  readonly name: string;
  readonly columns: readonly string[];
  readonly #file: DataFile;
  #loaded: LoadedColumns | undefined;
  #held: Readonly<Record<Read["as"], ReadonlySet<string>>> = { numbers: new Set(), labels: new Set() };
  /** The columns that are used only a few at a time, and those of them that are in use. */
  #deferred: ReadonlySet<string> = new Set();
  #na: ColumnSelection["na"];
  #current = new Map<string, Float64Array>();

  constructor(file: DataFile) {
    this.name = file.name;
    this.columns = file.columns;
    this.#file = file;
  }

  get rows(): number {
    return this.#loaded?.rows ?? 0;
  }

  /** What the reader skipped or assumed. */
  get notes(): readonly string[] {
    return this.#loaded?.notes ?? [];
  }

  /** A column's variable label and kind, where the file gives them. */
  about(column: string): ColumnAbout {
    return this.#file.about?.(column) ?? {};
  }

  /** Reads these columns, once. Late ones are left in a columnar file, and otherwise held compactly. */
  async load(reads: readonly (Read & { readonly na?: readonly string[] })[]): Promise<void> {
    const atOnce = reads.filter(({ late }) => !late);
    const early = named(atOnce, "numbers");
    const deferred = named(reads, "numbers").filter((column) => !early.includes(column));
    const packed = this.#file.columnar ? [] : deferred;
    const [numbers, labels] = [[...early, ...packed], named(reads, "labels")];
    // A column that is also read without its codes keeps them here, and loses them in a later step.
    const codesOf = (column: string): string[] => {
      const [first, ...rest] = reads.filter((read) => read.column === column).map(({ na = [] }) => na);
      return first.filter((code) => rest.every((codes) => codes.includes(code)));
    };
    this.#na = new Map(reads.filter(({ na }) => na).map(({ column }) => [column, codesOf(column)]));
    this.#loaded = await this.#file.read({ numbers, labels, packed, na: this.#na });
    this.#held = { numbers: new Set(numbers), labels: new Set(labels) };
    this.#deferred = new Set(deferred);
  }

  /** Brings in these late columns, in the memory of the ones before them. */
  async loadLate(reads: readonly Read[]): Promise<void> {
    const numbers = named(reads, "numbers").filter((column) => this.#deferred.has(column));
    if (numbers.length === 0) return;
    const spares = [...this.#current.values()];
    // Late columns are mostly wanted in the order in which they were planned.
    const planned = [...this.#deferred];
    const after = planned.indexOf(numbers[numbers.length - 1]) + 1;
    const next = planned.slice(after, after + numbers.length);
    const source = this.#file.columnar
      ? await this.#file.read({ numbers, labels: [], na: this.#na, recycle: spares, next })
      : this.#holder(numbers[0], "numbers");
    this.#current = new Map(numbers.map((column, k) => [column, source.numbers(column, spares[k])]));
  }

  #holder(column: string, as: Read["as"]): LoadedColumns {
    if (this.#loaded && this.#held[as].has(column)) return this.#loaded;
    throw new Error(`the column "${column}" was not read as ${as}; declare it with param.column("${as}")`);
  }

  numbers(column: string): Float64Array {
    return this.#current.get(column) ?? this.#holder(column, "numbers").numbers(column);
  }

  labels(column: string): Labels {
    return this.#holder(column, "labels").labels(column);
  }

  locate(row: number): string {
    return this.#loaded?.locate(row) ?? `row ${row + 1}`;
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
