// Memory in which core's loops run as WebAssembly, on any of a pool's threads.
import { readFileSync } from "node:fs";
import { type ArrayKind, FEWEST_ROWS_SHARED, LOOPS, type LoopArguments, type Workspace } from "@svyineq/core/internal";
import * as UNPACKING from "../text/packed.loops.ts";
import { type Compiled, loopsOf, type Machine, MOST_PAGES, machineOf, PAGE_BYTES, runStretches } from "./handoff.ts";
import type { ThreadPool } from "./pool.ts";

const LINE_BYTES = 64;
const GROWTH_PAGES = 256;

const roomFor = (bytes: number): number => LINE_BYTES * Math.ceil(bytes / LINE_BYTES);

export class CompiledWorkspace implements Workspace {
  /** Its memory is never given back, so it grows only by this many bytes more. */
  allowance = 0;
  readonly #pool: ThreadPool;
  readonly #memory: Machine["memory"];
  readonly #loops: Compiled[] = [];
  /** Each JavaScript loop's place among them. */
  readonly #places = new Map<unknown, number>();
  /** The memory has a new buffer each time that it grows. */
  readonly #buffers = new Set<ArrayBufferLike>();
  readonly #freed: { start: number; readonly end: number }[] = [];
  /** The first page is the compiler's. */
  #used = PAGE_BYTES;

  /** It throws if the loops were not compiled, or under a limit on address space, of which WebAssembly reserves 10 GB. */
  constructor(pool: ThreadPool, binary = new URL("./loops.wasm", import.meta.url)) {
    const machine = machineOf(readFileSync(binary));
    const sources: Record<string, unknown> = { ...LOOPS, ...UNPACKING };
    for (const [name, loop] of loopsOf(machine)) this.#places.set(sources[name], this.#loops.push(loop) - 1);
    this.#pool = pool;
    this.#memory = machine.memory;
    pool.equip(machine);
  }

  get threads(): number {
    return this.#pool.size;
  }

  /** The address of this many zeros, or 0. */
  #take(bytes: number): number {
    const memory = this.#memory;
    const freed = this.#freed.find(({ start, end }) => end - start >= bytes);
    if (freed) {
      // `fill` is slow in shared memory.
      this.sweep(LOOPS.clear, bytes / 8, 1 << 13, [freed.start]);
      return (freed.start += bytes) - bytes;
    }
    const pages = memory.buffer.byteLength / PAGE_BYTES;
    const needed = Math.ceil((this.#used + bytes) / PAGE_BYTES) - pages;
    if (bytes > this.allowance || pages + needed >= MOST_PAGES) return 0;
    try {
      if (needed > 0) memory.grow(Math.min(needed + GROWTH_PAGES, MOST_PAGES - 1 - pages));
    } catch {
      return 0;
    }
    this.allowance -= bytes;
    return (this.#used += bytes) - bytes;
  }

  zeros<T>(Kind: ArrayKind<T>, length: number): T | undefined {
    const at = this.#take(roomFor(length * Kind.BYTES_PER_ELEMENT));
    const { buffer } = this.#memory;
    this.#buffers.add(buffer);
    return at > 0 ? new Kind(buffer, at, length) : undefined;
  }

  /** Has this much of the memory that comes next made ready. */
  prepare(bytes: number): void {
    const pages = this.zeros(Uint8Array, bytes);
    if (!pages) return;
    this.#used = pages.byteOffset;
    this.allowance += bytes;
    this.#pool.touch(pages);
  }

  holds({ buffer }: ArrayBufferView): boolean {
    return this.#buffers.has(buffer);
  }

  free(array: ArrayBufferView): void {
    if (this.holds(array))
      this.#freed.push({ start: array.byteOffset, end: array.byteOffset + roomFor(array.byteLength) });
  }

  /** Appends the arguments as WebAssembly takes them, with an address for each array. */
  #convert(args: LoopArguments, numbers: number[]): number[] | undefined {
    for (const arg of args) {
      if (typeof arg === "number") numbers.push(arg);
      else if (ArrayBuffer.isView(arg) && this.holds(arg)) numbers.push(arg.byteOffset);
      else return undefined;
    }
    return numbers;
  }

  sweep(loop: unknown, n: number, stride: number, args: LoopArguments): true | undefined {
    const place = this.#places.get(loop);
    const numbers = this.#convert(args, [0, 0]);
    if (place === undefined || !numbers) return undefined;
    const isLong = stride === 1 ? n > 1 : n >= FEWEST_ROWS_SHARED;
    if (!(isLong && this.#pool.share(this.#loops, place, n, stride, numbers.slice(2))))
      runStretches(this.#loops[place], 0, n, stride, numbers);
    return true;
  }

  fold(loop: unknown, n: number, stride: number, first: number, args: LoopArguments): number | undefined {
    const place = this.#places.get(loop);
    const numbers = this.#convert(args, [0, 0, first]);
    if (place === undefined || !numbers) return undefined;
    for (; numbers[0] < n; numbers[0] += stride) {
      numbers[1] = Math.min(numbers[0] + stride, n);
      numbers[2] = this.#loops[place](...numbers);
    }
    return numbers[2];
  }
}
