// A second thread takes the cost of fresh memory off the main one: first for the columns, then for core's arrays.
import { existsSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { Memory } from "@svyineq/core/internal";
import { startThread } from "@svyineq/formats/node";

/** For less, starting the thread costs more than it saves. */
const FEWEST_ROWS = 150_000;
const FEWEST_FILE_BYTES = 10 << 20;
/** What a table by domains needs. A job that needs less leaves the rest idle, and none is freed, hence the limit. */
const BYTES_A_ROW = 80;
const MOST_BYTES = 96 << 20;
/** The rows are only a forecast, so this bounds what a wrong one wastes. */
const MOST_COLUMN_BYTES = 256 << 20;

export class Pages {
  /** For core. */
  readonly memory = new Memory();
  readonly #script = new URL("./pages.worker.js", import.meta.url);
  readonly #threads: number;
  /** The threads for parsing, the main one included. This one is idle most of the time, so only a stated limit counts it. */
  readonly otherThreads: number;
  #worker: Worker | undefined;
  #lent = false;

  constructor(limit?: number) {
    this.#threads = limit ?? availableParallelism();
    this.otherThreads = limit === undefined ? this.#threads : Math.max(limit - 1, 1);
  }

  /** There is no worker when running from TypeScript source. If it fails, the run is only slower. */
  #hire(): Worker | undefined {
    if (this.#worker || this.#threads < 2 || !existsSync(this.#script)) return this.#worker;
    this.#worker = startThread(this.#script).on("error", () => {});
    return this.#worker;
  }

  /** A thread is slow to start, so for a large file it starts before the header is read. */
  expect(path: string): void {
    try {
      if (statSync(path).size >= FEWEST_FILE_BYTES) this.#hire();
    } catch {
      // The reader says what is wrong with the path.
    }
  }

  /** Acts on the first large table only. `columns` are in shared memory, and about to be filled. */
  prepare(rows: number, columns: readonly ArrayBufferView[]): void {
    const worker = this.#lent || rows < FEWEST_ROWS ? undefined : this.#hire();
    if (!worker) return;
    const reserve = new SharedArrayBuffer(Math.min(rows * BYTES_A_ROW, MOST_BYTES));
    this.memory.cutFrom(reserve);
    this.#lent = true;
    const share = Math.min(MOST_COLUMN_BYTES / columns.reduce((sum, { byteLength }) => sum + byteLength, 0), 1);
    const bytes = columns.map(
      (view) => new Uint8Array(view.buffer, view.byteOffset, Math.floor(share * view.byteLength)),
    );
    worker.postMessage([bytes, [new Uint8Array(reserve)]]);
  }

  close(): void {
    void this.#worker?.terminate();
  }
}
