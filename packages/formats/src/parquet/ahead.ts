// While one replicate's columns are in use, another thread decodes the next one's.
import type { Memory } from "@svyineq/core/internal";
import type { Thread } from "../bytes/input.ts";
import type { ColumnSelection } from "../columns/source.ts";

interface Request {
  /** The other thread writes the columns to its `recycle`. */
  readonly selection: ColumnSelection & { readonly recycle: Float64Array[] };
  /** False if the columns have a fault. They are then read again here, which reports it if they are ever wanted. */
  readonly succeeds: Promise<boolean>;
}

const isShared = ({ buffer }: Float64Array): boolean => buffer instanceof SharedArrayBuffer;

const sameNames = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((name, k) => name === b[k]);

export class ReadAhead {
  readonly #thread: Thread;
  readonly #rows: number;
  readonly #memory: Memory | undefined;
  #ready = false;
  #failure: Error | undefined;
  #request: Request | undefined;
  #answer = (_succeeded: boolean): void => {};

  constructor(thread: Thread, rows: number, memory: Memory | undefined) {
    this.#thread = thread;
    this.#rows = rows;
    this.#memory = memory;
    thread.on("message", (succeeded: boolean) => {
      if (this.#ready) this.#answer(succeeded);
      this.#ready = true;
    });
    thread.on("error", (error: Error) => {
      // A thread that cannot start has been given nothing, and is not missed.
      if (this.#ready) this.#failure = error;
      this.#answer(false);
    });
  }

  /** The selection's columns, if they are what was read ahead. The thread then starts on `next`. */
  async take({ numbers, labels, na, next = [], recycle }: ColumnSelection): Promise<Float64Array[] | undefined> {
    const asked = this.#request?.selection;
    const succeeded = await this.#request?.succeeds;
    if (this.#failure) throw this.#failure;
    const found = succeeded && labels.length === 0 && asked && asked.na === na && sameNames(asked.numbers, numbers);
    // If the guess was wrong, the caller's own read writes over what it recycles.
    const spares = (found ? recycle : asked?.recycle)?.filter((own) => own.length === this.#rows && isShared(own));
    this.#request = undefined;
    if (this.#ready && next.length > 0) {
      const selection = { numbers: next, labels: [], na, recycle: next.map((_, k) => spares?.[k] ?? this.#fresh()) };
      this.#request = { selection, succeeds: new Promise((resolve) => (this.#answer = resolve)) };
      this.#thread.postMessage(selection);
    }
    return found ? asked.recycle : undefined;
  }

  #fresh(): Float64Array {
    const column = this.#memory?.zeros(Float64Array, this.#rows);
    return column && isShared(column) ? column : new Float64Array(new SharedArrayBuffer(8 * this.#rows));
  }

  close(): void {
    this.#thread.terminate();
  }
}
