import { resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { DesignSpec, Params, Read, Registry, Result } from "@svyineq/core";
import {
  isRecord,
  type Memory,
  type Path,
  type ResolvedDesign,
  resolveDesign,
  type Steps,
} from "@svyineq/core/internal";
import type { ReadOptions } from "@svyineq/formats/node";
import { openDataFile, type UserDocument, withLines } from "@svyineq/formats/node";
import { designsFitting } from "../documents/design-file.ts";
import { doubtsAbout, type FlaggedDesign, readsForDoubts, type Sample } from "./doubts.ts";
import { FileTable } from "./file-table.ts";
import { Pages } from "./pages.ts";
import { Progress } from "./progress.ts";

/** A design as the user gave it: by flags, or in a document, whose faults then get line numbers. */
export interface DesignSource {
  readonly spec: unknown;
  /** What paths in it are relative to. */
  readonly folder: string;
  readonly document?: UserDocument;
  /** Where the design stands in the document. */
  readonly base?: Path;
  /** Given if flags made the design, or nothing did. */
  readonly flags?: FlaggedDesign;
}

/** How often a computation lets the event loop turn, so that signals are handled. */
const TURN_MS = 100;
const TABLE_OPTIONS = ["format", "delimiter", "decimal", "encoding", "skip", "sheet"] as const;

/** How to read a design's second table, from the keys beside its own. */
function tableOptions(keys: Record<string, unknown>, folder: string): ReadOptions {
  return {
    ...Object.fromEntries(TABLE_OPTIONS.map((key) => [key, keys[key] ?? undefined])),
    na: [keys.na ?? []].flat().map(String),
    layout: typeof keys.layout === "string" ? resolve(folder, keys.layout) : undefined,
  };
}

/** The files of one command: it opens them, reads what plans need in one pass each, and drives the computation. */
export class Session {
  readonly registry: Registry;
  /** The paths of the data files and layouts that were opened. */
  readonly inputs: string[] = [];
  readonly #pages: Pages;
  readonly #tables: FileTable[] = [];
  readonly #samples: Sample[] = [];
  /** Two samples may share a design, whose files are then opened once. */
  readonly #designs = new Map<DesignSource, unknown>();
  readonly #progress = new Progress(process.stderr);

  constructor(registry: Registry, threads?: number) {
    this.registry = registry;
    this.#pages = new Pages(threads);
  }

  get memory(): Memory {
    return this.#pages.memory;
  }

  async open(path: string, options: ReadOptions = {}): Promise<FileTable> {
    this.#pages.expect(path);
    const onProgress = (done: number): void => this.#progress.show("Reading", done);
    const table = new FileTable(
      await openDataFile(path, { ...options, threads: this.#pages.otherThreads, onProgress }),
    );
    this.#tables.push(table);
    this.inputs.push(...[path, options.layout ?? "-"].filter((input) => input !== "-"));
    return table;
  }

  async #withTables(params: Params, keys: unknown, folder: string): Promise<unknown> {
    if (!isRecord(keys)) return keys;
    const opened = { ...keys };
    for (const [key, shape] of Object.entries(params)) {
      const value = keys[key];
      if (shape.kind === "object" && value !== undefined)
        opened[key] = await this.#withTables(shape.fields, value, folder);
      if (shape.kind !== "table" || typeof value !== "string") continue;
      opened[key] = await this.open(resolve(folder, value), { ...tableOptions(keys, folder), name: value });
    }
    return opened;
  }

  /** Opens the design's second files, and checks it against the data's header. */
  async design(source: DesignSource, data: FileTable): Promise<DesignSpec> {
    const { spec, folder, document, base, flags } = source;
    const designs = this.registry.list("design");
    const type = isRecord(spec) && typeof spec.type === "string" ? spec.type.trim().toLowerCase() : undefined;
    const opened =
      this.#designs.get(source) ??
      (await this.#withTables(designs.find(({ name }) => name.toLowerCase() === type)?.keys ?? {}, spec, folder));
    this.#designs.set(source, opened);
    const check = (): ResolvedDesign => resolveDesign(opened, designs, data);
    const design = document ? withLines(document, check, base) : check();
    this.#samples.push({ data, design, flags, readyMade: () => designsFitting(data, designs) });
    return opened as DesignSpec;
  }

  /** Reads every open file once, for these columns. */
  async load(reads: readonly Read[]): Promise<void> {
    const all = [...reads, ...this.#samples.flatMap(readsForDoubts)];
    for (const table of this.#tables) {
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
      if (load) for (const table of this.#tables) await table.loadLate(load.filter(({ from }) => from === table));
    }
  }

  /** What the readers skipped or assumed, and what a run on these columns seems to overlook in the design. */
  warnings(reads: readonly Read[]): string[] {
    const doubts = this.#samples.flatMap((sample) => doubtsAbout(sample, reads));
    return [...doubts, ...this.#tables.flatMap(({ notes }) => notes)];
  }

  /** Drives a computation on these columns, and adds the session's warnings to its own. */
  async result(steps: Steps<Result>, reads: readonly Read[]): Promise<Result> {
    const result = await this.drive(steps);
    return { ...result, warnings: [...new Set([...this.warnings(reads), ...result.warnings])] };
  }

  /** Runs `work`, then closes the files whatever happens. */
  async use<T>(work: (session: Session) => Promise<T>): Promise<T> {
    try {
      return await work(this);
    } finally {
      this.#progress.clear();
      this.#pages.close();
      await Promise.all(this.#tables.map((table) => table.close()));
    }
  }
}
