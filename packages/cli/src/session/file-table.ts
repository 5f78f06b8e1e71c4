import type { ColumnSource, Labels, Read } from "@svyineq/core";
import type { DataFile, LoadedColumns } from "../readers/source.ts";

const keyOf = ({ column, as }: Pick<Read, "column" | "as">): string => `${as} ${column}`;

/** A file as a column source. At first only its header is known, which is all that planning needs. */
export class FileTable implements ColumnSource {
  readonly name: string;
  readonly columns: readonly string[];
  readonly #file: DataFile;
  readonly #kept = new Map<string, LoadedColumns>();
  readonly #late = new Map<string, LoadedColumns>();
  #lateReads: readonly Read[] = [];
  #first: LoadedColumns | undefined;

  constructor(file: DataFile) {
    this.name = file.name;
    this.columns = file.columns;
    this.#file = file;
  }

  get rows(): number {
    return this.#first?.rows ?? 0;
  }

  /** What the reader skipped or assumed. */
  get notes(): readonly string[] {
    return this.#first?.notes ?? [];
  }

  async #read(reads: readonly Read[], into: Map<string, LoadedColumns>, recycle?: Float64Array[]): Promise<void> {
    const wanted = reads.filter((read) => !this.#kept.has(keyOf(read)) && !into.has(keyOf(read)));
    if (wanted.length === 0 && this.#first) return;
    const named = (as: Read["as"]): string[] => [
      ...new Set(wanted.filter((read) => read.as === as).map(({ column }) => column)),
    ];
    const loaded = await this.#file.read({ numbers: named("numbers"), labels: named("labels"), recycle });
    this.#first ??= loaded;
    for (const read of wanted) into.set(keyOf(read), loaded);
  }

  /** Reads these columns in one pass. A columnar file leaves the late ones until `loadLate` asks for them. */
  load(reads: readonly Read[]): Promise<void> {
    const early = reads.filter(({ late }) => !(late && this.#file.columnar));
    return this.#read(early, this.#kept);
  }

  /** Reads these late columns, into the memory of the earlier ones. */
  loadLate(reads: readonly Read[]): Promise<void> {
    const wanted = new Set(reads.map(keyOf));
    const dropped = this.#lateReads.filter((read) => !wanted.has(keyOf(read)) && this.#late.has(keyOf(read)));
    const spare = new Set(dropped.filter(({ as }) => as === "numbers").map(({ column }) => this.numbers(column)));
    for (const read of dropped) this.#late.delete(keyOf(read));
    this.#lateReads = reads;
    return this.#read(reads, this.#late, [...spare]);
  }

  #holder(read: Pick<Read, "column" | "as">): LoadedColumns {
    const holder = this.#kept.get(keyOf(read)) ?? this.#late.get(keyOf(read));
    if (holder) return holder;
    throw new Error(
      `the column "${read.column}" was not read as ${read.as}; declare it with param.column("${read.as}")`,
    );
  }

  numbers(column: string): Float64Array {
    return this.#holder({ column, as: "numbers" }).numbers(column);
  }

  labels(column: string): Labels {
    return this.#holder({ column, as: "labels" }).labels(column);
  }

  locate(row: number): string {
    return this.#first?.locate(row) ?? `row ${row + 1}`;
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
