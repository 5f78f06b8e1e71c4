// The threads of one run. They parse text, read ahead in Parquet, prepare fresh memory and take their share of sweeps.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { InputError } from "@svyineq/core";
import { Memory, messageOf, type Sweep, type SweepArguments, type Threads } from "@svyineq/core/internal";
import type { Thread } from "../bytes/input.ts";
import { DONE, FAILED, FREE, KNOWN_SWEEPS, OFFERED, REASON, type Share, watch, work } from "./handoff.ts";

const MOST_THREADS = 16;
/** V8's default range for a thread's code is large enough to break a limit on address space, which is fatal. */
const CODE_RANGE_MB = 16;
/** A thread that is killed cannot say so while this one waits for it. No stretch takes this many seconds. */
const MOST_SILENT_SECONDS = 120;

/**
 * On a busy machine a thread may lose its core with rows in hand. After waiting for one longer than this, and longer
 * than its own share took, the main thread works alone for some times as long.
 */
const STALL = { milliseconds: 3, times: 8 };

/** Each thread compiles a loop for itself, which pays only once the loop has had this many rows in all. */
const FEWEST_ROWS_SWEPT = 3_000_000;

/** Loaded only when needed, as most runs need no thread. */
const workerThreads = (): typeof import("node:worker_threads") => createRequire(import.meta.url)("node:worker_threads");

const isShared = (arg: SweepArguments[number]): boolean =>
  typeof arg !== "object" || arg.buffer instanceof SharedArrayBuffer;

function failure(reason: string): InputError {
  return new InputError(
    /memory|allocat/i.test(reason)
      ? `A thread ran out of memory (${reason}). Raise any limit on memory, or run again with --threads 1.`
      : `A thread failed (${reason}). Run again with --threads 1.`,
  );
}

export class ThreadPool implements Threads {
  /** For core and the readers. */
  readonly memory = new Memory();
  readonly #limit: number;
  readonly #script: URL;
  readonly #workers: Worker[] = [];
  readonly #counters = new Int32Array(new SharedArrayBuffer(4 * (REASON.at + REASON.length)));
  readonly #swept = new Float64Array(KNOWN_SWEEPS.length);
  #offered = 0;
  #aloneUntil = 0;

  /** `limit` counts this thread. No other starts until it is started. */
  constructor(limit = availableParallelism(), script = new URL("./pool.worker.js", import.meta.url)) {
    this.#limit = Math.min(limit, MOST_THREADS);
    this.#script = script;
  }

  get size(): number {
    return this.#workers.length + 1;
  }

  /** Brings the other threads up to this many, within the limit. There are none when running from TypeScript source. */
  growTo(others: number): void {
    while (this.size < Math.min(others + 1, this.#limit) && existsSync(this.#script)) {
      const workerData = { counters: this.#counters, place: FREE + this.#workers.length };
      const options = { workerData, resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB } };
      // Whoever waits for a thread hears of its failure. One that fails with nothing in hand is not missed.
      const worker = new (workerThreads().Worker)(this.#script, options).on("error", () => {});
      worker.unref();
      this.#workers.push(worker);
    }
  }

  /** A line to each of up to `most` threads, which serve it, and take no sweeps while they are at its work. */
  serve(service: "parse" | "readAhead", setting: unknown, most: number): Thread[] {
    this.growTo(most);
    return this.#workers.slice(0, most).map((worker) => {
      const { port1: near, port2: port } = new (workerThreads().MessageChannel)();
      let onError: ((error: InputError) => void) | undefined;
      const fail = (cause: unknown): void => {
        onError?.(failure(typeof cause === "number" ? `it ended with code ${cause}` : messageOf(cause)));
        onError = undefined;
        near.removeAllListeners("message");
      };
      worker.on("error", fail).on("exit", fail).postMessage({ service, setting, port }, [port]);
      // Otherwise, if it died, nothing would keep the process alive to hear of it.
      worker.ref();
      return {
        postMessage: (message) => near.postMessage(message),
        on: (event, listener) =>
          event === "message" ? near.on(event, listener as () => void) : (onError = listener as () => void),
        terminate() {
          worker.off("error", fail).off("exit", fail).unref();
          near.close();
        },
      };
    });
  }

  /** Has a thread write to these pages when it has nothing else to do, as the first write to one is slow. */
  touch(pages: Uint8Array): void {
    this.#workers.at(-1)?.postMessage({ pages });
  }

  sweep<A extends SweepArguments>(loop: Sweep<A>, n: number, stride: number, args: A): boolean {
    const counters = this.#counters;
    const free = this.#workers.filter((_, k) => Atomics.load(counters, FREE + k) === 1);
    const sweep = KNOWN_SWEEPS.indexOf(loop);
    const start = performance.now();
    // Parts stand for the rows of their longest array.
    const rows = stride > 1 ? n : Math.max(...args.map((arg) => (typeof arg === "object" ? arg.byteLength / 8 : 0)));
    if (sweep < 0 || (this.#swept[sweep] += rows) < FEWEST_ROWS_SWEPT) return false;
    if (free.length === 0 || start < this.#aloneUntil || !args.every(isShared)) return false;
    const share: Share = { sweep, n, stride, args, first: this.#offered };
    this.#offered = (this.#offered + Math.ceil(n / stride)) | 0;
    for (const worker of free) worker.postMessage(share);
    Atomics.store(counters, OFFERED, this.#offered);
    work(share, counters, this.size);
    const worked = performance.now() - start;
    this.#join();
    const waited = performance.now() - start - worked;
    if (waited > Math.max(STALL.milliseconds, worked)) this.#aloneUntil = performance.now() + STALL.times * waited;
    return true;
  }

  /** Waits for the stretches that other threads have taken. */
  #join(): void {
    const counters = this.#counters;
    for (let done, silent = 0; (done = Atomics.load(counters, DONE)) !== this.#offered; ) {
      const said = Atomics.load(counters, FAILED);
      if (said > 0) throw failure(String.fromCharCode(...counters.subarray(REASON.at, REASON.at + said)));
      if (silent > 10 * MOST_SILENT_SECONDS) throw failure("it no longer answers");
      if (!watch(counters, DONE, done, 0.2)) Atomics.wait(counters, DONE, done, 100);
      silent = Atomics.load(counters, DONE) === done ? silent + 1 : 0;
    }
  }

  close(): void {
    for (const worker of this.#workers.splice(0)) void worker.terminate();
  }
}
