import { parentPort, workerData } from "node:worker_threads";
import type { Block, Forecast, Plan } from "./block.ts";
import { BlockParser } from "./parser.ts";

const PAGE_BYTES = 4096;

const parser = new BlockParser(workerData as Plan);
let columns: { bytes: Uint8Array; size: number }[] = [];

/**
 * The first write to a page of memory costs more than parsing the numbers that fill it. Writing here, without
 * changing a bit, takes that cost off the main thread, which copies every block into the columns.
 */
function touchPages({ from, to }: Forecast): void {
  for (const { bytes, size } of columns) {
    const end = Math.min(to * size, bytes.length);
    for (let at = Math.ceil((from * size) / PAGE_BYTES) * PAGE_BYTES; at < end; at += PAGE_BYTES) {
      // Unlike Atomics.add, this does not read first, which would fault twice.
      Atomics.compareExchange(bytes, at, 0, 0);
    }
  }
}

parentPort?.on("message", ({ block, forecast }: { block: Block; forecast: Forecast }) => {
  columns =
    forecast.columns?.map((column) => ({ bytes: new Uint8Array(column.buffer), size: column.BYTES_PER_ELEMENT })) ??
    columns;
  touchPages(forecast);
  parentPort?.postMessage(parser.parse(block));
});
parentPort?.postMessage("ready");
