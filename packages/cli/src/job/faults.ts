import { InputError } from "@svyineq/core";
import { faultsOf, messageOf, type Path } from "@svyineq/core/internal";
import type { UserDocument } from "@svyineq/formats/node";

/** Gathers a job's faults with their lines, so that one run reports them all. */
export class Faults {
  readonly #document: UserDocument;
  readonly #messages = new Map<string, number>();

  constructor(document: UserDocument) {
    this.#document = document;
  }

  add(path: Path, message: string): void {
    const { name } = this.#document;
    const line = this.#document.locate(path);
    const located = message.startsWith(`${name}, line `) ? message : `${name}, ${line}: ${message}`;
    this.#messages.set(located, Number(line.replace(/\D/g, "")));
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
    const inOrder = [...this.#messages].sort(([, a], [, b]) => a - b);
    return new InputError(inOrder.map(([message]) => message).join("\n"));
  }

  get any(): boolean {
    return this.#messages.size > 0;
  }
}
