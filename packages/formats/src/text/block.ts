// The unit of work: whole lines of a file, and room for the cells that they hold.

import { type Findings, type NumberRules } from "../columns/decimal-mark.ts";
import { sharedMemory } from "../columns/loaded.ts";
import { type Packings } from "./packed.ts";

/** What to take from each record. Plain data, as it crosses threads. */
export interface Plan {
  readonly delimiter: number;
  /** Fields in a record. */
  readonly width: number;
  /** The fields wanted, by position. */
  readonly numbers: readonly { readonly field: number; readonly rules: NumberRules; readonly packed: boolean }[];
  readonly labels: readonly number[];
  readonly fieldBytes: number;
}

/** `memory` holds `room` bytes for text, then the parts of `Views` in their order. */
export interface Block {
  readonly memory: ArrayBufferLike;
  readonly room: number;
  /** The bytes of text. */
  readonly length: number;
}

/** Why a record could not be split into the header's fields. */
export interface Flaw {
  readonly kind: "ragged" | "long" | "quote";
  /** The field at fault, from 0; for a ragged record, the number of fields. */
  readonly field: number;
}

/** What a block held. Rows and lines are counted from its start. */
export interface Parsed {
  readonly rows: number;
  /** Bytes and lines up to the first record that is flawed or runs past the end. */
  readonly bytes: number;
  readonly lines: number;
  readonly flaw?: Flaw;
  readonly blankRows: number;
  readonly tallRows: number;
  /** Pairs of a row and its line, wherever that is not the line after the previous row's. */
  readonly jumps: readonly number[];
  /** By the place of a number column in the plan, if it had a cell that is not plain. */
  readonly findings: ReadonlyMap<number, Findings>;
  /** How the packed columns are held, and the bytes that they take. */
  readonly packed: { readonly packings: Packings; readonly bytes: number };
  /** For each label column, the entries that its parser met for the first time. */
  readonly fresh: readonly (readonly string[])[];
}

/** A block's parts. The columns are those of the plan, in its order; a packed one's place in `numbers` is unused. */
interface Views {
  readonly text: Uint8Array;
  readonly numbers: (index: number, rows: number) => Float64Array;
  readonly codes: (index: number, rows: number) => Int32Array;
  /** What `pack` writes. */
  readonly packed: Uint16Array;
}

function measure(
  plan: Plan,
  room: number,
): Record<"columnBytes" | "numbersAt" | "codesAt" | "packedAt" | "size", number> {
  // A record has at least a byte a field.
  const columnBytes = 8 * (Math.ceil(room / plan.width) + 1);
  const numbersAt = 8 * Math.ceil(room / 8);
  const codesAt = numbersAt + columnBytes * plan.numbers.length;
  const packedAt = codesAt + columnBytes * plan.labels.length;
  return { columnBytes, numbersAt, codesAt, packedAt, size: packedAt + columnBytes * plan.numbers.length };
}

/** An empty block. The part that is never written takes no physical memory. */
export function allocateBlock(plan: Plan, room: number): Block {
  return { memory: sharedMemory(measure(plan, room).size), room, length: 0 };
}

export function viewsOf(plan: Plan, { memory, room, length }: Block): Views {
  const { columnBytes, numbersAt, codesAt, packedAt } = measure(plan, room);
  return {
    text: new Uint8Array(memory, 0, length),
    numbers: (index, rows) => new Float64Array(memory, numbersAt + index * columnBytes, rows),
    codes: (index, rows) => new Int32Array(memory, codesAt + index * columnBytes, rows),
    packed: new Uint16Array(memory, packedAt),
  };
}
