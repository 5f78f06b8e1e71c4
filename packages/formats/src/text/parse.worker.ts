import { parentPort, workerData } from "node:worker_threads";
import type { Block, Plan } from "./block.ts";
import { BlockParser } from "./parser.ts";

const parser = new BlockParser(workerData as Plan);
parentPort?.on("message", (block: Block) => parentPort?.postMessage(parser.parse(block)));
parentPort?.postMessage("ready");
