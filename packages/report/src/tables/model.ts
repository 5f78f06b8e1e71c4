// The tables as people read them, before any markup. The terminal, Markdown, LaTeX and HTML formats each draw this.
import type { Published } from "../rules/published.ts";
import type { Names } from "../wording/names.ts";

/** A result, and how it is to be shown. */
export interface View {
  readonly result: Published;
  readonly names: Names;
  /** Domains by measures, in place of a line for each result. */
  readonly wide: boolean;
}

/** `interval` cells have two ends; `pair` cells have an estimate and its standard error. */
export type ColumnKind = "text" | "number" | "interval" | "pair";

export interface Cell {
  readonly text: string;
  /** An interval's upper end, or a pair's standard error. */
  readonly second?: string;
  /** Footnote letters, "a,c", or the letter of a kind of interval. */
  readonly marks?: string;
}

export interface Column {
  readonly label: string;
  readonly kind: ColumnKind;
  readonly cells: readonly Cell[];
}

export interface Table {
  readonly title?: string;
  readonly columns: readonly Column[];
  /** The rows that open a group. */
  readonly breaks?: ReadonlySet<number>;
  /** The rows that hold the intervals of the row above. */
  readonly minor?: ReadonlySet<number>;
}

export interface Sheet {
  readonly heading: readonly string[];
  readonly tables: readonly Table[];
  /** The joint tests, a sentence each. */
  readonly tests: readonly string[];
  /** A line that names the kinds of interval, if the tables show any. */
  readonly key: readonly string[];
  readonly notes: readonly { readonly mark: string; readonly text: string }[];
}

export const BLANK: Cell = { text: "" };

export const textColumn = (label: string, texts: readonly string[]): Column => ({
  label,
  kind: "text",
  cells: texts.map((text) => ({ text })),
});

export const hasContent = ({ cells }: Column): boolean => cells.some(({ text }) => text !== "");

/** A cell's figures as one string. */
export function joined({ text, second }: Cell, kind: ColumnKind): string {
  if (second === undefined) return text;
  return kind === "interval" ? `${text} to ${second}` : `${text} (${second})`;
}
