// How many threads a run is worth, and the shared memory that they work on.
import { statSync } from "node:fs";
import type { Crew } from "@svyineq/formats/node";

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
export function expectFile(crew: Crew, path: string): void {
  try {
    crew.hire(Math.min(threadsFor(statSync(path).size / FILE_BYTES_A_THREAD), 3));
  } catch {
    // The reader says what is wrong with the path.
  }
}

/** Lends the crew to core, for the first large table. `columns` are in shared memory, and about to be filled. */
export function shareRows(crew: Crew, rows: number, columns: readonly ArrayBufferView[]): void {
  if (rows < ROWS_A_THREAD || crew.memory.threads > 1) return;
  crew.hire(threadsFor(rows / ROWS_A_THREAD));
  if (crew.size === 1) return;
  const reserve = new SharedArrayBuffer(Math.min(rows * RESERVE.bytesARow, RESERVE.mostBytes));
  crew.memory.share(crew, reserve, rows * SHARED_BYTES_A_ROW);
  for (const { buffer, byteOffset, byteLength } of columns)
    crew.touch(new Uint8Array(buffer, byteOffset, Math.min(byteLength, MOST_COLUMN_BYTES / columns.length)));
  crew.touch(new Uint8Array(reserve));
}
