// The hot loop: a block's bytes to numbers and label codes. The result depends on the block and the plan alone.
import { type Block, type Flaw, type Parsed, type Plan, viewsOf } from "./block.ts";
import { decodeText } from "./decode.ts";
import { type Evidence, readNumber } from "./evidence.ts";
import { FieldScanner, nextLine, OPEN_QUOTE } from "./fields.ts";
import { Interner } from "./interner.ts";
import { isMissingNumber } from "./missing.ts";

// Declared here, not imported: the bundler then writes their values into the loop.
const LF = 10;
const CR = 13;
const QUOTE = 34;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NO_MARK = -1;
const STOP = -1;
const PLAIN_POINT = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

export class BlockParser {
  readonly #plan: Plan;
  readonly #scanner: FieldScanner;
  /** For each field, its place among the number columns and among the label columns, or -1. */
  readonly #numberOf: Int32Array;
  readonly #labelOf: Int32Array;
  /** For each number column, its decimal mark's byte, once known. */
  readonly #marks: Int32Array;
  readonly #interners: Interner[];
  #evidence: Evidence[] = [];
  #flaw: Flaw | undefined;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#scanner = new FieldScanner(plan.delimiter);
    this.#numberOf = new Int32Array(plan.width).fill(-1);
    this.#labelOf = new Int32Array(plan.width).fill(-1);
    for (const [index, { field }] of plan.numbers.entries()) this.#numberOf[field] = index;
    for (const [index, field] of plan.labels.entries()) this.#labelOf[field] = index;
    this.#marks = new Int32Array(plan.numbers.length);
    this.#interners = plan.labels.map(() => new Interner());
  }

  parse(block: Block): Parsed {
    const plan = this.#plan;
    const { text, numbers, codes, stride } = viewsOf(plan, block);
    this.#evidence = plan.numbers.map(() => ({}));
    this.#marks.set(plan.numbers.map(({ rules }) => rules.decimal?.charCodeAt(0) ?? NO_MARK));
    this.#flaw = undefined;
    const progress = { rows: 0, bytes: 0, lines: 0, blankRows: 0, tallRows: 0, jumps: [] };
    this.#records(text, numbers, codes, stride, progress);
    const fresh = this.#interners.map((interner) => interner.takeFresh());
    return { ...progress, flaw: this.#flaw, evidence: this.#evidence, fresh };
  }

  #records(
    text: Buffer,
    numbers: Float64Array,
    codes: Int32Array,
    stride: number,
    at: { rows: number; bytes: number; lines: number; blankRows: number; tallRows: number; jumps: number[] },
  ): void {
    const scanner = this.#scanner;
    const skipsBlanks = this.#plan.width > 1;
    let expectedLine = 0;
    while (at.bytes < text.length) {
      let end = skipsBlanks ? scanner.blankLine(text, at.bytes) : -1;
      if (end >= 0) at.blankRows++;
      else {
        if (at.lines !== expectedLine) at.jumps.push(at.rows, at.lines);
        expectedLine = at.lines + 1;
        scanner.innerLines = 0;
        end = this.#record(text, at.bytes, numbers, codes, stride, at.rows);
        if (end === STOP) return;
        if (scanner.innerLines > 0) at.tallRows++;
        at.lines += scanner.innerLines;
        at.rows++;
      }
      at.lines++;
      at.bytes = nextLine(text, end);
    }
  }

  /** Stores the record at `start` and gives the position of its line ending. */
  #record(text: Buffer, start: number, numbers: Float64Array, codes: Int32Array, stride: number, row: number): number {
    const { delimiter, width, fieldBytes } = this.#plan;
    const scanner = this.#scanner;
    const numberOf = this.#numberOf;
    const labelOf = this.#labelOf;
    const marks = this.#marks;
    for (let field = 0, from = start; ; field++) {
      // The content is `from` to `to`, and the field ends at `end`. They are found late unless it is quoted or padded.
      let to = -1;
      let end = -1;
      let b = text[from];
      if (b <= QUOTE) {
        end = scanner.scan(text, from);
        if (end < 0) return this.#badQuote(end, field, text);
        from = scanner.from;
        to = scanner.to;
        b = text[from];
      }
      const scanned = end >= 0;
      let p = from;
      let value = 0;
      let exact = false;
      const number = numberOf[field];
      if (number >= 0) {
        const negative = b === MINUS;
        if (negative) b = text[++p];
        const first = p;
        for (; (b - ZERO) >>> 0 < 10; b = text[++p]) value = value * 10 + (b - ZERO);
        let decimals = 0;
        exact = p > first;
        if (b === marks[number] && (scanned ? p < to : b !== delimiter)) {
          const mark = p;
          for (b = text[++p]; (b - ZERO) >>> 0 < 10; b = text[++p]) value = value * 10 + (b - ZERO);
          decimals = p - mark - 1;
          exact = decimals > 0 && decimals < 23;
        }
        // Both operands are exact, so the one division rounds as Number() does (Clinger 1990).
        exact &&= value < 9007199254740992;
        if (exact) value = (negative ? -value : value) / POWERS[decimals];
      }
      const digitsEnd = p;
      if (!scanned) {
        while (b !== delimiter && b !== LF && b !== CR) b = text[++p];
        to = end = p;
      }
      if (to - from > fieldBytes) return this.#stop("long", field);
      if (number >= 0) {
        numbers[number * stride + row] =
          exact && digitsEnd === to ? value : this.#slowNumber(text, from, to, number, row);
      }
      const label = labelOf[field];
      if (label >= 0) {
        codes[label * stride + row] =
          scanned && scanner.escaped ? this.#escapedLabel(text, label) : this.#interners[label].codeOf(text, from, to);
      }
      if (text[end] !== delimiter) return field === width - 1 ? end : this.#stop("ragged", field + 1);
      if (field === width - 1) return this.#tooWide(text, end);
      from = end + 1;
    }
  }

  #slowNumber(text: Buffer, from: number, to: number, column: number, row: number): number {
    const evidence = this.#evidence[column];
    if (from === to || evidence.fault) return Number.NaN;
    const { rules } = this.#plan.numbers[column];
    let cell = text.toString("utf8", from, to);
    if (this.#marks[column] === POINT && PLAIN_POINT.test(cell) && Number.isFinite(Number(cell))) return Number(cell);
    if (isMissingNumber(cell)) return Number.NaN;
    if (cell.includes("\ufffd")) cell = decodeText(text.subarray(from, to));
    const value = readNumber(cell, row, evidence, rules);
    if (evidence.proof) this.#marks[column] = evidence.proof.mark.charCodeAt(0);
    return value;
  }

  #escapedLabel(text: Buffer, column: number): number {
    const content = this.#scanner.content(text);
    return this.#interners[column].codeOf(content, 0, content.length);
  }

  #badQuote(outcome: number, field: number, text: Buffer): number {
    if (outcome !== OPEN_QUOTE) return this.#stop("quote", field);
    return text.length - this.#scanner.from > this.#plan.fieldBytes ? this.#stop("long", field) : STOP;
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
    return STOP;
  }
}
