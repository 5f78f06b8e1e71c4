// The unit of work: whole lines of a file, and room for the cells that they hold.
import type { Evidence, NumberRules } from "./evidence.ts";
import type { Packings } from "./packed.ts";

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
  readonly memory: SharedArrayBuffer;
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
  readonly evidence: readonly Evidence[];
  /** How the packed columns are held, and the bytes that they take. */
  readonly packed: { readonly packings: Packings; readonly bytes: number };
  /** For each label column, the entries that its parser met for the first time. */
  readonly fresh: readonly (readonly string[])[];
}

/** A block's parts. In `numbers` and `wholes`, each column is `stride` long. */
export interface Views {
  readonly text: Buffer;
  readonly numbers: Float64Array;
  /** What `pack` writes. */
  readonly packed: Uint16Array;
  /** The label columns' codes, then the packed columns' digits. */
  readonly wholes: Int32Array;
  readonly stride: number;
}

function measure(plan: Plan, room: number): Record<"stride" | "numbersAt" | "packedAt" | "wholesAt" | "size", number> {
  // A record has at least a byte a field. An odd stride keeps the columns in different cache sets.
  const stride = (Math.ceil(room / plan.width) + 1) | 1;
  const packed = plan.numbers.filter((column) => column.packed).length;
  const numbersAt = 8 * Math.ceil(room / 8);
  const packedAt = numbersAt + 8 * stride * plan.numbers.length;
  const wholesAt = packedAt + 8 * stride * packed;
  return { stride, numbersAt, packedAt, wholesAt, size: wholesAt + 4 * stride * (plan.labels.length + packed) };
}

/** An empty block. The part that is never written takes no physical memory. */
export function allocateBlock(plan: Plan, room: number): Block {
  return { memory: new SharedArrayBuffer(measure(plan, room).size), room, length: 0 };
}

export function viewsOf(plan: Plan, { memory, room, length }: Block): Views {
  const { stride, numbersAt, packedAt, wholesAt } = measure(plan, room);
  return {
    text: Buffer.from(memory, 0, length),
    numbers: new Float64Array(memory, numbersAt, (packedAt - numbersAt) / 8),
    packed: new Uint16Array(memory, packedAt, (wholesAt - packedAt) / 2),
    wholes: new Int32Array(memory, wholesAt),
    stride,
  };
}
