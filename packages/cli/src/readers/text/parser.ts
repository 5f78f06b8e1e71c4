// The hot loop: a block's bytes to numbers and label codes. The result depends on the block and the plan alone.
// Bytes are written as literals here: a bundler turns a module's constants into variables, which are slower.
import { type Block, type Flaw, type Parsed, type Plan, viewsOf } from "./block.ts";
import { decodeText } from "./decode.ts";
import { type Evidence, readNumber } from "./evidence.ts";
import { FieldScanner, nextLine, OPEN_QUOTE } from "./fields.ts";
import { Interner } from "./interner.ts";
import { isMissingNumber } from "./missing.ts";
import { type Packing, pack } from "./packed.ts";

const POINT = ".".charCodeAt(0);
const PLAIN_POINT = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * Stores a number like -12.5 and gives the position after it, or -1 if that cannot be done exactly. The digits and
 * the power of ten are both exact, so the one division rounds as Number() does (Clinger 1990).
 */
function storePlain(text: Buffer, from: number, mark: number, numbers: Float64Array, index: number): number {
  const negative = text[from] === 0x2d;
  let p = negative ? from + 1 : from;
  let value = text[p] - 0x30;
  if (value >>> 0 > 9) return -1;
  let b = text[++p];
  for (; (b - 0x30) >>> 0 < 10; b = text[++p]) value = value * 10 + (b - 0x30);
  let decimals = 0;
  if (b === mark) {
    const at = p;
    for (b = text[++p]; (b - 0x30) >>> 0 < 10; b = text[++p]) value = value * 10 + (b - 0x30);
    decimals = p - at - 1;
    if (decimals === 0 || decimals > 22) return -1;
  }
  if (value > 9007199254740991) return -1;
  value /= POWERS[decimals];
  numbers[index] = negative ? -value : value;
  return p;
}

