// A block's bytes to numbers and label codes. The values depend on the block and the plan alone.

import { decodeText, latin1 } from "../bytes/strings.ts";
import { type Findings, readNumber } from "../columns/decimal-mark.ts";
import { isMissingNumber } from "../columns/missing.ts";
import { POWERS } from "../columns/number-forms.ts";
import { type Block, type Flaw, type Parsed, type Plan, viewsOf } from "./block.ts";
import { FieldScanner, nextLine, OPEN_QUOTE } from "./fields.ts";
import { Interner } from "./interner.ts";
import { decimalsIn, NOT_WHOLE, pack, wholeOf } from "./packed.ts";
import { Scratch } from "./scratch.ts";

const POINT = ".".charCodeAt(0);
const PLAIN_POINT = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/**
 * Stores a field like -12.5, and says whether that could be done exactly. The digits and the power of ten are both
 * exact, so the one division rounds as Number() does (Clinger 1990).
 */
function storeNumber(
  text: Uint8Array,
  from: number,
  to: number,
  mark: number,
  numbers: Float64Array,
  row: number,
): boolean {
  const negative = text[from] === 0x2d;
  let p = negative ? from + 1 : from;
  let value = text[p] - 0x30;
  if (value >>> 0 > 9) return false;
  let b = text[++p];
  for (; (b - 0x30) >>> 0 < 10; b = text[++p]) value = value * 10 + (b - 0x30);
  let decimals = 0;
  if (b === mark && p < to) {
    const at = p;
    for (b = text[++p]; (b - 0x30) >>> 0 < 10; b = text[++p]) value = value * 10 + (b - 0x30);
    decimals = p - at - 1;
    if (decimals === 0 || decimals > 22) return false;
  }
  if (p !== to || value > 9007199254740991) return false;
  value /= POWERS[decimals];
  numbers[row] = negative ? -value : value;
  return true;
}

type Counts = Pick<Parsed, "rows" | "bytes" | "lines" | "blankRows" | "tallRows">;

