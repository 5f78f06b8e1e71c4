import type { Interval } from "@svyineq/core";
import { comparisonDecimals, decimalsFor, fixed, isNoise, plain, suitedDecimals } from "../digits.ts";
import { isRatio, isSuppressed, type Published, type PublishedRow, SUPPRESSED } from "../published.ts";
import { describeFlag, sentence } from "../wording.ts";
import { BLANK, type Cell, type Sheet } from "./model.ts";

const letters = (index: number): string =>
  (index < 26 ? "" : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(97 + (index % 26));

/** Turns a result's rows into cells, and gathers the footnotes that they need. */
export class Cells {
  readonly #result: Published;
  readonly #marks = new Map<string, string>();
  readonly #decimals = new Map<PublishedRow, number>();

  constructor(result: Published) {
    this.#result = result;
  }

  get notes(): Sheet["notes"] {
    return [...this.#marks].map(([text, mark]) => ({ mark, text }));
  }

  mark(note: string): string {
    const mark = this.#marks.get(note) ?? letters(this.#marks.size);
    this.#marks.set(note, mark);
    return mark;
  }

  #decimalsOf(row: PublishedRow): number {
    let decimals = row.decimals ?? this.#decimals.get(row);
    if (decimals === undefined) {
      const { estimate, se, sides } = row;
      decimals = sides
        ? comparisonDecimals(estimate, se, isRatio(row) ? [estimate] : sides)
        : suitedDecimals(estimate, se);
      this.#decimals.set(row, decimals);
    }
    return decimals;
  }

  /** A figure on the scale of the row's estimate. */
  figure(row: PublishedRow, value: number): string {
    return fixed(value, this.#decimalsOf(row));
  }

  /** The sides of a ratio show as many digits as it does, or those that a rule left them. */
  side(row: PublishedRow, value: number): string {
    if (!isRatio(row)) return this.figure(row, value);
    if (this.#result.rules?.round) return plain(value, 15);
    if (isNoise(row.se, [row.estimate])) return fixed(value, suitedDecimals(value, null));
    return fixed(value, decimalsFor(value, Math.min(15, Math.max(3, this.#decimalsOf(row) + 1))));
  }

  estimate(row: PublishedRow): Cell {
    const absent = isSuppressed(row) ? "x" : "n/a";
    const text = row.estimate === null ? absent : this.figure(row, row.estimate);
    if (!row.reason && !row.flags) return { text };
    const flags = (row.flags ?? []).filter((flag) => flag !== SUPPRESSED);
    const notes = [...(row.reason ? [sentence(row.reason)] : []), ...flags.map((f) => describeFlag(f, this.#result))];
    const marks = notes.map((note) => this.mark(note));
    return { text, marks: marks.sort().join(",") };
  }

  se(row: PublishedRow): string {
    if (row.se === null) return row.estimate === null ? "" : "n/a";
    if (row.decimals === undefined || row.se === 0) return this.figure(row, row.se);
    return fixed(row.se, Math.max(row.decimals, decimalsFor(row.se, 1)));
  }

  interval(row: PublishedRow, ends: Interval | null | undefined): Cell {
    return ends ? { text: this.figure(row, ends[0]), second: this.figure(row, ends[1]) } : BLANK;
  }
}

/** "from 26,171; to 104,684": what the rows report besides their estimates. A later row adds only new figures. */
export function describeDetails(rows: readonly (PublishedRow | undefined)[]): string {
  const details: [string, number][] = [];
  for (const row of rows) {
    const shown = new Set(details.map(([, value]) => value));
    details.push(...Object.entries(row?.details ?? {}).filter(([, value]) => !shown.has(value)));
  }
  return details.map(([name, value]) => `${name.replaceAll("_", " ")} ${plain(value)}`).join("; ");
}
