import { statSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Registry } from "@svyineq/core";
import type { Memory, Step } from "@svyineq/core/internal";
import { READY_MADE } from "@svyineq/designs/internal";
import { Session as AnySession } from "@svyineq/formats";
import { type DataFile, type OpenOptions, openWith, Resources, storedFile } from "@svyineq/formats/node";
import { Progress } from "./progress.ts";

export type { DesignSource, Given, OpenSample } from "@svyineq/formats";

/** How often a computation lets the event loop turn, so that signals are handled. */
const TURN_MS = 100;

/** The files of one command, on disk or in a pipe. */
export class Session extends AnySession {
  /** The paths of the data files and layouts that were opened. */
  readonly inputs: string[] = [];
  readonly #threads: number | undefined;
  readonly #resources: Resources;
  readonly #progress = new Progress(process.stderr);
  #hasPipe = false;
  #due = Date.now() + TURN_MS;

  constructor(registry: Registry, threads?: number) {
    super(registry, READY_MADE);
    this.#threads = threads;
    this.#resources = new Resources(threads);
  }

  /** One with the same plugins, and none of its files. */
  apart(): Session {
    return new Session(this.registry, this.#threads);
  }

  get memory(): Memory {
    return this.#resources.memory;
  }

  mayReread(bytes: number): boolean {
    return !this.#hasPipe && this.inputs.some((path) => (statSync(path, { throwIfNoEntry: false })?.size ?? 0) > bytes);
  }

  protected async openFile(path: string, options: OpenOptions): Promise<DataFile> {
    const onProgress = (done: number): void => this.#progress.show("Reading", done);
    const file = await openWith(path, { ...options, onProgress }, this.#resources);
    this.#hasPipe ||= path === "-" || !statSync(storedFile(path).path, { throwIfNoEntry: false })?.isFile();
    // For a member of an archive, the input is the archive.
    this.inputs.push(
      ...[path, options.layout ?? "-"].flatMap((input) => (input === "-" ? [] : storedFile(input).path)),
    );
    return file;
  }

  /** A document written on Windows runs anywhere. */
  protected place(folder: string, name: string): string {
    return name === "-" ? name : isAbsolute(name) ? resolve(name) : resolve(folder, name.replaceAll("\\", "/"));
  }

  protected async onStep(step: Step | undefined): Promise<void> {
    if (!step) return this.#progress.clear();
    this.#progress.show(step.activity, step.done / step.total);
    if (Date.now() > this.#due) this.#due = (await nextTurn(Date.now())) + TURN_MS;
  }

  protected override close(): Promise<void> {
    this.#progress.clear();
    this.#resources.pool.close();
    return super.close();
  }
}
