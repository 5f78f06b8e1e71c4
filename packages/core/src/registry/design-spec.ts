import { type ColumnSource, findColumn } from "../contracts/columns.ts";
import type { DesignDefinition, Read } from "../contracts/design.ts";
import { messageOf } from "../contracts/errors.ts";
import { columnsOf, isColumn, type Params, param, type Values } from "../contracts/param.ts";
import { isRecord, ValidationError, validate } from "../contracts/validate.ts";
import { quote, suggest } from "../contracts/wording.ts";
import { type ImplicateKey, implicateKey } from "../data/implicates.ts";
import { toColumnSource } from "../data/source.ts";

/** The keys that a design file of any type may have. */
export const COMMON_DESIGN_KEYS = {
  type: param.text({ description: "The kind of design" }),
  version: param.number({ integer: true, min: 1, max: 1, default: 1, description: "The version of this file format" }),
  $schema: param.text({ optional: true, description: "A JSON Schema, for editors" }),
  description: param.text({ optional: true, description: "A note for readers of the file" }),
  implicates: param.object(
    {
      column: param.text({ description: "The implicate that each row belongs to: a column, or arithmetic on columns" }),
      sampling_variance: param.choice(["average", "first"], {
        default: "average",
        description: "The average over implicates (Rubin), or that of the first (as for the SCF)",
      }),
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

function keyOf(text: string, data: ColumnSource): ImplicateKey {
  try {
    return implicateKey(text, data);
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
  const keys = validate(params, spec, "The design", {
    column: (name) => findColumn(data.columns, name, data.name),
    table: (table) => toColumnSource(table, "the design's second table"),
  });
  const faults = definition.check?.(keys) ?? [];
  if (faults.length > 0) throw new ValidationError("The design", faults);
  const implicates = keys.implicates && { ...keys.implicates, key: keyOf(keys.implicates.column, data) };
  const reads = [
    ...(implicates?.key.reads ?? []),
    ...columnsOf(params, keys).map((read) => ({ ...read, from: data })),
    ...(definition.reads?.(data, keys) ?? []),
  ];
  const { type: _type, version: _version, $schema: _schema, ...recorded } = keys;
  return { definition, keys, implicates, reads, record: plain(recorded) as Record<string, unknown> };
}
