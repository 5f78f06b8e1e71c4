import { createRequire } from "node:module";
import type { Worker } from "node:worker_threads";

/** V8's default range for a thread's code is large enough to break a limit on address space, which is fatal. */
const CODE_RANGE_MB = 16;

/** Loads `node:worker_threads` only now, as most runs need no thread. */
export function startThread(script: URL, workerData?: unknown): Worker {
  const { Worker } = createRequire(import.meta.url)("node:worker_threads") as typeof import("node:worker_threads");
  return new Worker(script, { workerData, resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB } });
}
