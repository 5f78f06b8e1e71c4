// The memory in which one thread parses, and the WebAssembly that works in it. The layout is that of assembly/record.ts.

import { fromLatin1, latin1 } from "../bytes/strings.ts";
import { type Plan } from "./block.ts";
import type { Packings } from "./packed.ts";
import { RECORD_WASM } from "./record.wasm.ts";

const WASM_PAGE_BYTES = 1 << 16;
const TABLE_BYTES = (16 << 16) + 64;
/** The working space of assembly/run.ts, less the part that grows with a record. */
const RUN_BYTES = 400;

// Places in 4-byte words: in the header, and in each field's state.
const [FIELD, SLOT, DELIMITER, FIELD_BYTES, ROW, RECORD, POWERS, FIELDS] = [0, 1, 2, 3, 4, 5, 6, 24];
const [KIND, COLUMN, MARK, DECIMALS, RUN, NEXT_CODE, SPELLING, TABLE, STATE_WORDS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** A field that is skipped is of kind 0. One that is both a number and a label is never plain. */
const KINDS = { label: 1, number: 2, packed: 3, both: 4 };

interface Kernel {
  readonly storeFields: (
    header: number,
    start: number,
    field: number,
    width: number,
    row: number,
    limit: number,
  ) => number;
  readonly packWholes: (
    wholes: number,
    step: number,
    columns: number,
    rows: number,
    out: number,
    packings: number,
  ) => number;
}

// Node's types leave it out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernel };
};

let compiled: object | undefined;

/** Without SIMD, or under a limit on address space, there is no kernel, and every field is left to the caller. */
function launch(bytes: number): { buffer: ArrayBuffer; kernel?: Kernel } {
  try {
    compiled ??= new WebAssembly.Module(fromLatin1(atob(RECORD_WASM)));
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / WASM_PAGE_BYTES) });
    return {
      buffer: memory.buffer,
      kernel: new WebAssembly.Instance(compiled, { env: { memory } }).exports,
    };
  } catch {
    return { buffer: new ArrayBuffer(bytes) };
  }
}

export class Scratch {
  readonly text: Uint8Array;
  /** By field: a number's values, a label's codes, and a packed number's digits. */
  readonly numbers: Float64Array[] = [];
  readonly codes: Int32Array[] = [];
  readonly wholes: Int32Array[] = [];
  /** By field: a number's decimal mark, or -1 until it is known. */
  readonly marks: Int32Array;
  /** Where `storePlain` stopped: the field, and the row and the start of its record. */
  field = 0;
  row = 0;
  record = 0;
  readonly #plan: Plan;
  readonly #kernel: Kernel | undefined;
  readonly #words: Int32Array;
  readonly #header: Int32Array;
  readonly #headerAt: number;
  /** The packed fields, and room for what they are packed into. */
  readonly #packed: { readonly fields: number[]; readonly packings: Packings; readonly at: number };
  #changed = true;

  /** For `room` bytes of text. The part that is never written takes no physical memory. */
  constructor(plan: Plan, room: number) {
    const { width, labels, numbers } = plan;
    // A record has at least a byte a field. An odd stride keeps the columns in different cache sets.
    const stride = (Math.ceil(room / width) + 5) | 1;
    this.#headerAt = 16 * Math.ceil(room / 16);
    let free = this.#headerAt + 4 * (FIELDS + STATE_WORDS * width) + RUN_BYTES + 8 * width;
    const take = (bytes: number): number => (free += bytes) - bytes;
    const { buffer, kernel } = launch(
      free + 8 * stride * (3 * numbers.length + 2 * labels.length) + TABLE_BYTES * labels.length,
    );
    this.text = new Uint8Array(buffer, 0, room);
    this.marks = new Int32Array(width);
    this.#plan = plan;
    this.#kernel = kernel;
    this.#words = new Int32Array(buffer);
    this.#header = new Int32Array(buffer, this.#headerAt);
    this.#header[DELIMITER] = plan.delimiter;
    this.#header[FIELD_BYTES] = plan.fieldBytes;
    const powers = new BigUint64Array(buffer, this.#headerAt + 4 * POWERS, 9);
    for (const exponent of powers.keys()) powers[exponent] = 10n ** BigInt(exponent);
    const column = (field: number, kind: number): number => {
      const at = take(8 * stride);
      this.#set(field, KIND, this.codes[field] ? KINDS.both : kind);
      this.#set(field, COLUMN, at);
      return at;
    };
    for (const field of labels) {
      this.codes[field] = new Int32Array(buffer, column(field, KINDS.label), stride);
      this.#set(field, TABLE, take(TABLE_BYTES));
      this.#set(field, SPELLING, take(8 * stride));
    }
    for (const { field } of numbers)
      this.numbers[field] = new Float64Array(buffer, column(field, KINDS.number), stride);
    const fields = numbers.filter(({ packed }) => packed).map(({ field }) => field);
    for (const field of fields) this.wholes[field] = new Int32Array(buffer, column(field, KINDS.packed), stride);
    this.#packed = { fields, packings: new Int32Array(buffer, take(16 * fields.length), 4 * fields.length), at: free };
  }

  #get(field: number, part: number): number {
    return this.#header[FIELDS + STATE_WORDS * field + part];
  }

