// Reads the rows below the header, block by block.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { ByteStream } from "../bytes.ts";
import { LIMITS } from "../limits.ts";
import type { ReadOptions } from "../source.ts";
import { allocateBlock, type Block, type Plan } from "./block.ts";
import { Crew, type Task } from "./crew.ts";
import { LF, wholeLines } from "./fields.ts";
import type { Gatherer } from "./gather.ts";

const BLOCK_BYTES = 1 << 19;
/** A smaller file is read before a worker has started. */
const FEWEST_BYTES_FOR_WORKERS = 12 << 20;
const MOST_BLOCKS_WAITING = 12;

/** The next whole lines; at the end, an empty block; for a line past the limit, nothing. */
async function nextBlock(bytes: ByteStream, plan: Plan, spare?: SharedArrayBuffer): Promise<Block | undefined> {
  for (let size = BLOCK_BYTES; size <= LIMITS.recordBytes; size *= 2) {
    const memory = (size === BLOCK_BYTES && spare) || allocateBlock(plan, size);
    const text = Buffer.from(memory, 0, size);
    const filled = await bytes.fill(text);
    if (filled < size) {
      const open = filled > 0 && text[filled - 1] !== LF;
      if (open) text[filled] = LF;
      return { memory, length: open ? filled + 1 : filled };
    }
    const length = wholeLines(text);
    bytes.putBack(text.subarray(length));
    if (length > 0) return { memory, length };
  }
  return undefined;
}

function joined(plan: Plan, start: Buffer, rest: Block): Block {
  const length = start.length + rest.length;
  const memory = allocateBlock(plan, length);
  const text = Buffer.from(memory);
  text.set(start);
  text.set(new Uint8Array(rest.memory, 0, rest.length), start.length);
  return { memory, length };
}

/**
 * Blocks are cut at line endings and parsed as if each began a record. Where a quoted field spans a cut, that is
 * wrong, and the block is parsed again with the unfinished record before it.
 */
export async function readBody(bytes: ByteStream, plan: Plan, gatherer: Gatherer, options: ReadOptions): Promise<void> {
  const crew = new Crew(plan);
  const waiting: { task: Task; done: number }[] = [];
  const spares: SharedArrayBuffer[] = [];
  let unfinished = Buffer.alloc(0);

  async function gatherFirst(): Promise<void> {
    const [{ task, done }] = waiting.splice(0, 1);
    let result = await crew.finished(task);
    if (unfinished.length > 0) result = crew.parseHere(joined(plan, unfinished, task.block));
    gatherer.add(result, done);
    const { block, parsed } = result;
    unfinished = Buffer.from(new Uint8Array(block.memory, parsed.bytes, block.length - parsed.bytes));
    if (unfinished.length > LIMITS.recordBytes) throw gatherer.longRecord();
    spares.push(task.block.memory);
    if (done > 0) options.onProgress?.(done);
  }

  async function gatherAll(): Promise<void> {
    while (waiting.length > 0) await gatherFirst();
  }

  try {
    for (;;) {
      // A fault in earlier rows comes before one in the stream, however far ahead the reading is.
      const block = await nextBlock(bytes, plan, spares.pop()).catch(async (error: unknown) => {
        await gatherAll();
        throw error;
      });
      if (!block?.length) {
        await gatherAll();
        if (!block) throw gatherer.longRecord();
        if (unfinished.length > 0) throw gatherer.openQuote();
        return;
      }
      const done = bytes.done();
      if (bytes.position / (done || 1) >= FEWEST_BYTES_FOR_WORKERS) await crew.hire(options.threads);
      waiting.push({ task: crew.assign(block), done });
      // Lets in the workers' results, and signals.
      await nextTurn();
      while (waiting[0]?.task.parsed || waiting.length > MOST_BLOCKS_WAITING) await gatherFirst();
    }
  } finally {
    crew.dismiss();
  }
}
