// A column has one decimal mark, which its own cells reveal unless all are like "1,234".
// Worker threads load this file, so it imports nothing heavy.
import { isMissingNumber } from "./missing.ts";
import { type Mark, otherMark, readingsOf } from "./number-forms.ts";

export interface Cell {
  readonly row: number;
  readonly text: string;
}

export interface Fault extends Cell {
  /** A mark stands for: no number under this mark, which the column has. */
  readonly kind: "text" | "infinite" | "currency" | "ambiguous" | Mark;
}

/** What a run of cells has shown of its decimal mark and currency, and its first fault. Plain data, as it crosses threads. */
export interface Findings {
  /** The first cell that reads under one mark only or, if `assumed`, that holds the likely mark. */
  proof?: Cell & { readonly mark: Mark; readonly assumed: boolean };
  currency?: Cell & { readonly sign: string };
  /** Cells like "1,234", by the mark they hold. Until the column is settled, that mark is read as decimal. */
  doubts?: Partial<Record<Mark, Cell & { readonly rows: number[] }>>;
  fault?: Fault;
}

export interface NumberRules {
  readonly na?: readonly string[];
  /** The decimal mark, where it is known. */
  readonly decimal?: Mark;
  /** The mark that the rest of the file suggests. */
  readonly likely?: Mark;
}

function refuse(findings: Findings, { row, text }: Cell, kind: Fault["kind"]): number {
  if (!findings.fault || row < findings.fault.row) findings.fault = { row, text, kind };
  return Number.NaN;
}

/** One cell's value, NaN if missing or at fault. What it shows is added to `findings`. */
export function readNumber(raw: string, row: number, findings: Findings, rules: NumberRules): number {
  const text = raw.trim();
  if (isMissingNumber(text, rules.na)) return Number.NaN;
  const readings = readingsOf(text);
  const cell = { row, text };
  const [point, comma] = [!Number.isNaN(readings["."]), !Number.isNaN(readings[","])];
  if (!point && !comma) return refuse(findings, cell, "text");
  if (readings.currency !== undefined) {
    findings.currency ??= { row, text, sign: readings.currency };
    if (findings.currency.sign !== readings.currency) return refuse(findings, cell, "currency");
  }
  const mark = rules.decimal ?? findings.proof?.mark;
  if (mark) return Number.isNaN(readings[mark]) ? refuse(findings, cell, mark) : readings[mark];
  if (readings["."] === readings[","]) return readings["."];
  const held = !comma || Math.abs(readings["."]) < Math.abs(readings[","]) ? "." : ",";
  if (point !== comma || held === rules.likely) findings.proof = { row, text, mark: held, assumed: point === comma };
  else {
    findings.doubts ??= {};
    findings.doubts[held] ??= { row, text, rows: [] };
    findings.doubts[held].rows.push(row);
  }
  return readings[held];
}

/** Adds to `whole` what the first `rows` cells of a later run have shown. The run starts at row `offset`. */
export function mergeFindings(whole: Findings, part: Findings, offset: number, rows: number): void {
  const moved = <T extends Cell>(cell: T): T => ({ ...cell, row: cell.row + offset });
  if (part.proof && part.proof.row < rows) {
    whole.proof ??= moved(part.proof);
    if (whole.proof.mark !== part.proof.mark) refuse(whole, moved(part.proof), whole.proof.mark);
  }
  if (part.currency && part.currency.row < rows) {
    whole.currency ??= moved(part.currency);
    if (whole.currency.sign !== part.currency.sign) refuse(whole, moved(part.currency), "currency");
  }
  if (part.fault && part.fault.row < rows) refuse(whole, moved(part.fault), part.fault.kind);
  for (const mark of [".", ","] as const) {
    const doubt = part.doubts?.[mark];
    if (!doubt || doubt.row >= rows) continue;
    whole.doubts ??= {};
    whole.doubts[mark] ??= { ...moved(doubt), rows: [] };
    for (const row of doubt.rows) if (row < rows) whole.doubts[mark].rows.push(row + offset);
  }
}

export function firstDoubt(findings: Findings): Cell | undefined {
  return Object.values(findings.doubts ?? {}).sort((a, b) => a.row - b.row)[0];
}

/** Gives the doubtful cells their values under the column's mark or else `fallback`; with neither, sets a fault. */
export function settleDoubts(values: Float64Array, findings: Findings, fallback?: Mark): void {
  const first = firstDoubt(findings);
  if (!first || findings.fault) return;
  const mark = findings.proof?.mark ?? fallback;
  if (!mark) refuse(findings, first, "ambiguous");
  else for (const row of findings.doubts?.[otherMark(mark)]?.rows ?? []) values[row] = Math.round(values[row] * 1000);
}