export class BlockParser {
  readonly #plan: Plan;
  readonly #scanner: FieldScanner;
  readonly #interners: Interner[];
  /** For each field, its place among the number columns and among the label columns, or -1. */
  readonly #numberOf: Int32Array;
  readonly #labelOf: Int32Array;
  /** For each number column, its decimal mark's byte, or -1 until it is known. */
  readonly #marks: Int32Array;
  #views: ReturnType<typeof viewsOf> | undefined;
  #evidence: Evidence[] = [];
  #flaw: Flaw | undefined;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#scanner = new FieldScanner(plan.delimiter);
    this.#interners = plan.labels.map(() => new Interner());
    this.#numberOf = new Int32Array(plan.width).fill(-1);
    this.#labelOf = new Int32Array(plan.width).fill(-1);
    for (const [index, { field }] of plan.numbers.entries()) this.#numberOf[field] = index;
    for (const [index, field] of plan.labels.entries()) this.#labelOf[field] = index;
    this.#marks = new Int32Array(plan.numbers.length);
  }

  parse(block: Block): Parsed {
    const plan = this.#plan;
    const scanner = this.#scanner;
    const views = viewsOf(plan, block);
    const { text, numbers, codes, stride } = views;
    this.#views = views;
    this.#evidence = plan.numbers.map(() => ({}));
    this.#marks.set(plan.numbers.map(({ rules }) => rules.decimal?.charCodeAt(0) ?? -1));
    this.#flaw = undefined;
    const jumps: number[] = [];
    const at = { rows: 0, bytes: 0, lines: 0, blankRows: 0, tallRows: 0 };
    for (let expectedLine = 0; at.bytes < text.length; at.lines++) {
      let end = plan.width > 1 ? scanner.blankLine(text, at.bytes) : -1;
      if (end >= 0) at.blankRows++;
      else {
        if (at.lines !== expectedLine) jumps.push(at.rows, at.lines);
        expectedLine = at.lines + 1;
        scanner.innerLines = 0;
        end = this.#record(text, at.bytes, numbers, codes, stride, at.rows);
        if (end < 0) break;
        if (scanner.innerLines > 0) at.tallRows++;
        at.lines += scanner.innerLines;
        at.rows++;
      }
      at.bytes = nextLine(text, end);
    }
    return this.#result(at, jumps);
  }

  #result(at: Omit<Parsed, "jumps" | "evidence" | "fresh" | "packings">, jumps: number[]): Parsed {
    const fresh = this.#interners.map((interner) => interner.takeFresh());
    const { numbers, stride } = this.#views as ReturnType<typeof viewsOf>;
    const packings: Packing[] = [];
    for (const [index, { packed }] of this.#plan.numbers.entries()) {
      if (packed) packings[index] = pack(numbers.subarray(index * stride, index * stride + at.rows));
    }
    return { ...at, jumps, flaw: this.#flaw, evidence: this.#evidence, fresh, packings };
  }

  /** Stores the record at `start` and gives the position of its line ending, or -1. Plain fields need no call. */
  #record(text: Buffer, start: number, numbers: Float64Array, codes: Int32Array, stride: number, row: number): number {
    const { delimiter, width, fieldBytes } = this.#plan;
    const numberOf = this.#numberOf;
    const labelOf = this.#labelOf;
    const marks = this.#marks;
    for (let field = 0, from = start; ; field++) {
      const number = numberOf[field];
      const label = labelOf[field];
      let end = -1;
      let b = text[from];
      if (number >= 0) {
        const mark = marks[number];
        end = storePlain(text, from, mark === delimiter ? -1 : mark, numbers, number * stride + row);
        if (end >= 0) b = text[end];
        if (b !== delimiter && b !== 0x0a && b !== 0x0d) end = -1;
      } else if (b !== 0x22 && b !== 0x20) {
        for (end = from; b !== delimiter && b !== 0x0a && b !== 0x0d; ) b = text[++end];
      }
      if (end < 0 || end - from > fieldBytes) {
        end = this.#anyField(from, field, row);
        if (end < 0) return -1;
        b = text[end];
      } else if (label >= 0) codes[label * stride + row] = this.#interners[label].codeOf(text, from, end);
      if (b !== delimiter) return field === width - 1 ? end : this.#stop("ragged", field + 1);
      if (field === width - 1) return this.#tooWide(text, end);
      from = end + 1;
    }
  }

  /** Stores a field of any form and gives the position after it, or -1. */
  #anyField(start: number, field: number, row: number): number {
    const { text, numbers, codes, stride } = this.#views as ReturnType<typeof viewsOf>;
    const scanner = this.#scanner;
    const end = scanner.scan(text, start);
    const { from } = scanner;
    const to = end === OPEN_QUOTE ? text.length : scanner.to;
    if (to - from > this.#plan.fieldBytes) return this.#stop("long", field);
    if (end < 0) return end === OPEN_QUOTE ? -1 : this.#stop("quote", field);
    const number = this.#numberOf[field];
    if (number >= 0 && storePlain(text, from, this.#marks[number], numbers, number * stride + row) !== to) {
      numbers[number * stride + row] = from === to ? Number.NaN : this.#anyNumber(text, number, row);
    }
    const label = this.#labelOf[field];
    if (label >= 0) {
      const interner = this.#interners[label];
      const plain = scanner.escaped ? scanner.content(text) : undefined;
      codes[label * stride + row] = plain ? interner.codeOf(plain, 0, plain.length) : interner.codeOf(text, from, to);
    }
    return end;
  }

  #anyNumber(text: Buffer, column: number, row: number): number {
    const evidence = this.#evidence[column];
    if (evidence.fault) return Number.NaN;
    const scanner = this.#scanner;
    const cell = text.toString("latin1", scanner.from, scanner.to);
    const plain = this.#marks[column] === POINT && PLAIN_POINT.test(cell) ? Number(cell) : Number.NaN;
    if (Number.isFinite(plain) || isMissingNumber(cell)) return plain;
    const decoded = /["\x80-\xff]/.test(cell) ? decodeText(scanner.content(text)) : cell;
    const value = readNumber(decoded, row, evidence, this.#plan.numbers[column].rules);
    if (evidence.proof) this.#marks[column] = evidence.proof.mark.charCodeAt(0);
    return value;
  }

  #tooWide(text: Buffer, lastEnd: number): number {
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
