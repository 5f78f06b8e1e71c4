import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { messageOf } from "@svyineq/core/internal";
import type { ColumnSelection } from "../columns/source.ts";
import type { Block, Plan } from "../text/block.ts";
import { BlockParser } from "../text/parser.ts";
import { FAILED, OFFERED, REASON, type Share, watch, work } from "./handoff.ts";
import type { AheadSetting } from "./read-ahead.ts";

const PAGE_BYTES = 4096;
const TOUCHED_AT_ONCE = 1 << 20;
const WATCH_MS = 0.2;

type Order = Share | { pages: Uint8Array } | { service: string; setting: unknown; port: MessagePort };

const { counters, place } = workerData as { counters: Int32Array; place: number };
const parent = parentPort as MessagePort;
let chores = 0;

function occupy(change: 1 | -1): void {
  chores += change;
  Atomics.store(counters, place, Number(chores === 0));
}

/** Writes to each page without changing a bit. Unlike Atomics.add, it does not read first, which would fault twice. */
function touch(pages: Uint8Array): void {
  if (pages.length > TOUCHED_AT_ONCE) setImmediate(touch, pages.subarray(TOUCHED_AT_ONCE));
  const end = Math.min(pages.length, TOUCHED_AT_ONCE);
  for (let at = 0; at < end; at += PAGE_BYTES) Atomics.compareExchange(pages, at, 0, 0);
}

function parse(plan: Plan, port: MessagePort): void {
  const parser = new BlockParser(plan);
  port.on("message", (block: Block) => port.postMessage(parser.parse(block)));
  port.postMessage("ready");
}

async function readAhead(setting: AheadSetting, port: MessagePort): Promise<void> {
  const read = await (await import("./read-ahead.ts")).openAhead(setting);
  port.on("message", (ahead: ColumnSelection) => {
    occupy(1);
    void read(ahead).then((done) => {
      port.postMessage(done);
      occupy(-1);
    });
  });
  port.postMessage("ready");
}

function obey(order: Order): void {
  if ("pages" in order) touch(order.pages);
  else if ("sweep" in order) work(order, counters, 2);
  else if (order.service === "parse") parse(order.setting as Plan, order.port);
  else void readAhead(order.setting as AheadSetting, order.port);
}

parent.on("message", (first: Order) => {
  // Sweeps come in runs, so after one it stays awake for the next.
  for (let order: Order | undefined = first; order; ) {
    obey(order);
    if (!("sweep" in order) || chores > 0) return;
    const offered: number = (order.first + Math.ceil(order.n / order.stride)) | 0;
    order = watch(counters, OFFERED, offered, WATCH_MS) ? receiveMessageOnPort(parent)?.message : undefined;
  }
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
Atomics.store(counters, place, 1);