  #set(field: number, part: number, value: number): void {
    this.#header[FIELDS + STATE_WORDS * field + part] = value;
  }

  setMark(field: number, mark: string | undefined): void {
    const byte = mark?.charCodeAt(0) ?? -1;
    this.marks[field] = byte;
    // A mark that is also the delimiter stands only within quotes.
    this.#change(field, MARK, byte === this.#plan.delimiter ? -1 : byte);
  }

  /** The decimals of a packed field's digits. */
  decimals(field: number): number {
    return this.#get(field, DECIMALS);
  }

  setDecimals(field: number, decimals: number): void {
    if (decimals === this.decimals(field)) return;
    this.#packed.packings[4 * this.#packed.fields.indexOf(field) + 3] = decimals;
    this.#change(field, DECIMALS, decimals);
  }

  #change(field: number, part: number, value: number): void {
    if (this.#get(field, part) === value) return;
    this.#set(field, part, value);
    this.#changed = true;
  }

  /** Tells each run of like packed fields its length. A record's last field, which has no delimiter, is in none. */
  #findRuns(): void {
    let [first, before] = [0, NaN];
    for (let field = 0; field < this.#plan.width - 1; field++) {
      const [mark, decimals] = [this.#get(field, MARK), this.#get(field, DECIMALS)];
      const form =
        this.#get(field, KIND) === KINDS.packed && (mark >= 0 || decimals === 0) ? 256 * decimals + mark : NaN;
      if (form !== before) [first, before] = [field, form];
      this.#set(field, RUN, 0);
      if (field - first >= 3) this.#set(first, RUN, field - first + 1);
    }
    this.#changed = false;
  }

  /**
   * Stores plain fields from `field`, at `start`, on, and goes on to the records that start before `limit`. Gives the
   * position of the next field, or of its record's line ending.
   */
  storePlain(start: number, field: number, row: number, limit = 0): number {
    const header = this.#header;
    // A field changes only once it has been passed, so the runs ahead of it hold until the next record.
    if (this.#changed && field === 0) this.#findRuns();
    header[FIELD] = field;
    header[ROW] = row;
    header[RECORD] = start;
    const end = this.#kernel?.storeFields(this.#headerAt, start, field, this.#plan.width, row, limit) ?? start;
    this.field = header[FIELD];
    this.row = header[ROW];
    this.record = header[RECORD];
    return end;
  }

  /** As `pack`, if every packed cell is whole. Nothing without WebAssembly. */
  packWholes(rows: number, out: Uint16Array): { packings: Packings; bytes: number } | undefined {
    const { fields, packings, at } = this.#packed;
    const { byteOffset, length } = this.wholes[fields[0]] ?? packings;
    const bytes = this.#kernel?.packWholes(byteOffset, 8 * length, fields.length, rows, at, packings.byteOffset);
    if (bytes === undefined) return undefined;
    out.set(new Uint16Array(this.text.buffer, at, bytes / 2));
    return { packings: packings.slice(), bytes };
  }

  /** The labels that `storePlain` has numbered since the last call, each byte a character. */
  takeLabels(field: number): string[] {
    const [start, end] = [this.#get(field, TABLE) + TABLE_BYTES, this.#get(field, SPELLING)];
    this.#set(field, SPELLING, start);
    return end > start ? latin1(new Uint8Array(this.text.buffer, start, end - start - 1)).split("\n") : [];
  }

  setNextCode(field: number, code: number): void {
    this.#set(field, NEXT_CODE, code);
  }

  /** Stores the code of the label at which `storePlain` stopped, which it will then know. */
  storeCode(row: number, code: number): void {
    this.codes[this.field][row] = code;
    const slot = this.#header[SLOT];
    if (slot !== 0) this.#words[slot >>> 2] = code;
  }
}
