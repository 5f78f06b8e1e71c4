import { statSync } from "node:fs";
import { resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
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
  type Memory,
  type Path,
  type Prepared,
  prepareData,
  type ResolvedDesign,
  readRecipe,
  recordSteps,
  resolveDesign,
  type Steps,
} from "@svyineq/core/internal";
import { type OpenOptions, openDataFile, storedFile, type UserDocument, withLines } from "@svyineq/formats/node";
import { designsFitting } from "../documents/design-file.ts";
import { doubtsAbout, type FlaggedDesign, readsForDoubts, type Sample } from "./doubts.ts";
import { FileTable } from "./file-table.ts";
import { Pages } from "./pages.ts";
import { Progress } from "./progress.ts";
import { withPreparedTables, withTables } from "./second-files.ts";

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

/** How often a computation lets the event loop turn, so that signals are handled. */
const TURN_MS = 100;

function blameOf({ document, base }: Given): Blame {
  return (step) => (document ? withLines(document, step, base) : step());
}

/** The files of one command: it opens them, reads what plans need in one pass each, and drives the computation. */
export class Session {
  readonly registry: Registry;
  /** The paths of the data files and layouts that were opened. */
  readonly inputs: string[] = [];
  readonly #pages: Pages;
  readonly #tables = new Map<FileTable, { readonly path: string; readonly options: OpenOptions }>();
  readonly #prepared: Prepared[] = [];
  readonly #samples: Sample[] = [];
  readonly #opened = new Map<Given, unknown>();
  readonly #progress = new Progress(process.stderr);

  constructor(registry: Registry, threads?: number) {
    this.registry = registry;
    this.#pages = new Pages(threads);
  }

  get memory(): Memory {
    return this.#pages.memory;
  }

  /** False if a file is a pipe. */
  get canReread(): boolean {
    return [...this.#tables.values()].every(({ path }) => path !== "-" && statSync(storedFile(path).path).isFile());
  }

  async open(path: string, options: OpenOptions = {}): Promise<FileTable> {
    this.#pages.expect(path);
    const onProgress = (done: number): void => this.#progress.show("Reading", done);
    const table = new FileTable(
      await openDataFile(path, { ...options, threads: this.#pages.otherThreads, onProgress }),
    );
    this.#tables.set(table, { path, options });
    // For a member of an archive, the input is the archive.
    this.inputs.push(
      ...[path, options.layout ?? "-"].flatMap((input) => (input === "-" ? [] : storedFile(input).path)),
    );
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
    const open = (path: string, options: OpenOptions): Promise<FileTable> => this.open(path, options);
    const withSteps = (keys: unknown, { folder }: Given): Promise<unknown> =>
      withPreparedTables(keys, folder, open, this.#tables.get(table)?.options ?? {});
    const design = await this.#withFiles(source, async () => {
      const { spec, folder } = source;
      if (!isRecord(spec)) return spec;
      const type = String(spec.type).trim().toLowerCase();
      const keys = designs.find(({ name }) => name.toLowerCase() === type)?.keys ?? {};
      const opened = await withTables(param.object(keys), spec, folder, open);
      return "prepare" in keys ? opened : { ...(opened as object), prepare: await withSteps(spec.prepare, source) };
    });
    const own = readRecipe(await this.#withFiles(steps, () => withSteps(steps.spec, steps)), blameOf(steps));
    const prepared = prepareData(table, design, designs, own, blameOf(source));
    const stack = prepared.stack.map((each) => each.table);
    const paths = [table, ...stack].map((file) => resolve(this.#tables.get(file as FileTable)?.path ?? ""));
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
    this.#samples.push({ data, design: resolved, flags: source.flags, readyMade: () => designsFitting(data, designs) });
    return { data, design: design as DesignSpec, resolved };
  }

  async sample(table: FileTable, source: DesignSource, steps: Given): Promise<OpenSample> {
    return this.design(await this.prepare(table, source, steps), source);
  }

  /** Reads every open file once, for these columns. */
  async load(reads: readonly Read[]): Promise<void> {
    const all = fileReads([...reads, ...this.#samples.flatMap(readsForDoubts)]);
    for (const table of this.#tables.keys()) {
      const own = all.filter(({ from }) => from === table);
      await table.load(own, (rows, columns) => this.#pages.prepare(rows, columns));
      this.#pages.prepare(table.rows, []);
    }
  }

  async drive<T>(steps: Steps<T>): Promise<T> {
    let due = Date.now() + TURN_MS;
    for (let next = steps.next(); ; next = steps.next()) {
      if (next.done) {
        this.#progress.clear();
        return next.value;
      }
      const { activity, done, total, load } = next.value;
      this.#progress.show(activity, done / total);
      if (Date.now() > due) due = (await nextTurn(Date.now())) + TURN_MS;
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

  /** Runs `work`, then closes the files whatever happens. */
  async use<T>(work: (session: Session) => Promise<T>): Promise<T> {
    try {
      return await work(this);
    } finally {
      this.#progress.clear();
      this.#pages.close();
      await Promise.all([...this.#tables.keys()].map((table) => table.close()));
    }
  }
}
