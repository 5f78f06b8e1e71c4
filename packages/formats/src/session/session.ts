import {
  type ColumnSource,
  type DesignSpec,
  InputError,
  param,
  type Read,
  type Registry,
  type Result,
} from "@svyineq/core";
import {
  type Blame,
  checkApart,
  fileReads,
  isRecord,
  type Path,
  type Prepared,
  prepareData,
  type ResolvedDesign,
  readRecipe,
  recordSteps,
  resolveDesign,
  type Step,
  type Steps,
} from "@svyineq/core/internal";
import type { DataFile } from "../columns/source.ts";
import { type UserDocument, withLines } from "../documents/yaml.ts";
import type { OpenOptions } from "../open.ts";
import { doubtsAbout, type FlaggedDesign, readsForDoubts, type Sample } from "./doubts.ts";
import { FileTable } from "./file-table.ts";
import { designsFitting, type ReadyMade } from "./ready-made.ts";
import { type Folder, withPreparedTables, withTables } from "./second-files.ts";

/** Keys as the user gave them: by flags, or in a document, whose faults then get line numbers. */
export interface Given {
  readonly spec: unknown;
  /** What paths in it are relative to. */
  readonly folder: string;
  readonly document?: UserDocument;
  /** Where the keys stand in the document. */
  readonly base?: Path;
}

export interface DesignSource extends Given {
  /** Given if flags made the design, or nothing did. */
  readonly flags?: FlaggedDesign;
}

/** A file after its steps, and its design. */
export interface OpenSample {
  readonly data: ColumnSource;
  readonly design: DesignSpec;
  readonly resolved: ResolvedDesign;
}

function blameOf({ document, base }: Given): Blame {
  return (step) => (document ? withLines(document, step, base) : step());
}

/**
 * The files of one run: it opens them, reads what plans need in one pass each, and drives the computation.
 * The command line and the page each say what a path is, and how progress is shown.
 */
export abstract class Session {
  readonly registry: Registry;
  readonly readyMade: ReadyMade;
  readonly #tables = new Map<FileTable, { readonly path: string; readonly options: OpenOptions }>();
  readonly #prepared: Prepared[] = [];
  readonly #samples: Sample[] = [];
  readonly #opened = new Map<Given, unknown>();

  constructor(registry: Registry, readyMade: ReadyMade) {
    this.registry = registry;
    this.readyMade = readyMade;
  }

  protected abstract openFile(path: string, options: OpenOptions): Promise<DataFile>;

  /** The path that a document in `folder` means by `name`. A file has one such path, however it is named. */
  protected abstract place(folder: string, name: string): string;

  /** Hears of each step of a computation, and then of its end. */
  protected abstract onStep(step: Step | undefined): Promise<void> | void;

  /** Whether some open file has over this many bytes, and each can be read again. */
  abstract mayReread(bytes: number): boolean;

  async open(path: string, options: OpenOptions = {}): Promise<FileTable> {
    const table = new FileTable(await this.openFile(path, options));
    this.#tables.set(table, { path, options });
    return table;
  }

  /** The keys with their files opened. Two samples may share them, and the files are then opened once. */
  async #withFiles(given: Given, open: () => Promise<unknown>): Promise<unknown> {
    if (!this.#opened.has(given)) this.#opened.set(given, await open());
    return this.#opened.get(given);
  }

  /** A file after the design's steps and then `steps`, checked against the headers. */
  async prepare(table: FileTable, source: DesignSource, steps: Given): Promise<Prepared> {
    const designs = this.registry.list("design");
    const folderOf = ({ folder }: Given): Folder => ({
      place: (name) => this.place(folder, name),
      open: (path, options) => this.open(path, options),
    });
    const withSteps = (keys: unknown, given: Given): Promise<unknown> =>
      withPreparedTables(keys, folderOf(given), this.#tables.get(table)?.options ?? {});
    const design = await this.#withFiles(source, async () => {
      const { spec } = source;
      if (!isRecord(spec)) return spec;
      const type = String(spec.type).trim().toLowerCase();
      const keys = designs.find(({ name }) => name.toLowerCase() === type)?.keys ?? {};
      const opened = await withTables(param.object(keys), spec, folderOf(source));
      return "prepare" in keys ? opened : { ...(opened as object), prepare: await withSteps(spec.prepare, source) };
    });
    const own = readRecipe(await this.#withFiles(steps, () => withSteps(steps.spec, steps)), blameOf(steps));
    const prepared = prepareData(table, design, designs, own, blameOf(source));
    const stack = prepared.stack.map((each) => each.table);
    const paths = [table, ...stack].map((file) => this.place("", this.#tables.get(file as FileTable)?.path ?? ""));
    const twice = stack.find((_, k) => paths.indexOf(paths[k + 1]) <= k);
    if (twice) throw new InputError(`${twice.name} would be in the stack twice. Give each file once.`);
    checkApart([...this.#prepared, prepared]);
    this.#prepared.push(prepared);
    return prepared;
  }

  /** Checks a design against its prepared data's header. */
  design({ data, design }: Prepared, source: DesignSource): OpenSample {
    const designs = this.registry.list("design");
    const resolved = blameOf(source)(() => resolveDesign(design, designs, data));
    this.#samples.push({
      data,
      design: resolved,
      flags: source.flags,
      readyMade: () => designsFitting(this.readyMade, data, designs),
    });
    return { data, design: design as DesignSpec, resolved };
  }

  async sample(table: FileTable, source: DesignSource, steps: Given): Promise<OpenSample> {
    return this.design(await this.prepare(table, source, steps), source);
  }

  /** Reads every open file once, for these columns. */
  async load(reads: readonly Read[]): Promise<void> {
    const all = fileReads([...reads, ...this.#samples.flatMap(readsForDoubts)]);
    for (const table of this.#tables.keys()) await table.load(all.filter(({ from }) => from === table));
  }

  async drive<T>(steps: Steps<T>): Promise<T> {
    for (let next = steps.next(); ; next = steps.next()) {
      await this.onStep(next.done ? undefined : next.value);
      if (next.done) return next.value;
      const { load } = next.value;
      if (!load) continue;
      const late = fileReads(load);
      for (const table of this.#tables.keys()) await table.loadLate(late.filter(({ from }) => from === table));
    }
  }

  /** What the readers and the steps skipped or assumed, and what a run on these columns seems to overlook in the design. */
  warnings(reads: readonly Read[]): string[] {
    const doubts = this.#samples.flatMap((sample) => doubtsAbout(sample, reads));
    const notes = [...this.#tables.keys()].flatMap((table) => table.notes);
    return [...doubts, ...notes, ...this.#prepared.flatMap(({ warnings }) => [...warnings])];
  }

  /** Drives a computation on these columns, and adds the session's warnings to its own. */
  async result(steps: Steps<Result>, reads: readonly Read[]): Promise<Result> {
    const result = recordSteps(await this.drive(steps), this.#prepared);
    return { ...result, warnings: [...new Set([...this.warnings(reads), ...result.warnings])] };
  }

  protected async close(): Promise<void> {
    await Promise.all([...this.#tables.keys()].map((table) => table.close()));
  }

  /** Runs `work`, then closes the files whatever happens. */
  async use<T>(work: (session: this) => Promise<T>): Promise<T> {
    try {
      return await work(this);
    } finally {
      await this.close();
    }
  }
}
