// Where the fields of a fixed-width file stand, whichever kind of layout says so.
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { checkShape } from "../bytes/limits.ts";

/** The longest line, and so the last position. */
export const MAX_LINE = 1_000_000;

/** Positions count from 0, and `end` is the first one after the field. */
export interface Field {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly type: "number" | "text";
  readonly decimals: number;
  /** True if the decimals stand for a division, which a written point does not override. */
  readonly divided?: boolean;
  /** The type of record that has it, if not all do. */
  readonly record?: string;
  readonly label?: string;
  /** By the value as the file has it. */
  readonly valueLabels?: ReadonlyMap<string, string>;
}

/** For a file in which a household's record is followed by those of its persons. */
export interface RecordTypes {
  /** The field that gives a record's type. */
  readonly field: string;
  /** From the outermost to the innermost. */
  readonly types: readonly string[];
  /** A field in which a record agrees with those that it belongs to. */
  readonly key?: string;
}

export interface Layout {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly records?: RecordTypes;
  /** "either": bytes, unless a line has the layout's length in characters, as after a change of encoding. */
  readonly positions?: "bytes" | "characters" | "either";
  readonly encoding?: string;
  /** Lines above the first record. */
  readonly skip?: number;
  /** True if a line may leave out its last fields where they are blank. */
  readonly padded?: boolean;
  readonly notes?: readonly string[];
}

/** Words a fault at an offset in a layout's text. */
export function faultsIn(name: string, text: string): (offset: number, problem: string) => InputError {
  return (offset, problem) => new InputError(`${name}, line ${text.slice(0, offset).split("\n").length}: ${problem}`);
}

/** Refuses what no layout may say. */
export function checked(layout: Layout): Layout {
  const { name, fields } = layout;
  if (fields.length === 0)
    throw new InputError(`${name} gives the positions of no fields. Check that it is the layout.`);
  checkShape(name, "column", fields.length);
  const seen = new Set<string>();
  for (const field of fields) {
    const { start, end, decimals } = field;
    const id = `${field.record} ${field.name}`;
    if (seen.has(id)) throw new InputError(`${name} has the field ${quote(field.name)} twice. Rename one of the two.`);
    seen.add(id);
    const isPlaced = start >= 0 && end > start && end <= MAX_LINE;
    if ([start, end, decimals].every(Number.isInteger) && isPlaced && decimals >= 0 && decimals <= 22) continue;
    throw new InputError(
      `${name}: the field ${quote(field.name)} cannot stand at ${start + 1} to ${end} with ${decimals} decimals. Correct it.`,
    );
  }
  return layout;
}
