// Shares blocks between this thread and workers.
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { startThread } from "../node/threads.ts";
import type { Block, Parsed, Plan } from "./block.ts";
import { BlockParser } from "./parser.ts";

/** Beyond this, the thread that reads and gathers cannot keep up. */
const MOST_THREADS = 4;
const BLOCKS_A_WORKER = 4;

/** For each label column, the raw text of each code that one thread has given out. */
export type Vocabulary = readonly string[][];

export interface Task {
  readonly block: Block;
  readonly vocabulary: Vocabulary;
  /** Set once the block is parsed. */
  parsed?: Parsed;
}

interface Member {
  readonly worker: Worker;
  readonly vocabulary: Vocabulary;
  readonly queue: Task[];
  ready: boolean;
}

function complete(task: Task, parsed: Parsed): Parsed {
  parsed.fresh.forEach((entries, column) => {
    for (const entry of entries) task.vocabulary[column].push(entry);
  });
  task.parsed = parsed;
  return parsed;
}

export class Crew {
  readonly #plan: Plan;
  readonly #parser: BlockParser;
  readonly #vocabulary: Vocabulary;
  #members: Member[] | undefined;
  #failure: unknown;
  #wake = (): void => {};

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#parser = new BlockParser(plan);
    this.#vocabulary = plan.labels.map(() => []);
  }

  /** Starts the workers, once. There are none when running from TypeScript source. */
  hire(threads = availableParallelism()): void {
    if (this.#members) return;
    this.#members = [];
    const script = new URL("./parse.worker.js", import.meta.url);
    if (threads < 2 || !existsSync(script)) return;
    for (let thread = 1; thread < Math.min(threads, MOST_THREADS); thread++) {
      const worker = startThread(script, this.#plan);
      const member: Member = { worker, vocabulary: this.#plan.labels.map(() => []), queue: [], ready: false };
      worker.on("message", (parsed: Parsed) => {
        if (member.ready) complete(member.queue.shift() as Task, parsed);
        member.ready = true;
        this.#wake();
      });
      worker.on("error", (error) => {
        // A worker that cannot start has been given nothing, and is not missed.
        if (member.ready) this.#failure = error;
        this.#wake();
      });
      this.#members.push(member);
    }
  }

  /** Hands the block to a worker that has room for it, or else parses it at once. */
  assign(block: Block): Task {
    const member = this.#members?.find(({ ready, queue }) => ready && queue.length < BLOCKS_A_WORKER);
    if (!member) return this.parseHere(block);
    const task = { block, vocabulary: member.vocabulary };
    member.queue.push(task);
    member.worker.postMessage(block);
    return task;
  }

  parseHere(block: Block): Required<Task> {
    const task = { block, vocabulary: this.#vocabulary };
    return { ...task, parsed: complete(task, this.#parser.parse(block)) };
  }

  async finished(task: Task): Promise<Required<Task>> {
    while (!task.parsed) {
      if (this.#failure) throw this.#failure;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return { ...task, parsed: task.parsed };
  }

  dismiss(): void {
    for (const { worker } of this.#members ?? []) void worker.terminate();
  }
}
