import { parentPort, workerData } from "node:worker_threads";
import { type Block, type Plan } from "../text/block.ts";
import { BlockParser } from "../text/parser.ts";

const parser = new BlockParser(workerData as Plan);
parentPort?.on("message", (block: Block) => parentPort?.postMessage(parser.parse(block)));
parentPort?.postMessage("ready");
