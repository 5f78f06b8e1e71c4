// The unit of work: whole lines of a file, and room for the cells that they hold.
import type { Evidence, NumberRules } from "./evidence.ts";
import type { Packing } from "./packed.ts";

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

/** `memory` holds `room` bytes for text, then the numbers, then the label codes, each column `stride` long. */
export interface Block {
  readonly memory: SharedArrayBuffer;
  readonly room: number;
  /** The bytes of text. */
  readonly length: number;
}

/** The rows that a block will probably fill. `columns` is left out where the worker already has them. */
export interface Forecast {
  readonly columns?: readonly (Float64Array | Int32Array)[];
  readonly from: number;
  readonly to: number;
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
  readonly evidence: readonly Evidence[];
  /** For each number column that is packed, how. */
  readonly packings: readonly Packing[];
  /** For each label column, the entries that its parser met for the first time. */
  readonly fresh: readonly (readonly string[])[];
}

function measure(plan: Plan, room: number): { stride: number; numbersAt: number; codesAt: number; size: number } {
  // A record has at least a byte a field. An odd stride keeps the columns in different cache sets.
  const stride = (Math.ceil(room / plan.width) + 1) | 1;
  const numbersAt = 8 * Math.ceil(room / 8);
  const codesAt = numbersAt + 8 * stride * plan.numbers.length;
  return { stride, numbersAt, codesAt, size: codesAt + 4 * stride * plan.labels.length };
}

/** An empty block. The part that is never written takes no physical memory. */
export function allocateBlock(plan: Plan, room: number): Block {
  return { memory: new SharedArrayBuffer(measure(plan, room).size), room, length: 0 };
}

export function viewsOf(
  plan: Plan,
  { memory, room, length }: Block,
): { text: Buffer; numbers: Float64Array; codes: Int32Array; stride: number } {
  const { stride, numbersAt, codesAt } = measure(plan, room);
  return {
    text: Buffer.from(memory, 0, length),
    numbers: new Float64Array(memory, numbersAt, stride * plan.numbers.length),
    codes: new Int32Array(memory, codesAt, stride * plan.labels.length),
    stride,
  };
}
