import { InputError } from "@svyineq/core";
import { faultsOf, messageOf, type Path } from "@svyineq/core/internal";
import type { UserDocument } from "../documents/yaml.ts";

/** Gathers a job's faults with their lines, so that one run reports them all. */
export class Faults {
  readonly #document: UserDocument;
  readonly #messages = new Set<string>();

  constructor(document: UserDocument) {
    this.#document = document;
  }

  add(path: Path, message: string): void {
    const { name } = this.#document;
    const located = message.startsWith(`${name}, line `);
    this.#messages.add(located ? message : `${name}, ${this.#document.locate(path)}: ${message}`);
  }

  /** Records bad input as a fault of the key at `path`, or of the keys within it that the error names. */
  record(path: Path, error: unknown): undefined {
    if (!(error instanceof InputError)) throw error;
    for (const fault of faultsOf(error) ?? [{ path: [], message: messageOf(error) }]) {
      this.add([...path, ...fault.path], fault.message);
    }
    return undefined;
  }

  attempt<T>(path: Path, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      return this.record(path, error);
    }
  }

  get error(): InputError {
    return new InputError([...this.#messages].join("\n"));
  }

  get any(): boolean {
    return this.#messages.size > 0;
  }
}
