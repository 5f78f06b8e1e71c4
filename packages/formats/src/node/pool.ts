// The threads of one run. They parse text, read ahead in Parquet, and take their share of sweeps.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import type { Thread } from "../bytes/input.ts";
import {
  ASLEEP,
  type Board,
  BUSY,
  type Compiled,
  FAILED,
  LEFT,
  type Machine,
  MOST_SHARES,
  MOST_THREADS,
  OFFERED,
  OPEN,
  REASON,
  STATES,
  WATCHING,
  watch,
  work,
} from "./handoff.ts";

/** V8's default range for a thread's code is large enough to break a limit on address space, which is fatal. */
const CODE_RANGE_MB = 16;
/** A thread that is killed cannot say so while this one waits for it. No stretch takes this many seconds. */
const MOST_SILENT_SECONDS = 120;

/**
 * On a busy machine a thread may lose its core with rows in hand. After waiting for one longer than this, and longer
 * than its own share took, the main thread works alone for some times as long.
 */
const STALL = { milliseconds: 3, times: 8 };

/** Loaded only when needed, as most runs need no thread. */
const workerThreads = (): typeof import("node:worker_threads") => createRequire(import.meta.url)("node:worker_threads");

function failure(reason: string): InputError {
  return new InputError(
    /memory|allocat/i.test(reason)
      ? `A thread ran out of memory (${reason}). Raise any limit on memory, or run again with --threads 1.`
      : `A thread failed (${reason}). Run again with --threads 1.`,
  );
}

export class ThreadPool {
  readonly #limit: number;
  readonly #script: URL;
  readonly #workers: Worker[] = [];
  readonly #board: Board = {
    counters: new Int32Array(new SharedArrayBuffer(4 * (REASON.at + REASON.length))),
    order: new Float64Array(new SharedArrayBuffer(256)),
  };
  #machine: Machine | undefined;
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
      const workerData = { board: this.#board, place: STATES + this.#workers.length };
      const options = { workerData, resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB } };
      // Whoever waits for a thread hears of its failure. One that fails with nothing in hand is not missed.
      const worker = new (workerThreads().Worker)(this.#script, options).on("error", () => {});
      worker.unref();
      if (this.#machine) worker.postMessage(this.#machine);
      this.#workers.push(worker);
    }
  }

  /** A line to each of up to `most` threads, which serve it, and take no sweeps while they are at its work. */
  serve(service: "parse" | "readAhead", setting: unknown, most: number): Thread[] {
    this.growTo(most);
    return this.#workers.slice(0, most).map((worker, k) => {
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
        postMessage: (message) => {
          Atomics.compareExchange(this.#board.counters, STATES + k, WATCHING, BUSY);
          near.postMessage(message);
        },
        on: (event, listener) =>
          event === "message" ? near.on(event, listener as () => void) : (onError = listener as () => void),
        terminate() {
          worker.off("error", fail).off("exit", fail).unref();
          near.close();
        },
      };
    });
  }

  /** Gives every thread the compiled loops, and the memory that they work in. */
  equip(machine: Machine): void {
    this.#machine = machine;
    for (const worker of this.#workers) worker.postMessage(machine);
  }

  /** Has a thread write to these pages when it has nothing else to do, as the first write to one is slow. */
  touch(pages: Uint8Array): void {
    this.#workers.at(-1)?.postMessage({ pages });
  }

  /** Sweeps `n` items, `stride` at a time, and returns once all are done. False, with nothing done, if it is alone. */
  share(loops: readonly Compiled[], place: number, n: number, stride: number, args: readonly number[]): boolean {
    const { counters, order } = this.#board;
    const start = performance.now();
    if (this.size === 1 || start < this.#aloneUntil) return false;
    const shares = Math.min(Math.ceil(n / stride), 8 * this.size, MOST_SHARES);
    order.set([place, n, stride, shares, args.length, ...args]);
    Atomics.store(counters, LEFT, shares);
    for (let share = 0; share < shares; share++) Atomics.store(counters, OPEN + share, 1);
    Atomics.add(counters, OFFERED, 1);
    for (const [k, worker] of this.#workers.entries())
      if (Atomics.compareExchange(counters, STATES + k, ASLEEP, WATCHING) === ASLEEP)
        worker.postMessage((k + 1) / this.size);
    work(this.#board, loops, 0);
    const worked = performance.now() - start;
    this.#join();
    const waited = performance.now() - start - worked;
    if (waited > Math.max(STALL.milliseconds, worked)) this.#aloneUntil = performance.now() + STALL.times * waited;
    return true;
  }

  /** Waits for the shares that other threads have taken. */
  #join(): void {
    const { counters } = this.#board;
    for (let left, silent = 0; (left = Atomics.load(counters, LEFT)) !== 0; ) {
      const said = Atomics.load(counters, FAILED);
      if (said > 0) throw failure(String.fromCharCode(...counters.subarray(REASON.at, REASON.at + said)));
      if (silent > 10 * MOST_SILENT_SECONDS) throw failure("it no longer answers");
      if (!watch(counters, LEFT, left, 1)) Atomics.wait(counters, LEFT, left, 100);
      silent = Atomics.load(counters, LEFT) === left ? silent + 1 : 0;
    }
  }

  close(): void {
    for (const worker of this.#workers.splice(0)) void worker.terminate();
  }
}
