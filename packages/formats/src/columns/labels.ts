import { InputError, type Labels } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";
import { LIMITS } from "../bytes/limits.ts";

/** Numbers the distinct values of a column in the order in which they appear. */
export class Distinct<K> {
  readonly keys: K[] = [];
  readonly #codes = new Map<K, number>();
  readonly #where: string;

  constructor(file: string, column: string) {
    this.#where = `${file}, column ${quote(column)}`;
  }

  codeOf(key: K): number {
    let code = this.#codes.get(key);
    if (code === undefined) {
      if (this.keys.length === LIMITS.labels) {
        throw new InputError(
          `${this.#where} has over ${count(LIMITS.labels, "distinct value")}. Use a coarser column.`,
        );
      }
      code = this.keys.push(key) - 1;
      this.#codes.set(key, code);
    }
    return code;
  }
}

/** Labels from codes and a text for each, undefined where it means missing. Texts that are equal, in any Unicode form, become one level. */
export function labelsFrom(codes: Int32Array, texts: readonly (string | undefined)[]): Labels {
  const levels = new Map<string, number>();
  const recoded = texts.map((stored) => {
    if (stored === undefined) return -1;
    const text = stored.normalize();
    if (!levels.has(text)) levels.set(text, levels.size);
    return levels.get(text) as number;
  });
  return { codes: codes.map((code) => (code < 0 ? -1 : recoded[code])), levels: [...levels.keys()] };
}

/**
 * Puts value labels in place of the values that `plain` shows, in the order of those values.
 * Values that would share a name are told apart: "Other (8)", "Other (9)". But labels that differ only in their Unicode
 * form are one text that was coded twice, and become one level.
 */
export function applyValueLabels(
  plain: Labels,
  valueLabels: ReadonlyMap<string, string>,
  type: "number" | "text",
  na: readonly string[] = [],
): Labels {
  if (valueLabels.size === 0) return plain;
  const compare = (a: string, b: string): number => (type === "number" ? Number(a) - Number(b) : a < b ? -1 : 1);
  const nameOf = (value: string): string => valueLabels.get(value)?.normalize() || value;
  // Values that do not occur count too, so that a name does not depend on the sample.
  const forms = new Map<string, (string | undefined)[]>();
  for (const value of new Set([...valueLabels.keys(), ...plain.levels])) {
    const own = forms.get(nameOf(value)) ?? [];
    forms.set(nameOf(value), own);
    own.push(valueLabels.get(value) || undefined);
  }
  const isShared = (own: readonly (string | undefined)[]): boolean =>
    own.includes(undefined) || new Set(own).size < own.length;
  const shared = new Set([...forms].flatMap(([name, own]) => (own.length > 1 && isShared(own) ? [name] : [])));
  const kept = plain.levels.filter((value) => !na.some((code) => code.normalize() === nameOf(value))).sort(compare);
  const [levels, values, places] = [new Map<string, number>(), [] as string[], new Map<string, number>()];
  for (const value of kept) {
    let name = nameOf(value);
    if (name !== value && shared.has(name)) {
      do name += ` (${value})`;
      while (forms.has(name) || levels.has(name));
    }
    if (!levels.has(name)) levels.set(name, values.push(value) - 1);
    places.set(value, levels.get(name) as number);
  }
  const recoded = plain.levels.map((value) => places.get(value) ?? -1);
  const codes = plain.codes.map((code) => (code < 0 ? -1 : recoded[code]));
  return { codes, levels: [...levels.keys()], ordered: true, values };
}

/** The shortest text that gives the number back: "1", and "0.1" for the single-precision number nearest to 0.1. */
export function numberText(value: number, single = false): string {
  if (single && !Number.isInteger(value)) {
    for (let digits = 1; digits <= 9; digits++) {
      const short = Number(value.toPrecision(digits));
      if (Math.fround(short) === value) return String(short);
    }
  }
  return String(value);
}
