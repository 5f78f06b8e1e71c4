// Shares blocks between this thread and workers.

import { type Host, type Thread } from "../bytes/input.ts";
import { type Block, type Parsed, type Plan } from "./block.ts";
import { BlockParser } from "./parser.ts";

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
  readonly worker: Thread;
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

export class ParserPool {
  readonly #plan: Plan;
  readonly #host: Host;
  readonly #parser: BlockParser;
  readonly #vocabulary: Vocabulary;
  #members: Member[] | undefined;
  #failure: unknown;
  #wake = (): void => {};

  constructor(plan: Plan, host: Host) {
    this.#host = host;
    this.#plan = plan;
    this.#parser = new BlockParser(plan);
    this.#vocabulary = plan.labels.map(() => []);
  }

  /** Starts the workers, once, if the host has any. */
  start(): void {
    if (this.#members) return;
    this.#members = [];
    for (const worker of this.#host.startParsers?.(this.#plan) ?? []) {
      const member: Member = { worker, vocabulary: this.#plan.labels.map(() => []), queue: [], ready: false };
      worker.on("message", (parsed: Parsed) => {
        if (member.ready) complete(member.queue.shift() as Task, parsed);
        member.ready = true;
        this.#wake();
      });
      worker.on("error", (error: unknown) => {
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

  stop(): void {
    for (const { worker } of this.#members ?? []) void worker.terminate();
  }
}
