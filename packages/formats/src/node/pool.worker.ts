import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { messageOf } from "@svyineq/core/internal";
import type { ColumnSelection } from "../columns/source.ts";
import type { Block, Plan } from "../text/block.ts";
import { BlockParser } from "../text/parser.ts";
import {
  ASLEEP,
  type Board,
  BUSY,
  type Compiled,
  FAILED,
  loopsOf,
  type Machine,
  OFFERED,
  REASON,
  watch,
  work,
} from "./handoff.ts";
import type { AheadSetting } from "./read-ahead.ts";

const TOUCHED_AT_ONCE = 1 << 16;
const WATCH_MS = 1;

/** A number is a call to sweep, from that offset among the shares. */
type Order = number | Machine | { pages: Uint8Array } | { service: string; setting: unknown; port: MessagePort };

const { board, place } = workerData as { board: Board; place: number };
const { counters } = board;
const parent = parentPort as MessagePort;
let loops: Compiled[] = [];
let fresh: Uint8Array = new Uint8Array(0);

/** Writes to a few pages without changing a bit. Unlike Atomics.add, it does not read first, which would fault twice. */
function touch(): boolean {
  for (let at = 0; at < Math.min(fresh.length, TOUCHED_AT_ONCE); at += 4096) Atomics.compareExchange(fresh, at, 0, 0);
  fresh = fresh.subarray(TOUCHED_AT_ONCE);
  return fresh.length > 0;
}

function touchAll(): void {
  for (let k = 0; k < 8; k++) touch();
  if (fresh.length > 0) setImmediate(touchAll);
}

/** Sweeps come in runs, so after one it stays awake for the next, unless it has been given other work. */
function sweep(offset: number): void {
  for (let seen = NaN; Number.isNaN(seen) || watch(counters, OFFERED, seen, WATCH_MS); ) {
    seen = Atomics.load(counters, OFFERED);
    work(board, loops, offset);
    if (Atomics.load(counters, place) === BUSY) break;
    while (Atomics.load(counters, OFFERED) === seen && touch());
  }
  Atomics.store(counters, place, ASLEEP);
}

function parse(plan: Plan, port: MessagePort): void {
  const parser = new BlockParser(plan);
  port.on("message", (block: Block) => port.postMessage(parser.parse(block)));
  port.postMessage("ready");
}

async function readAhead(setting: AheadSetting, port: MessagePort): Promise<void> {
  const read = await (await import("./read-ahead.ts")).openAhead(setting);
  port.on("message", (ahead: ColumnSelection) => {
    void read(ahead).then((done) => {
      port.postMessage(done);
      if (loops.length > 0) Atomics.store(counters, place, ASLEEP);
    });
  });
  port.postMessage("ready");
}

parent.on("message", (order: Order) => {
  if (typeof order === "number") sweep(order);
  else if ("pages" in order) {
    fresh = order.pages;
    touchAll();
  } else if ("module" in order) {
    loops = loopsOf(order).map(([, loop]) => loop);
    Atomics.store(counters, place, ASLEEP);
  } else if (order.service === "parse") parse(order.setting as Plan, order.port);
  else void readAhead(order.setting as AheadSetting, order.port);
});
// The main thread hears no event while it waits for a sweep.
let reason = "it ended";
process.on("uncaughtExceptionMonitor", (error) => {
  reason = messageOf(error).slice(0, REASON.length) || reason;
});
process.on("exit", () => {
  for (let k = 0; k < reason.length; k++) counters[REASON.at + k] = reason.charCodeAt(k);
  Atomics.store(counters, FAILED, reason.length);
});
