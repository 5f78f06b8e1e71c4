import { parentPort } from "node:worker_threads";

const PAGE_BYTES = 4096;
const TURNS = 64;

/** Writes to each page without changing a bit. Unlike Atomics.add, it does not read first, which would fault twice. */
function touch(bytes: Uint8Array, from: number, to: number): void {
  for (let at = Math.floor(from); at < to; at += PAGE_BYTES) Atomics.compareExchange(bytes, at, 0, 0);
}

// The arrays of one group fill side by side, so they take turns.
parentPort?.once("message", (groups: Uint8Array[][]) => {
  for (const group of groups) {
    for (let turn = 0; turn < TURNS; turn++) {
      for (const bytes of group) touch(bytes, (bytes.length * turn) / TURNS, (bytes.length * (turn + 1)) / TURNS);
    }
  }
});
