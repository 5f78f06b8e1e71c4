// How the threads of a pool share out one sweep, through shared memory. They all run the same WebAssembly.

export type Compiled = (...args: number[]) => number;

// Node's types leave it out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number; maximum: number; shared: true }) => Machine["memory"];
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
};

/** What each thread needs to run the loops. */
export interface Machine {
  readonly module: object;
  readonly memory: { readonly buffer: SharedArrayBuffer; grow(pages: number): number };
}

/** A page has 64 kB, and 32 bits reach this many. */
export const [PAGE_BYTES, MOST_PAGES] = [1 << 16, 1 << 16];

export function machineOf(binary: Uint8Array): Machine {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  return { module: new WebAssembly.Module(binary), memory };
}

export function loopsOf({ module, memory }: Machine): [name: string, loop: Compiled][] {
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, portable: { log: Math.log } });
  return Object.entries(exports).filter((entry): entry is [string, Compiled] => typeof entry[1] === "function");
}

export const MOST_THREADS = 16;
/** A sweep is cut into at most this many shares. */
export const MOST_SHARES = 64;

/**
 * Places among the counters, a cache line apart: sweeps offered, shares left to finish, and above 0 once a thread has
 * failed. From `STATES` on, what each thread is doing, and from `OPEN` on, 1 for each share that is yet to be taken.
 */
export const [OFFERED, LEFT, FAILED, STATES, OPEN] = [0, 16, 32, 48, 64];
export const [BUSY, ASLEEP, WATCHING] = [0, 1, 2];
/** `FAILED` holds the length of what a failed thread had to say, whose characters follow the other counters. */
export const REASON = { at: OPEN + MOST_SHARES, length: 200 };

export interface Board {
  readonly counters: Int32Array;
  /** The sweep: its place among the loops, its items, stride and shares, and how many arguments follow. */
  readonly order: Float64Array;
}

export function runStretches(loop: Compiled, start: number, end: number, stride: number, args: number[]): void {
  for (args[0] = start; args[0] < end; args[0] += stride) {
    args[1] = Math.min(args[0] + stride, end);
    loop(...args);
  }
}

function runShare(order: Float64Array, share: number, loop: Compiled): void {
  const n = order[1];
  const stride = order[2];
  const stretches = Math.ceil(n / stride);
  const start = stride * Math.floor((share * stretches) / order[3]);
  const end = stride * Math.floor(((share + 1) * stretches) / order[3]);
  const args = [0, 0];
  for (let at = 0; at < order[4]; at++) args.push(order[5 + at]);
  runStretches(loop, start, Math.min(end, n), stride, args);
}

/**
 * Takes shares until none is left. Each thread starts at its own `offset` among them, so that it finds the same rows in
 * its cache from sweep to sweep. The order cannot change while a share is in hand, so a thread may come late.
 */
export function work({ counters, order }: Board, loops: readonly Compiled[], offset: number): void {
  const count = order[3];
  for (let k = 0; k < count; k++) {
    const share = (k + Math.floor(offset * count)) % count;
    if (counters[OPEN + share] === 0 || Atomics.compareExchange(counters, OPEN + share, 1, 0) === 0) continue;
    runShare(order, share, loops[order[0]]);
    if (Atomics.add(counters, LEFT, -1) === 1) Atomics.notify(counters, LEFT);
  }
}

/** Waking a thread takes longer than a short sweep, so it first watches a counter for this long. True if that moved. */
export function watch(counters: Int32Array, place: number, seen: number, milliseconds: number): boolean {
  const until = Date.now() + milliseconds;
  do {
    for (let k = 0; k < 200; k++) if (Atomics.load(counters, place) !== seen) return true;
  } while (Date.now() <= until);
  return false;
}
