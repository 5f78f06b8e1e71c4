import type { Interval } from "@svyineq/core";
import { isRatio, isSuppressed, type PublishedRow, spreadOf } from "../rules/published.ts";
import { comparisonDecimals, decimalsFor, fixed, isNoise, plain, suitedDecimals } from "../text/digits.ts";
import { type Kind, keyTo, kindsIn } from "../wording/intervals.ts";
import { remarksOn } from "../wording/notes.ts";
import { BLANK, type Cell, type Sheet, type View } from "./model.ts";

const letters = (index: number): string =>
  (index < 26 ? "" : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(97 + (index % 26));

/** A row's estimate, standard error and limits are shown as percentages, as percentage points, or as they are. */
export function unitOf(row: PublishedRow, { names }: View): "percent" | "points" | undefined {
  const { unit } = names(row.measure);
  return unit && row.sides ? (isRatio(row) ? undefined : "points") : unit;
}

/** The decimals of a row's figures, before any are made percentages. */
export function decimalsOf(row: PublishedRow): number {
  const { estimate, sides, decimals } = row;
  if (decimals !== undefined) return decimals;
  const se = spreadOf(row);
  return sides ? comparisonDecimals(estimate, se, isRatio(row) ? [estimate] : sides) : suitedDecimals(estimate, se);
}

const SIGNS = { percent: "%", points: " pp" };

export const UNITS_NOTE = "Standard errors of percentages are in percentage points (pp).";

/** Turns a result's rows into cells, and gathers the footnotes that they need. */
export class Cells {
  readonly #view: View;
  readonly #kinds: ReadonlyMap<string, Kind>;
  readonly #marks = new Map<string, string>();
  readonly #decimals = new Map<PublishedRow, number>();
  #hasIntervals = false;

  constructor(view: View) {
    this.#view = view;
    this.#kinds = kindsIn(view.result.results);
  }

  get notes(): Sheet["notes"] {
    return [...this.#marks].map(([text, mark]) => ({ mark, text }));
  }

  get key(): Sheet["key"] {
    return this.#hasIntervals ? [keyTo(this.#kinds)] : [];
  }

  #mark(note: string): string {
    const mark = this.#marks.get(note) ?? letters(this.#marks.size);
    this.#marks.set(note, mark);
    return mark;
  }

  #decimalsOf(row: PublishedRow): number {
    const decimals = this.#decimals.get(row) ?? decimalsOf(row);
    this.#decimals.set(row, decimals);
    return decimals;
  }

  /** A figure on the scale of the row's estimate, without its sign of unit. */
  #figure(row: PublishedRow, value: number, decimals = this.#decimalsOf(row)): string {
    return unitOf(row, this.#view) ? fixed(100 * value, decimals - 2) : fixed(value, decimals);
  }

  /** The sides of a ratio show as many digits as it does, or those that a rule left them. */
  side(row: PublishedRow, value: number): string {
    const { unit } = this.#view.names(row.measure);
    const sign = unit ? SIGNS[unit] : "";
    if (!isRatio(row)) return this.#figure(row, value) + sign;
    const shown = unit ? Number((100 * value).toPrecision(15)) : value;
    if (this.#view.result.rules?.round) return plain(shown, 15) + sign;
    const digits = Math.min(15, Math.max(3, this.#decimalsOf(row) + 1));
    return (
      fixed(shown, isNoise(row.se, [row.estimate]) ? suitedDecimals(shown, null) : decimalsFor(shown, digits)) + sign
    );
  }

  estimate(row: PublishedRow): Cell {
    const unit = unitOf(row, this.#view);
    const absent = isSuppressed(row) ? "x" : "n/a";
    const text = row.estimate === null ? absent : this.#figure(row, row.estimate) + (unit ? SIGNS[unit] : "");
    if (!row.reason && !row.flags && !row.notes) return { text };
    const marks = remarksOn(row, this.#view.result).map((note) => this.#mark(note));
    return { text, marks: [...new Set(marks)].sort().join(",") };
  }

  se(row: PublishedRow): string {
    if (row.se === null) return row.estimate === null ? "" : "n/a";
    if (row.decimals === undefined || row.se === 0) return this.#figure(row, row.se);
    return this.#figure(row, row.se, Math.max(row.decimals, decimalsFor(row.se, 1)));
  }

  /** The estimate, with its standard error in brackets. */
  pair(row: PublishedRow | undefined): Cell {
    return row ? { ...this.estimate(row), second: this.se(row) || undefined } : BLANK;
  }

  limits(row: PublishedRow, ends: Interval | null | undefined): Cell {
    return ends ? { text: this.#figure(row, ends[0]), second: this.#figure(row, ends[1]) } : BLANK;
  }

  /** With the letter of its kind, if the result has several. */
  interval(row: PublishedRow): Cell {
    if (!row.ci) return BLANK;
    this.#hasIntervals = true;
    const marks = this.#kinds.size > 1 ? this.#kinds.get(row.interval ?? "t")?.letter : undefined;
    return { ...this.limits(row, row.ci), marks };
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
