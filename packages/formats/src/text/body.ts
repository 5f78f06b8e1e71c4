// Reads the rows below the header, block by block.

import { type Host } from "../bytes/input.ts";
import { LIMITS } from "../bytes/limits.ts";
import { ByteStream } from "../bytes/stream.ts";
import { type ReadOptions } from "../columns/source.ts";
import { allocateBlock, type Block, type Plan } from "./block.ts";
import { LF, wholeLines } from "./fields.ts";
import { Gatherer } from "./gather.ts";
import { ParserPool, type Task } from "./parser-pool.ts";

const BLOCK_BYTES = 1 << 19;
/** A block's columns take megabytes, and setting them aside costs more than parsing this much. */
const SMALL_FILE_BYTES = 1 << 14;
/** For a smaller file, starting a worker and compiling the parser again cost more than the worker saves. */
const FEWEST_BYTES_FOR_WORKERS = 16 << 20;
const MOST_BLOCKS_WAITING = 12;

/** The next whole lines; at the end, an empty block; for a line past the limit, nothing. */
async function nextBlock(bytes: ByteStream, plan: Plan, least: number, spare?: Block): Promise<Block | undefined> {
  for (let room = least; room <= LIMITS.recordBytes; room *= 2) {
    const block = spare && spare.room >= room ? spare : allocateBlock(plan, room);
    const text = new Uint8Array(block.memory, 0, room);
    const filled = await bytes.fill(text);
    if (filled < room) {
      const open = filled > 0 && text[filled - 1] !== LF;
      if (open) text[filled] = LF;
      return { ...block, length: open ? filled + 1 : filled };
    }
    const length = wholeLines(text);
    bytes.putBack(text.subarray(length));
    if (length > 0) return { ...block, length };
  }
  return undefined;
}

function joined(plan: Plan, start: Uint8Array, rest: Block, spare?: Block): Block {
  const length = start.length + rest.length;
  const block = spare && spare.room >= length ? spare : allocateBlock(plan, 2 * length);
  const text = new Uint8Array(block.memory);
  text.set(start);
  text.set(new Uint8Array(rest.memory, 0, rest.length), start.length);
  return { ...block, length };
}

/**
 * Blocks are cut at line endings and parsed as if each began a record. Where a quoted field spans a cut, that is
 * wrong, and the block is parsed again with the unfinished record before it.
 */
export async function readBody(
  bytes: ByteStream,
  plan: Plan,
  gatherer: Gatherer,
  host: Host,
  options: ReadOptions,
): Promise<void> {
  const room = (await bytes.peek(SMALL_FILE_BYTES)).length < SMALL_FILE_BYTES ? SMALL_FILE_BYTES : BLOCK_BYTES;
  const pool = new ParserPool(plan, host);
  const waiting: { task: Task; done: number }[] = [];
  // Shared memory does not prompt the garbage collector, so blocks are used again.
  const spares: Block[] = [];
  let rejoined: Block | undefined;
  let unfinished = new Uint8Array(0);

  async function gatherFirst(): Promise<void> {
    const [{ task, done }] = waiting.splice(0, 1);
    let result = await pool.finished(task);
    if (unfinished.length > 0) {
      rejoined = joined(plan, unfinished, task.block, rejoined);
      result = pool.parseHere(rejoined);
    }
    gatherer.add(result, done);
    const { block, parsed } = result;
    unfinished = new Uint8Array(block.memory, parsed.bytes, block.length - parsed.bytes).slice();
    if (unfinished.length > LIMITS.recordBytes) throw gatherer.longRecord();
    spares.push(task.block);
    if (done > 0) options.onProgress?.(done);
  }

  async function gatherAll(): Promise<void> {
    while (waiting.length > 0) await gatherFirst();
  }

  try {
    for (;;) {
      // A fault in earlier rows comes before one in the stream, however far ahead the reading is.
      const block = await nextBlock(bytes, plan, room, spares.pop()).catch(async (error: unknown) => {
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
      if (bytes.position / (done || 1) >= FEWEST_BYTES_FOR_WORKERS) pool.start();
      waiting.push({ task: pool.assign(block), done });
      // Lets in the workers' results, and signals.
      await host.pause();
      while (waiting[0]?.task.parsed || waiting.length > MOST_BLOCKS_WAITING) await gatherFirst();
    }
  } finally {
    pool.stop();
  }
}
