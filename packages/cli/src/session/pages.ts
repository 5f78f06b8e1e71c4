// A second thread takes the cost of fresh memory off the main one: first for the columns, then for core's arrays.
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { lendMemory } from "@svyineq/core/internal";

/** With fewer, starting the thread costs more than it saves. */
const FEWEST_ROWS = 300_000;
/** What a table by domains needs. A job that needs less leaves the rest idle, and none is freed, hence the limit. */
const BYTES_A_ROW = 80;
const MOST_BYTES = 96 << 20;

export class Pages {
  readonly #threads: number;
  #worker: Promise<Worker> | undefined;

  constructor(threads = availableParallelism()) {
    this.#threads = threads;
  }

  /** Acts on the first large table only. `columns` are in shared memory, and about to be filled. */
  prepare(rows: number, columns: readonly ArrayBufferView[]): void {
    if (this.#worker || this.#threads < 2 || rows < FEWEST_ROWS) return;
    const script = new URL("./pages.worker.js", import.meta.url);
    if (!existsSync(script)) return;
    const reserve = new SharedArrayBuffer(Math.min(rows * BYTES_A_ROW, MOST_BYTES));
    lendMemory(reserve);
    const bytes = columns.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
    this.#worker = import("node:worker_threads").then(({ Worker }) =>
      // If it fails, the run is only slower.
      new Worker(script, { workerData: [bytes, [new Uint8Array(reserve)]] }).on("error", () => {}),
    );
  }

  async close(): Promise<void> {
    if (!this.#worker) return;
    lendMemory(undefined);
    await (await this.#worker).terminate();
  }
}
