// How many threads a run is worth, and the shared memory that they work on.
import { statSync } from "node:fs";
import type { ThreadPool } from "@svyineq/formats/node";

/** For less, starting a thread costs more than it saves. */
const ROWS_A_THREAD = 150_000;
const FILE_BYTES_A_THREAD = 10 << 20;
/** Each further thread needs this many times the work, so that threads stay a small part of the memory. */
const GROWTH = 2;
/** What a table by domains needs at first. Its pages are prepared, and wasted if the job needs less, hence the limit. */
const RESERVE = { bytesARow: 64, mostBytes: 96 << 20 };
/** The rows are only a forecast, so this bounds what a wrong one wastes. */
const MOST_COLUMN_BYTES = 64 << 20;
/** What a table by domains with replicates needs in all. */
const SHARED_BYTES_A_ROW = 128;

const threadsFor = (worth: number): number => 1 + Math.floor(Math.log(worth) / Math.log(GROWTH));

/** A thread is slow to start, so for a large file some start before the header is read. */
export function expectFile(pool: ThreadPool, path: string): void {
  try {
    pool.growTo(Math.min(threadsFor(statSync(path).size / FILE_BYTES_A_THREAD), 3));
  } catch {
    // The reader says what is wrong with the path.
  }
}

/** Lends the pool to core, for the first large table. `columns` are in shared memory, and about to be filled. */
export function shareRows(pool: ThreadPool, rows: number, columns: readonly ArrayBufferView[]): void {
  if (rows < ROWS_A_THREAD || pool.memory.threads > 1) return;
  pool.growTo(threadsFor(rows / ROWS_A_THREAD));
  if (pool.size === 1) return;
  const reserve = new SharedArrayBuffer(Math.min(rows * RESERVE.bytesARow, RESERVE.mostBytes));
  pool.memory.share(pool, reserve, rows * SHARED_BYTES_A_ROW);
  for (const { buffer, byteOffset, byteLength } of columns)
    pool.touch(new Uint8Array(buffer, byteOffset, Math.min(byteLength, MOST_COLUMN_BYTES / columns.length)));
  pool.touch(new Uint8Array(reserve));
}