export class BlockParser {
  readonly #plan: Plan;
  readonly #scanner: FieldScanner;
  /** By field. */
  readonly #interners: Interner[] = [];
  readonly #numberOf: number[] = [];
  /** The places among the plan's numbers of those that are not packed. */
  readonly #unpacked: number[];
  /** 1 for a packed field that has, in this block, a cell that is not whole. */
  readonly #mixed: Uint8Array;
  #scratch: Scratch | undefined;
  #findings = new Map<number, Findings>();
  #flaw: Flaw | undefined;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#scanner = new FieldScanner(plan.delimiter);
    this.#unpacked = plan.numbers.flatMap(({ packed }, index) => (packed ? [] : index));
    this.#mixed = new Uint8Array(plan.width);
    for (const field of plan.labels) this.#interners[field] = new Interner();
    for (const [index, { field }] of plan.numbers.entries()) this.#numberOf[field] = index;
  }

  parse(block: Block): Parsed {
    const plan = this.#plan;
    const views = viewsOf(plan, block);
    const scratch =
      this.#scratch && this.#scratch.text.length >= block.room ? this.#scratch : new Scratch(plan, block.room);
    const isNew = scratch !== this.#scratch;
    this.#scratch = scratch;
    const text = scratch.text.subarray(0, block.length);
    text.set(views.text);
    this.#flaw = undefined;
    this.#mixed.fill(0);
    // Only a finding changes a mark.
    for (const index of isNew ? plan.numbers.keys() : this.#findings.keys())
      scratch.setMark(plan.numbers[index].field, plan.numbers[index].rules.decimal);
    this.#findings = new Map();

    for (const field of plan.labels) scratch.setNextCode(field, this.#interners[field].size);

    const jumps: number[] = [];
    const counts = this.#records(scratch, text, jumps);
    const { rows } = counts;
    for (const [index, field] of plan.labels.entries())
      views.codes(index, rows).set(scratch.codes[field].subarray(0, rows));
    for (const index of this.#unpacked)
      views.numbers(index, rows).set(scratch.numbers[plan.numbers[index].field].subarray(0, rows));
    const packed =
      (this.#mixed.includes(1) ? undefined : scratch.packWholes(rows, views.packed)) ??
      this.#pack(scratch, rows, views.packed);
    for (const field of plan.labels) this.#interners[field].adopt(scratch.takeLabels(field));
    const fresh = plan.labels.map((field) => this.#interners[field].takeFresh());
    return { ...counts, jumps, flaw: this.#flaw, findings: this.#findings, fresh, packed };
  }

  #records(scratch: Scratch, text: Uint8Array, jumps: number[]): Counts {
    const scanner = this.#scanner;
    const { width } = this.#plan;
    const at = { rows: 0, bytes: 0, lines: 0, blankRows: 0, tallRows: 0 };
    for (let expectedLine = 0; at.bytes < text.length; at.lines++) {
      let end = width > 1 ? scanner.blankLine(text, at.bytes) : -1;
      if (end >= 0) at.blankRows++;
      else {
        if (at.lines !== expectedLine) jumps.push(at.rows, at.lines);
        const from = scratch.storePlain(at.bytes, 0, at.rows, text.length);
        at.lines += scratch.row - at.rows;
        at.rows = scratch.row;
        at.bytes = scratch.record;
        expectedLine = at.lines + 1;
        scanner.innerLines = 0;
        end = this.#rest(scratch, text, from, at.rows);
        if (end < 0) break;
        if (scanner.innerLines > 0) at.tallRows++;
        at.lines += scanner.innerLines;
        at.rows++;
      }
      at.bytes = nextLine(text, end);
    }
    return at;
  }

  #pack(scratch: Scratch, rows: number, out: Uint16Array): Parsed["packed"] {
    const fields = this.#plan.numbers.filter(({ packed }) => packed);
    const columns = fields.map(({ field }) => ({
      wholes: scratch.wholes[field].subarray(0, rows),
      decimals: scratch.decimals(field),
      floats: this.#mixed[field] === 1 ? scratch.numbers[field].subarray(0, rows) : undefined,
    }));
    const packed = pack(columns, out);
    // The next block will probably have the same decimals.
    for (const [k, { field }] of fields.entries()) scratch.setDecimals(field, packed.packings[4 * k + 3]);
    return packed;
  }

  /** Stores the rest of the record in which `storePlain` stopped, and gives the position of its line ending, or -1. */
  #rest(scratch: Scratch, text: Uint8Array, start: number, row: number): number {
    const { width, delimiter } = this.#plan;
    for (let from = start; ; ) {
      const { field } = scratch;
      if (field === width) return from;
      const end = this.#anyField(scratch, text, from, row);
      if (end < 0) return -1;
      if (text[end] !== delimiter) return field === width - 1 ? end : this.#stop("ragged", field + 1);
      if (field === width - 1) return this.#tooWide(text, end);
      from = scratch.storePlain(end + 1, field + 1, row);
    }
  }

  /** Stores a field of any form and gives the position after it, or -1. */
  #anyField(scratch: Scratch, text: Uint8Array, start: number, row: number): number {
    const { field } = scratch;
    const scanner = this.#scanner;
    const end = scanner.scan(text, start);
    const { from } = scanner;
    const to = end === OPEN_QUOTE ? text.length : scanner.to;
    if (to - from > this.#plan.fieldBytes) return this.#stop("long", field);
    if (end < 0) return end === OPEN_QUOTE ? -1 : this.#stop("quote", field);
    const numbers = scratch.numbers[field];
    if (numbers && !storeNumber(text, from, to, scratch.marks[field], numbers, row))
      numbers[row] = from === to ? Number.NaN : this.#anyNumber(scratch, text, row);
    if (scratch.wholes[field]) {
      // The first cell's decimals are the best guess for the rest of the block.
      if (row === 0) scratch.setDecimals(field, decimalsIn(text.subarray(from, to), scratch.marks[field]));
      const whole = wholeOf(numbers[row], POWERS[scratch.decimals(field)]);
      scratch.wholes[field][row] = whole;
      if (whole === NOT_WHOLE) this.#mixed[field] = 1;
    }
    const interner = this.#interners[field];
    if (interner) {
      interner.adopt(scratch.takeLabels(field));
      const plain = scanner.escaped ? scanner.content(text) : undefined;
      scratch.storeCode(row, plain ? interner.codeOf(plain, 0, plain.length) : interner.codeOf(text, from, to));
      scratch.setNextCode(field, interner.size);
    }
    return end;
  }

  #anyNumber(scratch: Scratch, text: Uint8Array, row: number): number {
    const { field } = scratch;
    const column = this.#numberOf[field];
    const findings = this.#findings.get(column) ?? {};
    if (findings.fault) return Number.NaN;
    const scanner = this.#scanner;
    const cell = latin1(text, scanner.from, scanner.to);
    const plain = scratch.marks[field] === POINT && PLAIN_POINT.test(cell) ? Number(cell) : Number.NaN;
    if (Number.isFinite(plain) || isMissingNumber(cell)) return plain;
    const decoded = /["\x80-\xff]/.test(cell) ? decodeText(scanner.content(text)) : cell;
    this.#findings.set(column, findings);
    const value = readNumber(decoded, row, findings, this.#plan.numbers[column].rules);
    if (findings.proof) scratch.setMark(field, findings.proof.mark);
    return value;
  }

  #tooWide(text: Uint8Array, lastEnd: number): number {
    let fields = this.#plan.width;
    for (let end = lastEnd; end >= 0 && text[end] === this.#plan.delimiter; fields++) {
      end = this.#scanner.scan(text, end + 1);
    }
    return this.#stop("ragged", fields);
  }

  #stop(kind: Flaw["kind"], field: number): number {
    this.#flaw = { kind, field };
    return -1;
  }
}
