// A block's bytes to numbers and label codes. The values depend on the block and the plan alone.
import { type Block, type Flaw, type Parsed, type Plan, type Views, viewsOf } from "./block.ts";
import { decodeText } from "./decode.ts";
import { type Evidence, readNumber } from "./evidence.ts";
import { FieldScanner, nextLine, OPEN_QUOTE } from "./fields.ts";
import { Interner } from "./interner.ts";
import { isMissingNumber } from "./missing.ts";
import { NOT_WHOLE, pack } from "./packed.ts";
import { type Fallback, KIND, POWERS, STATE, STATE_SIZE, storeRecord } from "./plain.ts";

const POINT = ".".charCodeAt(0);
const PLAIN_POINT = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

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

export class BlockParser implements Fallback {
  readonly #plan: Plan;
  readonly #scanner: FieldScanner;
  readonly #interners: Interner[];
  /** For each field, its place among the number columns and among the label columns, or -1. */
  readonly #numberOf: Int32Array;
  readonly #labelOf: Int32Array;
  readonly #packed: Plan["numbers"];
  readonly #state: Int32Array;
  /** For each field, 1 if it is packed and this block has a cell that is not whole. */
  readonly #mixed: Uint8Array;
  #views: Views | undefined;
  #evidence: Evidence[] = [];
  #flaw: Flaw | undefined;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#scanner = new FieldScanner(plan.delimiter);
    this.#interners = plan.labels.map(() => new Interner());
    this.#numberOf = new Int32Array(plan.width).fill(-1);
    this.#labelOf = new Int32Array(plan.width).fill(-1);
    this.#packed = plan.numbers.filter(({ packed }) => packed);
    this.#state = new Int32Array(STATE_SIZE * plan.width);
    this.#mixed = new Uint8Array(plan.width);
    for (const [index, field] of plan.labels.entries()) {
      this.#labelOf[field] = index;
      this.#set(field, "kind", KIND.label);
    }
    for (const [index, { field, packed }] of plan.numbers.entries()) {
      this.#numberOf[field] = index;
      this.#set(field, "kind", this.#labelOf[field] >= 0 ? KIND.both : packed ? KIND.packed : KIND.number);
    }
  }

  #get(field: number, part: keyof typeof STATE): number {
    return this.#state[STATE_SIZE * field + STATE[part]];
  }

  #set(field: number, part: keyof typeof STATE, value: number): void {
    this.#state[STATE_SIZE * field + STATE[part]] = value;
  }

  #begin(block: Block): Views {
    const { numbers, labels } = this.#plan;
    const views = viewsOf(this.#plan, block);
    this.#views = views;
    this.#evidence = numbers.map(() => ({}));
    this.#flaw = undefined;
    this.#mixed.fill(0);
    for (const [index, field] of labels.entries()) this.#set(field, "start", index * views.stride);
    let packedAt = labels.length;
    for (const [index, { field, rules, packed }] of numbers.entries()) {
      this.#set(field, "start", (packed ? packedAt++ : index) * views.stride);
      this.#set(field, "mark", rules.decimal?.charCodeAt(0) ?? -1);
    }
    return views;
  }

  parse(block: Block): Parsed {
    const { text, numbers, wholes } = this.#begin(block);
    const { delimiter, width, fieldBytes } = this.#plan;
    const [scanner, state] = [this.#scanner, this.#state];
    const jumps: number[] = [];
    const at = { rows: 0, bytes: 0, lines: 0, blankRows: 0, tallRows: 0 };
    for (let expectedLine = 0; at.bytes < text.length; at.lines++) {
      let end = width > 1 ? scanner.blankLine(text, at.bytes) : -1;
      if (end >= 0) at.blankRows++;
      else {
        if (at.lines !== expectedLine) jumps.push(at.rows, at.lines);
        expectedLine = at.lines + 1;
        scanner.innerLines = 0;
        end = storeRecord(text, at.bytes, at.rows, delimiter, fieldBytes, state, numbers, wholes, this);
        if (end < 0) break;
        if (scanner.innerLines > 0) at.tallRows++;
        at.lines += scanner.innerLines;
        at.rows++;
      }
      at.bytes = nextLine(text, end);
    }
    return this.#result(at, jumps);
  }

  #result(at: Omit<Parsed, "jumps" | "evidence" | "fresh" | "packed">, jumps: number[]): Parsed {
    const fresh = this.#interners.map((interner) => interner.takeFresh());
    return { ...at, jumps, flaw: this.#flaw, evidence: this.#evidence, fresh, packed: this.#pack(at.rows) };
  }

  #pack(rows: number): Parsed["packed"] {
    const { numbers, wholes, stride, packed: out } = this.#views as Views;
    const columns = this.#packed.map(({ field }) => {
      const [whole, float] = [this.#get(field, "start"), this.#numberOf[field] * stride];
      return {
        wholes: wholes.subarray(whole, whole + rows),
        decimals: this.#get(field, "decimals"),
        floats: this.#mixed[field] === 1 ? numbers.subarray(float, float + rows) : undefined,
      };
    });
    const packed = pack(columns, out);
    // The next block will probably have the same decimals.
    for (const [k, { field }] of this.#packed.entries()) this.#set(field, "decimals", packed.packings[4 * k + 3]);
    return packed;
  }

  codeOf(field: number, from: number, to: number): number {
    return this.#interners[this.#labelOf[field]].codeOf((this.#views as Views).text, from, to);
  }

  anyField(field: number, start: number, row: number): number {
    const { text, numbers, wholes, stride } = this.#views as Views;
    const scanner = this.#scanner;
    const end = scanner.scan(text, start);
    const { from } = scanner;
    const to = end === OPEN_QUOTE ? text.length : scanner.to;
    if (to - from > this.#plan.fieldBytes) return this.#stop("long", field);
    if (end < 0) return end === OPEN_QUOTE ? -1 : this.#stop("quote", field);
    const number = this.#numberOf[field];
    if (number >= 0) {
      const [at, index] = [STATE_SIZE * field, number * stride + row];
      if (storePlain(text, from, this.#state[at + STATE.mark], numbers, index) !== to) {
        numbers[index] = from === to ? Number.NaN : this.#anyNumber(text, field, row);
      }
      if (this.#plan.numbers[number].packed) {
        wholes[this.#state[at + STATE.start] + row] = NOT_WHOLE;
        this.#mixed[field] = 1;
      }
    }
    const label = this.#labelOf[field];
    if (label >= 0) {
      const interner = this.#interners[label];
      const plain = scanner.escaped ? scanner.content(text) : undefined;
      wholes[label * stride + row] = plain ? interner.codeOf(plain, 0, plain.length) : interner.codeOf(text, from, to);
    }
    return end;
  }

  #anyNumber(text: Buffer, field: number, row: number): number {
    const column = this.#numberOf[field];
    const evidence = this.#evidence[column];
    if (evidence.fault) return Number.NaN;
    const scanner = this.#scanner;
    const cell = text.toString("latin1", scanner.from, scanner.to);
    const plain = this.#get(field, "mark") === POINT && PLAIN_POINT.test(cell) ? Number(cell) : Number.NaN;
    if (Number.isFinite(plain) || isMissingNumber(cell)) return plain;
    const decoded = /["\x80-\xff]/.test(cell) ? decodeText(scanner.content(text)) : cell;
    const value = readNumber(decoded, row, evidence, this.#plan.numbers[column].rules);
    if (evidence.proof) this.#set(field, "mark", evidence.proof.mark.charCodeAt(0));
    return value;
  }

  ragged(read: number, lastEnd: number): number {
    const { text } = this.#views as Views;
    let fields = read;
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
