import type { ColumnSource } from "../contracts/columns.ts";
import type { DesignDefinition, Read } from "../contracts/design.ts";
import { messageOf } from "../contracts/errors.ts";
import { columnsOf, isColumn, type Param, type Params, param, type Values } from "../contracts/param.ts";
import { isRecord, ValidationError, validate } from "../contracts/validate.ts";
import { quote, suggest } from "../contracts/wording.ts";
import { type ImplicateKey, implicateKey } from "../data/implicates.ts";
import { PREPARE } from "../data/prepare/recipe.ts";
import { toColumnSource } from "../data/source.ts";
import { designColumn, isCrossed, splitCrossed, standInWarning } from "./design-columns.ts";

/** The keys that a design file of any type may have. */
export const COMMON_DESIGN_KEYS = {
  type: param.text({ description: "The kind of design" }),
  version: param.number({ integer: true, min: 1, max: 1, default: 1, description: "The version of this file format" }),
  $schema: param.text({ optional: true, description: "A JSON Schema, for editors" }),
  description: param.text({ optional: true, description: "A note for readers of the file" }),
  // It is taken out and followed before the rest is checked, whose keys may name the columns that it makes.
  prepare: PREPARE,
  implicates: param.object(
    {
      column: param.text({ description: "The implicate that each row belongs to: a column, or arithmetic on columns" }),
      sampling_variance: param.choice(["average", "first"], {
        default: "average",
        description: "The average over implicates (Rubin), or that of the first (as for the SCF)",
      }),
      original: param.text({ optional: true, description: "The label of an unimputed copy, which is left out" }),
    },
    { optional: true, description: "Multiply imputed data, stacked" },
  ),
};

export interface ResolvedDesign {
  readonly definition: DesignDefinition;
  readonly keys: Values<Params>;
  readonly implicates: { readonly key: ImplicateKey; readonly sampling_variance: "average" | "first" } | undefined;
  readonly reads: readonly Read[];
  /** The keys as plain data, for the result. */
  readonly record: Readonly<Record<string, unknown>>;
  readonly warnings: readonly string[];
}

function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (!isRecord(value)) return value;
  if (typeof value.numbers === "function") return value.name;
  if (isColumn(value)) return value.column;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, plain(item)]])),
  );
}

/** A copy of `keys`, with `change` applied to each value that is not itself a set of keys. */
export function mapParams(params: Params, keys: unknown, change: (shape: Param, value: unknown) => unknown): unknown {
  if (!isRecord(keys)) return keys;
  const changed = (shape: Param, value: unknown): unknown =>
    shape.kind === "object" ? mapParams(shape.fields, value, change) : change(shape, value);
  return Object.fromEntries(
    Object.entries(keys).map(([key, value]) => [key, Object.hasOwn(params, key) ? changed(params[key], value) : value]),
  );
}

function keyOf({ column, original }: { column: string; original?: string }, data: ColumnSource): ImplicateKey {
  try {
    return { ...implicateKey(column, data), original };
  } catch (error) {
    throw new ValidationError("The design", [
      { path: ["implicates", "column"], message: `"implicates.column": ${messageOf(error)}` },
    ]);
  }
}

/** Checks a design's keys against its definition and the data's header. */
export function resolveDesign(spec: unknown, designs: readonly DesignDefinition[], data: ColumnSource): ResolvedDesign {
  if (typeof spec === "string") {
    const message =
      `expected its keys, such as { type: "weighted", weight: "w" }, but found ${quote(spec)}. A path or a ready-made ` +
      'name works only with --design and in a job; "svyineq designs NAME" prints a ready-made design\'s keys.';
    throw new ValidationError("The design", [{ path: [], message }]);
  }
  const type = isRecord(spec) && typeof spec.type === "string" ? spec.type.trim() : undefined;
  const definition = designs.find(({ name }) => name.toLowerCase() === type?.toLowerCase());
  if (!definition) {
    const names = designs.map(({ name }) => name);
    const message =
      type === undefined
        ? `"type" is missing. Give one of ${names.join(", ")}.`
        : `unknown type ${quote(type)}. ${suggest(type, names)} A plugin's type needs the plugin to be loaded.`;
    throw new ValidationError("The design", [{ path: ["type"], message }]);
  }
  const params = { ...COMMON_DESIGN_KEYS, ...definition.keys };
  const warnings = Object.entries(params).flatMap(([key, shape]) =>
    isCrossed(shape) ? standInWarning(data, key, (spec as Record<string, unknown>)[key]) : [],
  );
  const given = mapParams(params, spec, (shape, value) => (isCrossed(shape) ? splitCrossed(data, value) : value));
  const keys = validate(params, given, "The design", {
    column: (name) => designColumn(data, name),
    table: (table) => toColumnSource(table, "the design's second table"),
  });
  const faults = definition.check?.(keys) ?? [];
  if (faults.length > 0) throw new ValidationError("The design", faults);
  const implicates = keys.implicates && { ...keys.implicates, key: keyOf(keys.implicates, data) };
  const reads = [
    ...(implicates?.key.reads ?? []),
    ...columnsOf(params, keys).map((read) => ({ ...read, from: data })),
    ...(definition.reads?.(data, keys) ?? []),
  ];
  const { type: _type, version: _version, $schema: _schema, ...recorded } = keys;
  const record = mapParams(params, plain(recorded), (shape, value) =>
    isCrossed(shape) && Array.isArray(value) && value.length === 1 ? value[0] : value,
  ) as Record<string, unknown>;
  return { definition, keys, implicates, reads, record, warnings };
}
