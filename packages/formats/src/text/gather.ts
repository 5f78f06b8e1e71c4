// Joins parsed blocks, in the file's order, into columns, and turns what went wrong into messages.
import { InputError } from "@svyineq/core";
import { type ArrayKind, count, quote } from "@svyineq/core/internal";
import type { Host } from "../bytes/input.ts";
import { checkShape, LIMITS, megabytes } from "../bytes/limits.ts";
import { decodeText, fromLatin1, latin1, utf8 } from "../bytes/strings.ts";
import { type Findings, mergeFindings, settleDoubts } from "../columns/decimal-mark.ts";
import { loadedColumns, newColumn } from "../columns/loaded.ts";
import { blankCodes } from "../columns/missing.ts";
import { type Mark } from "../columns/number-forms.ts";
import { faultError } from "../columns/number-text.ts";
import { type ColumnSelection, type LoadedColumns, optionsFor, type ReadOptions } from "../columns/source.ts";
import { type Flaw, type Plan, viewsOf } from "./block.ts";
import { type Header } from "./header.ts";
import { LabelColumn } from "./levels.ts";
import { markNotes, rowNotes } from "./notes.ts";
import { PackedColumns } from "./packed.ts";
import { type Task } from "./parser-pool.ts";

/** A forecast from the first block gets this much room. */
const SPARE = 1.25;
const MOST_FORECAST_BYTES = 1 << 30;

export interface TextFile {
  readonly name: string;
  readonly header: Header;
  /** True if the text is known to be UTF-8. */
  readonly certain: boolean;
  readonly options: ReadOptions;
  readonly host: Host;
}

/** `jumps` holds pairs of a row and its line; the rows after each follow line by line. */
function locator(jumps: readonly number[]): (row: number) => string {
  return (row) => {
    let index = jumps.length - 2;
    while (index > 0 && jumps[index] > row) index -= 2;
    return `line ${jumps[index + 1] + row - jumps[index]}`;
  };
}

export class Gatherer {
  readonly #file: TextFile;
  readonly #plan: Plan;
  readonly #onForecast: ColumnSelection["onForecast"];
  /** Each number column, or its place among the packed ones. */
  readonly #numbers: (Float64Array | number)[];
  readonly #packed: PackedColumns;
  readonly #findings: Findings[];
  readonly #labels: LabelColumn[];
  readonly #jumps: number[] = [];
  readonly #locate = locator(this.#jumps);
  #rows = 0;
  #capacity = 0;
  #tail = new Uint8Array(0);
  /** The line on which the next block starts. */
  #line: number;
  #blankRows = 0;
  #tallRows = 0;
  #legacyText: string | undefined;

