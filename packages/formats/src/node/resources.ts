// How many threads and how much shared memory a run's files are worth.
import { statSync } from "node:fs";
import { Memory } from "@svyineq/core/internal";
import { ThreadPool } from "./pool.ts";
import { CompiledWorkspace } from "./workspace.ts";

/** For less, loading the compiled loops, or starting a thread, costs more than it saves. */
const FEWEST_ROWS_COMPILED = 2000;
const ROWS_A_THREAD = 150_000;
const FILE_BYTES_A_THREAD = 10 << 20;
/** What a table by domains with replicates needs in all, besides its columns. */
const BYTES_A_ROW = 192;
/** Pages that are made ready are wasted if the job needs fewer: so what any estimate needs, and a little for a table. */
const preparedFor = (rows: number, bytes: number): number =>
  Math.min(bytes + 40 * rows + Math.min(24 * rows, 24 << 20), 1 << 30);

/** Each further thread needs twice the work, so that threads stay a small part of the memory. */
const threadsFor = (worth: number): number => 1 + Math.floor(Math.log2(worth));

/** What one run's readers and computations share. */
export class Resources {
  readonly pool: ThreadPool;
  readonly memory = new Memory();
  /** Null once it has proved to be unavailable. */
  #workspace: CompiledWorkspace | null | undefined;
  #rows = 0;

  /** `threads` counts this one. */
  constructor(threads?: number) {
    this.pool = new ThreadPool(threads);
  }

  /** A thread is slow to start, so for a large file some start before the header is read. */
  expectFile(path: string): void {
    try {
      this.pool.growTo(Math.min(threadsFor(statSync(path).size / FILE_BYTES_A_THREAD), 3));
    } catch {
      // The reader says what is wrong with the path.
    }
  }

  /** Makes room to work on this many rows, and for columns of this many bytes. */
  expectRows(rows: number, bytes = 0): void {
    if (rows < FEWEST_ROWS_COMPILED) return;
    this.pool.growTo(threadsFor(rows / ROWS_A_THREAD));
    try {
      if (this.#workspace === undefined) this.memory.lend((this.#workspace = new CompiledWorkspace(this.pool)));
    } catch {
      // The same loops then run as JavaScript, on this thread.
      this.#workspace = null;
    }
    if (this.#workspace) this.#workspace.allowance += bytes + BYTES_A_ROW * Math.max(rows - this.#rows, 0);
    if (this.#rows === 0) this.#workspace?.prepare(preparedFor(rows, bytes));
    this.#rows = Math.max(rows, this.#rows);
  }
}
