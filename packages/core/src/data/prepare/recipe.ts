// The key `prepare`, as design files, jobs and the library write it.
import type { ColumnSource } from "../../contracts/columns.ts";
import { InputError, messageOf } from "../../contracts/errors.ts";
import { type Param, param } from "../../contracts/param.ts";
import { faultsOf, isRecord, type Path, ValidationError, validate } from "../../contracts/validate.ts";
import { quote } from "../../contracts/wording.ts";
import { type Data, toColumnSource } from "../source.ts";
import type { Join } from "./joined.ts";

type OneOrMore<T> = T | readonly T[];

/** Steps that make the data to analyse. They run in the order of these keys. */
export interface Prepare {
  /** Tables whose rows are appended, matching columns by name. The column `_file` numbers them all from 1. */
  readonly stack?: OneOrMore<Data>;
  /** Tables whose columns are added, many rows to one. */
  readonly join?: OneOrMore<{
    readonly file: Data;
    /** Columns, each as "a=b" where its name differs in the joined table. */
    readonly key: OneOrMore<string>;
    /** Goes before the names of the added columns. */
    readonly prefix?: string;
    /** For a row of the data that has no match. Default: error. */
    readonly unmatched?: "error" | "missing";
    /** For a row of the joined table that no row has the key of. Default: warn. */
    readonly unused?: "warn" | "ignore";
  }>;
  /** Each column's codes that mean missing. */
  readonly na?: Readonly<Record<string, OneOrMore<string | number>>>;
  /** New columns, in order: expressions by name, or a list of "NAME = EXPRESSION". */
  readonly derive?: Readonly<Record<string, string | number>> | OneOrMore<string>;
}

const optionalText = (description: string): Param<string | undefined> => param.text({ optional: true, description });

/** How the command line reads a second file. A library call passes data, and needs none of these. */
export const SECOND_FILE_KEYS = {
  format: optionalText("The second file's format, where its name and first bytes do not tell"),
  layout: optionalText("The layout of a fixed-width second file"),
  na: param.list(param.text(), { optional: true, description: "Codes that mean missing in the second file" }),
  delimiter: optionalText("The second file's delimiter"),
  decimal: param.choice([".", ","], { optional: true, description: "The second file's decimal mark" }),
  encoding: optionalText("The second file's encoding"),
  skip: param.number({ integer: true, min: 0, optional: true, description: "Lines above the second file's header" }),
  sheet: optionalText("The second file's worksheet"),
};

const JOIN_KEYS = {
  file: param.table({ description: "The file whose columns are added" }),
  key: param.list(param.text(), { description: "The columns that identify its rows; a=b where it calls a column b" }),
  prefix: optionalText("Goes before the names of its columns"),
  unmatched: param.choice(["error", "missing"], {
    default: "error",
    description: "For a row of the data with no match",
  }),
  unused: param.choice(["warn", "ignore"], {
    default: "warn",
    description: "For a row of this file that matches none",
  }),
  ...SECOND_FILE_KEYS,
};

export const PREPARE_KEYS = {
  stack: param.list(param.table(), { default: [], description: "Files whose rows are appended" }),
  join: param.list(param.object(JOIN_KEYS), { default: [], description: "Files whose columns are added" }),
  na: param.unchecked({ optional: true, description: "Each column's codes that mean missing, as in { wage: [-9] }" }),
  derive: param.unchecked({ optional: true, description: "New columns, in order, as in { net: gross - tax }" }),
};

export const PREPARE = param.object(PREPARE_KEYS, {
  optional: true,
  description: "Steps that make the data: stack, join, na and derive, in that order",
});

/** Runs a step. Its faults have paths that begin with "prepare", and the caller may give them their lines. */
export type Blame = <T>(step: () => T) => T;

/** One `prepare` key, checked in its form. Each step can blame its own place. */
export interface Recipe {
  /** Each table, and what was given for it. */
  readonly stack: readonly { readonly table: ColumnSource; readonly given: unknown }[];
  readonly join: readonly (Join & { readonly blame: Blame; readonly record: Readonly<Record<string, unknown>> })[];
  readonly na: readonly { readonly column: string; readonly codes: readonly string[]; readonly blame: Blame }[];
  readonly derive: readonly { readonly name: string; readonly text: string; readonly blame: Blame }[];
}

const SUBJECT = "Preparing the data";
const DEFINITION = /^\s*(?:`([^`]+)`|([^=<>!`]*[^=<>!`\s]))\s*=(?!=)(.*)$/s;
const isScalar = (value: unknown): value is string | number => typeof value === "string" || typeof value === "number";

function refuse(message: string): never {
  throw new InputError(message);
}

export function readRecipe(given: unknown, outer: Blame = (step) => step()): Recipe {
  const at =
    (path: Path, what = ""): Blame =>
    (step) =>
      outer(() => {
        try {
          return step();
        } catch (error) {
          if (!(error instanceof InputError) || faultsOf(error)) throw error;
          throw new ValidationError(SUBJECT, [{ path: ["prepare", ...path], message: what + messageOf(error) }]);
        }
      });
  const { prepare } = outer(() => validate({ prepare: PREPARE }, { prepare: given }, SUBJECT));
  const { stack, join, na = {}, derive = [] } = prepare ?? { stack: [], join: [] };
  const table = (data: unknown, step: string, k: number): ColumnSource =>
    at([step, k])(() => toColumnSource(data, `table ${k + 1} of ${quote(step)}`));
  if (!isRecord(na)) at(["na"])(() => refuse('"na" must give each column its codes, as in { wage: [-9, 999999] }.'));
  const definitions: [key: string | number, value: unknown][] = isRecord(derive)
    ? Object.entries(derive)
    : [...[derive].flat().entries()];
  return {
    stack: stack.map((data, k) => ({ table: table(data, "stack", k), given: data })),
    join: join.map((keys, k) => {
      const file = table(keys.file, "join", k);
      const record = Object.entries({ ...keys, file: file.name }).filter(([, value]) => value !== undefined);
      const blame = at(["join", k, "key"], `in the join of ${file.name}: `);
      return { ...keys, file, blame, record: Object.fromEntries(record) };
    }),
    na: Object.entries(na as object).map(([column, value]: [string, unknown]) => {
      const [blame, codes] = [at(["na", column], `in the missing codes of ${quote(column)}: `), [value].flat()];
      const isCode = (code: unknown): boolean => isScalar(code) && String(code).trim() !== "";
      if (codes.length === 0 || !codes.every(isCode)) blame(() => refuse("give a code, or a list such as [-9, -8]."));
      return { column, codes: codes.map((code) => String(code).trim()), blame };
    }),
    derive: definitions.map(([key, value]) => {
      const match = typeof key === "number" && isScalar(value) ? DEFINITION.exec(String(value)) : null;
      const [name, text] = typeof key === "string" ? [key.trim(), value] : [match?.[1] ?? match?.[2], match?.[3]];
      if (!name) {
        const found = isScalar(value) ? `${quote(String(value))} must be written` : "write each derived column";
        return at(["derive", key])(() => refuse(`${found} as NAME = EXPRESSION, as in "net = gross - tax".`));
      }
      const blame = at(["derive", key], `in the derived column ${quote(name)}: `);
      if (!isScalar(text))
        blame(() => refuse("give an expression. In YAML, put quotes around one that stands inside { } or [ ]."));
      return { name, text: String(text).trim(), blame };
    }),
  };
}
