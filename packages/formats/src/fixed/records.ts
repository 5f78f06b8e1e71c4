// Which records are the rows, and which records each of them belongs to.
import { InputError } from "@svyineq/core";
import { findColumn, listSome, quote } from "@svyineq/core/internal";
import { latin1 } from "../bytes/strings.ts";
import { chooseSheet } from "../columns/sheets.ts";
import { canonicalNumber } from "./field.ts";
import { type Field, type Layout, type RecordTypes } from "./layout.ts";

/** A record's bytes, from `start` on. */
export interface Line {
  readonly bytes: Uint8Array;
  readonly start: number;
  /** In positions. */
  readonly length: number;
  /** The byte at which each position starts, if some take several. */
  readonly offsets?: readonly number[];
  readonly number: number;
}

export const byteAt = ({ start, length, offsets }: Line, position: number): number =>
  start + (offsets ? offsets[Math.min(position, length)] : Math.min(position, length));

/** A type of record. A file of one type has one, named "". */
export interface Level {
  readonly name: string;
  /** Its own fields, then those that every type has. */
  readonly fields: readonly Field[];
  /** The position at which its last field ends. */
  readonly length: number;
}

export function levelsOf({ fields, records }: Layout): Level[] {
  const common = fields.filter(({ record }) => record === undefined);
  return (records?.types ?? [""]).map((name) => {
    const all = [...fields.filter(({ record }) => record === name), ...common];
    return { name, fields: all, length: all.reduce((most, { end }) => Math.max(most, end), 0) };
  });
}

/** The place among `levels` of the one whose records are the rows. Of two, the inner one is assumed. */
export function rowLevel(
  file: string,
  levels: readonly Level[],
  sheet: string | undefined,
  notes: Set<string>,
): number {
  if (levels[0].name === "" && sheet !== undefined) {
    throw new InputError(
      `--sheet (key "sheet") does not apply to ${file}, which has one type of record. Leave it out.`,
    );
  }
  if (sheet !== undefined || levels.length !== 2)
    return levels.indexOf(chooseSheet(file, levels, "record type", sheet));
  const [outer, inner] = levels.map(({ name }) => name);
  notes.add(
    `${file}: each ${quote(inner)} record is a row, with the fields of the ${quote(outer)} record above it. ` +
      `Say so with --sheet ${inner}, or give --sheet ${outer} for a row for each of those.`,
  );
  return 1;
}

function textAt(line: Line, field: Field): string {
  const text = latin1(line.bytes, byteAt(line, field.start), byteAt(line, field.end)).trim();
  return (field.type === "number" && canonicalNumber(text, 0)) || text;
}

/** Follows the records of a file with several types, and keeps the latest of each. */
export class Hierarchy {
  /** By level: the record that the next rows belong to. */
  readonly held: (Line | undefined)[] = [];
  readonly #file: string;
  readonly #levels: readonly Level[];
  readonly #typeField: Field;
  readonly #names: readonly string[];
  readonly #keys: readonly (Field | undefined)[];
  /** The levels above the rows' from which fields are read. */
  readonly #used: readonly number[];
  readonly #unlisted = new Set<string>();
  /** The outermost records, and those of them that have rows. */
  #outermost = 0;
  #withRows = new Set<number>();
  #previous = -1;

  constructor(file: string, layout: Layout, levels: readonly Level[], used: readonly number[]) {
    const { field, key } = layout.records as RecordTypes;
    const common = layout.fields.filter(({ record }) => record === undefined);
    const names = common.map(({ name }) => name);
    this.#file = file;
    this.#levels = levels;
    this.#typeField = common[names.indexOf(findColumn(names, field, layout.name))];
    this.#names = levels.map(({ name }) => (this.#typeField.type === "number" && canonicalNumber(name, 0)) || name);
    this.#keys = levels.map(({ fields }) => fields.find(({ name }) => name === key));
    this.#used = used;
  }

  /** The place of the line's type among the levels, or -1. */
  levelOf(line: Line): number {
    const type = textAt(line, this.#typeField);
    const level = this.#names.indexOf(type);
    if (level < 0 && this.#unlisted.size < 100) this.#unlisted.add(type);
    return level;
  }

  /** Takes a record that is not a row. */
  hold(line: Line, level: number): void {
    if (level > 0 && level === this.#previous && this.#used.includes(level)) {
      throw this.#error(
        line,
        `follows another of its type, so the rows cannot be said to belong to one. Use --sheet ${this.#levels[level].name}`,
      );
    }
    this.#previous = level;
    if (level === 0) this.#outermost++;
    this.held.length = level;
    this.held[level] = line;
  }

  /** Takes a row, and checks that it has the records that it should belong to. */
  place(line: Line, level: number): void {
    this.#previous = level;
    for (const outer of this.#used) {
      const [held, key, outerKey] = [this.held[outer], this.#keys[level], this.#keys[outer]];
      const type = quote(this.#levels[outer].name);
      if (!held && outer === 0)
        throw this.#error(line, `has no ${type} record above it. Check that the file is whole and in order`);
      if (held && key && outerKey && textAt(line, key) !== textAt(held, outerKey)) {
        throw this.#error(
          line,
          `differs in ${quote(key.name)} from the ${type} record on line ${held.number}. Put the file in order`,
        );
      }
    }
    if (this.#withRows.size < 2) this.#withRows.add(this.#outermost);
  }

  /** Checks the whole, and gives what there is to tell. */
  finish(): string[] {
    const onlyLastHasRows = this.#withRows.size === 1 && this.#withRows.has(this.#outermost);
    if (this.#used.length > 0 && this.#outermost > 2 && onlyLastHasRows) {
      throw new InputError(
        `${this.#file} is sorted by type of record. Put each record below the one that it belongs to.`,
      );
    }
    const types = listSome([...this.#unlisted].map(quote));
    return types ? [`${this.#file}: passed over the records of type ${types}, which the layout does not list.`] : [];
  }

  #error({ number }: Line, problem: string): InputError {
    return new InputError(`${this.#file}, line ${number}: the record ${problem}.`);
  }
}
