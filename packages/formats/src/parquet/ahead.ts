// While one replicate's columns are in use, another thread decodes the next one's.
import type { Thread } from "../bytes/input.ts";
import type { ColumnSelection } from "../columns/source.ts";

interface Request {
  readonly selection: ColumnSelection;
  /** Nothing if the columns have a fault. They are then read again here, which reports it if they are ever wanted. */
  readonly columns: Promise<Float64Array[] | undefined>;
}

const sameNames = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((name, k) => name === b[k]);

export class ReadAhead {
  readonly #thread: Thread;
  #ready = false;
  #failure: Error | undefined;
  #request: Request | undefined;
  #answer = (_columns: Float64Array[] | undefined): void => {};

  constructor(thread: Thread) {
    this.#thread = thread;
    thread.on("message", (columns: Float64Array[] | undefined) => {
      if (this.#ready) this.#answer(columns);
      this.#ready = true;
    });
    thread.on("error", (error: Error) => {
      // A thread that cannot start has been given nothing, and is not missed.
      if (this.#ready) this.#failure = error;
      this.#answer(undefined);
    });
  }

  /** The selection's columns, if they are what was read ahead. The thread then starts on `next`. */
  async take({ numbers, labels, na, next = [], recycle }: ColumnSelection): Promise<Float64Array[] | undefined> {
    const asked = this.#request?.selection;
    const columns = await this.#request?.columns;
    if (this.#failure) throw this.#failure;
    const found = asked && labels.length === 0 && asked.na === na && sameNames(asked.numbers, numbers) && columns;
    // If the guess was wrong, the caller's own read writes over what it recycles. That is a row short of its buffer
    // in a file that ends with a row of totals.
    const spares = found ? recycle?.map(({ buffer }) => new Float64Array(buffer)) : columns;
    this.#request = undefined;
    if (this.#ready && next.length > 0) {
      const selection = { numbers: next, labels: [], na, recycle: spares };
      this.#request = { selection, columns: new Promise((resolve) => (this.#answer = resolve)) };
      this.#thread.postMessage(selection);
    }
    return found || undefined;
  }

  close(): void {
    this.#thread.terminate();
  }
}