  constructor(file: TextFile, plan: Plan, selection: ColumnSelection) {
    this.#onForecast = selection.onForecast;
    this.#file = file;
    this.#plan = plan;
    this.#packed = new PackedColumns(file.host.memory);
    this.#line = file.header.firstLine;
    this.#legacyText = file.header.legacyText;
    let place = 0;
    this.#numbers = plan.numbers.map(({ packed }) => (packed ? place++ : new Float64Array(0)));
    this.#findings = plan.numbers.map(() => ({}));
    this.#labels = plan.labels.map(
      (field) =>
        new LabelColumn(
          (raw, row) => this.#decode(raw, row, field),
          optionsFor(file.header.columns[field], selection, file.options).na,
        ),
    );
  }

  /** `done` is the proportion of the file up to the block's end, 0 if unknown. */
  add({ block, parsed, vocabulary }: Required<Task>, done: number): void {
    const { text, numbers, codes, packed } = viewsOf(this.#plan, block);
    const offset = this.#rows;
    this.#jumps.push(offset, this.#line);
    parsed.jumps.forEach((value, index) => {
      this.#jumps.push(value + (index % 2 === 0 ? offset : this.#line));
    });
    this.#line += parsed.lines;
    for (const [index, part] of parsed.findings) mergeFindings(this.#findings[index], part, offset, parsed.rows);
    if (parsed.findings.size > 0) this.#throwFirstFault();
    if (parsed.flaw) throw this.#flawError(parsed.flaw);

    const { bytes, packings } = parsed.packed;
    const isFirst = offset === 0 && parsed.rows > 0 && done > 0;
    if (isFirst) this.#expect(parsed.rows / done, (bytes + packings.byteLength) / done);
    this.#reserve(offset + parsed.rows, done);
    if (isFirst) this.#forecast(parsed.rows, done);
    this.#numbers.forEach((column, index) => {
      if (typeof column !== "number") column.set(numbers(index, parsed.rows), offset);
    });
    if (bytes > 0) this.#packed.add(new Uint8Array(packed.buffer, packed.byteOffset, bytes), parsed.rows, packings);
    this.#labels.forEach((column, index) => {
      column.add(codes(index, parsed.rows), vocabulary[index], offset);
      checkShape(this.#file.name, "label", column.size);
    });
    this.#rows += parsed.rows;
    if (parsed.rows > 0) this.#tail = text.slice(Math.max(0, parsed.bytes - 1024), parsed.bytes);
    this.#blankRows += parsed.blankRows;
    this.#tallRows += parsed.tallRows;
  }

  /** `fallback` is the decimal mark for columns whose own cells leave it open. */
  finish(fallback: Mark | undefined): LoadedColumns {
    const { name, header, options } = this.#file;
    const rows = this.#rows;
    if (rows === 0) throw new InputError(`${name} has a header but no rows.`);
    const numbers = this.#plan.numbers.map(({ field, rules }, index) => {
      const [held, findings] = [this.#numbers[index], this.#findings[index]];
      const comma = (rules.decimal ?? findings.proof?.mark) === ",";
      const codes = rules.na?.map((code) => (comma ? code.replace(",", ".") : code));
      const settled = (values: Float64Array): Float64Array => {
        settleDoubts(values, findings, fallback);
        return blankCodes(values, codes);
      };
      if (typeof held !== "number") return [header.columns[field], settled(held.subarray(0, rows))] as const;
      const unpack = (spare: Float64Array = this.#column(Float64Array, rows)): Float64Array =>
        settled(this.#packed.unpack(held, spare));
      // A doubt that cannot be settled is a fault, which must be found now.
      if (findings.doubts) unpack();
      return [header.columns[field], unpack] as const;
    });
    this.#throwFirstFault();
    const labels = this.#plan.labels.map(
      (field, index) => [header.columns[field], this.#labels[index].finish(rows)] as const,
    );
    const numberColumns = this.#plan.numbers.map(({ field, rules }, index) => ({
      name: header.columns[field],
      known: rules.decimal,
      findings: this.#findings[index],
    }));
    const notes = [
      ...header.notes,
      ...(options.decimal ? [] : markNotes(numberColumns, header.delimiter, fallback)),
      ...rowNotes({
        blankRows: this.#blankRows,
        tallRows: this.#tallRows,
        withNa: labels.filter((_, index) => this.#labels[index].sawNa).map(([column]) => column),
        legacyText: this.#legacyText,
      }),
    ].map((note) => `${name}: ${note}`);
    const about = { name, rows, columns: header.columns, locate: this.#locate, notes, lastTexts: this.#lastTexts() };
    return loadedColumns(about, new Map<string, (typeof numbers)[number][1]>(numbers), new Map(labels));
  }

  longRecord(): InputError {
    return this.#error(
      `the row is longer than the limit of ${megabytes(LIMITS.recordBytes)}. Check that this is a text file.`,
    );
  }

  openQuote(): InputError {
    return this.#error("a quote is opened and never closed. Close it, or check whether the file is truncated.");
  }

  /** The first text of the last row, unless the row before has it too. */
  #lastTexts(): string[] {
    const lines = latin1(this.#tail)
      .split(/[\r\n]/)
      .filter((line) => /\w/.test(line));
    const [last, before] = [-1, -2].map((at) => /^[\s",;|]*([^",;|\t]*)/.exec(lines.at(at) ?? "")?.[1]);
    return last && last !== before ? [last] : [];
  }

  #error(problem: string, field?: number): InputError {
    const column = field === undefined ? "" : `, column ${quote(this.#file.header.columns[field])}`;
    return new InputError(`${this.#file.name}, line ${this.#line}${column}: ${problem}`);
  }

  #flawError({ kind, field }: Flaw): InputError {
    const { width, delimiter } = this.#plan;
    if (kind === "quote") return this.#error('text follows a closing quote. Write a quote inside quotes as "".', field);
    if (kind === "long") {
      return this.#error(
        `the field is longer than the limit of ${megabytes(LIMITS.fieldBytes)}. Look for a quote that is never closed.`,
        field,
      );
    }
    const mark = quote(String.fromCharCode(delimiter));
    let remedy =
      field < width
        ? "Complete the row, or delete it if it is not data."
        : `Put quotes around values that hold ${mark}.`;
    if (width === 1 && mark === '","')
      remedy += ' If the comma is part of a number, give --decimal "," or --decimal ".".';
    if (this.#line < this.#file.header.firstLine + 5)
      remedy += " If the header or the delimiter is mistaken, give --skip or --delimiter.";
    return this.#error(`the row has ${count(field, "field")}, but the header has ${width}. ${remedy}`);
  }

  #throwFirstFault(): void {
    const faults = this.#findings.flatMap(({ fault }, index) => (fault ? [{ fault, index }] : []));
    const [first] = faults.sort((a, b) => a.fault.row - b.fault.row);
    if (!first) return;
    const column = this.#file.header.columns[this.#plan.numbers[first.index].field];
    throw faultError(first.fault, { name: this.#file.name, column, locate: this.#locate });
  }

  #column<T>(Kind: ArrayKind<T>, length: number): T {
    return newColumn(Kind, length, this.#file.name, this.#file.host.memory);
  }

  /** Memory that is never written costs nothing, so the estimate is generous and columns seldom move. */
  #reserve(rows: number, done: number): void {
    checkShape(this.#file.name, "row", rows);
    if (rows <= this.#capacity) return;
    const estimate = done === 1 ? rows : done > 0 ? (SPARE * rows) / done : 4 * rows;
    this.#capacity = Math.min(Math.ceil(estimate), LIMITS.rows);
    this.#numbers.forEach((old, index) => {
      if (typeof old === "number") return;
      const larger = this.#column(Float64Array, this.#capacity);
      larger.set(old.subarray(0, this.#rows));
      this.#numbers[index] = larger;
    });
    for (const column of this.#labels) {
      const old = column.codes;
      column.codes = this.#column(Int32Array, this.#capacity);
      column.codes.set(old.subarray(0, this.#rows));
    }
  }

  /** Makes room for about this many rows, and bytes of packed columns. */
  #expect(rows: number, packedBytes: number): void {
    const packed = Math.min(SPARE * packedBytes, MOST_FORECAST_BYTES);
    const width = 8 * this.#numbers.filter((held) => typeof held !== "number").length + 4 * this.#labels.length;
    this.#file.host.expectRows?.(Math.ceil(rows), Math.ceil(packed + SPARE * rows * width));
    if (packed > 0) this.#packed.fill(this.#column(Int32Array, Math.ceil(packed / 4)));
  }

  /** From the first block, which is `done` of the file. */
  #forecast(firstRows: number, done: number): void {
    const rows = Math.ceil(firstRows / done);
    const numbers = this.#numbers.filter((column) => typeof column !== "number");
    const columns = [...numbers, ...this.#labels.map(({ codes }) => codes)];
    this.#onForecast?.(
      rows,
      columns.map((column) => column.subarray(firstRows, rows)),
    );
  }

  #decode(padded: string, row: number, field: number): string {
    if (/^[!-~]*$/.test(padded)) return padded;
    // Exports from fixed-width storage leave NUL after a text.
    const raw = padded.replaceAll("\0", "");
    if (!/[\x80-\xff]/.test(raw)) return raw.trim();
    const bytes = fromLatin1(raw);
    const text = decodeText(bytes).trim().normalize("NFC");
    if (utf8(bytes) !== undefined) return text;
    this.#legacyText ??= text;
    if (!this.#file.certain) return text;
    throw new InputError(
      `${this.#file.name}, ${this.#locate(row)}, column ${quote(this.#file.header.columns[field])}: ` +
        `${quote(new TextDecoder().decode(bytes))} is not valid UTF-8. Correct it, or give the file's --encoding.`,
    );
  }
}
