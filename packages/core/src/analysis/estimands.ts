// From a run's variables, presets and specs to what it estimates.
import type { ColumnSource } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import type { Values } from "../contracts/param.ts";
import type { PresetTable } from "../contracts/result.ts";
import { listSome, quote } from "../contracts/wording.ts";
import { type ColumnExpression, compileColumns } from "../data/expression.ts";
import { allCalls, type Estimand, onCompleteCases } from "../registry/formula.ts";
import type { Registry } from "../registry/registry.ts";
import { compileSpec } from "../registry/specs.ts";
import type { ESTIMATE_KEYS } from "./options.ts";

export interface Wanted {
  /** The variable of a measure that names none. With several, every measure names its own. */
  readonly y: ColumnExpression | undefined;
  /** All that the run names. */
  readonly variables: readonly ColumnExpression[];
  readonly estimands: readonly Estimand[];
  readonly layouts: readonly PresetTable[];
}

/** Commas part only the names of columns, so that a decimal comma stays an error. */
function variablesOf(given: readonly string[], data: ColumnSource): ColumnExpression[] {
  const isColumn = (name: string): boolean => data.columns.some((own) => own.toLowerCase() === name.toLowerCase());
  const texts = given.flatMap((text) => {
    const names = text.split(",").map((name) => name.trim());
    return !isColumn(text.trim()) && names.every(isColumn) ? names : text.trim();
  });
  const repeated = texts.find((text, k) => texts.indexOf(text) < k);
  if (repeated !== undefined) throw new InputError(`--y names ${quote(repeated)} twice. Give it once.`);
  return texts.map((text) => compileColumns(text, data, "value"));
}

export function resolveWanted(options: Values<typeof ESTIMATE_KEYS>, data: ColumnSource, registry: Registry): Wanted {
  const names = options.presets.length + options.measures.length > 0 ? new Set(options.presets) : ["summary"];
  const presets = [...names].map((name) => registry.get("preset", name));
  const tables = presets.flatMap((preset) => preset.tables ?? []);
  const cells = tables.flatMap(({ rows }) => rows.flatMap((row) => row.cells.filter((cell) => cell !== null)));
  const specs = [...new Set([...cells, ...presets.flatMap(({ measures }) => measures ?? []), ...options.measures])];
  const variables = variablesOf(options.y ?? [], data);
  const several = variables.length > 1 ? variables.map(({ text }) => text) : undefined;
  const y = several ? undefined : variables.at(0);
  const compiled = (several ?? [undefined])
    .flatMap((variable) => specs.flatMap((spec) => compileSpec(spec, registry, data, variable)))
    .map((estimand) => (options.completeCases ? onCompleteCases(estimand, y) : estimand));
  if (!y && compiled.flatMap(allCalls).some((call) => !call.y))
    throw new InputError(`Name the variable with --y. ${data.name} has ${listSome(data.columns.map(quote), 12)}.`);
  const tableOf = (table: PresetTable, variable: string): PresetTable => ({
    ...table,
    title: `${table.title}: ${variable}`,
    rows: table.rows.map((row) => ({
      ...row,
      cells: row.cells.map((cell) => cell && compileSpec(cell, registry, data, variable)[0].label),
    })),
  });
  return {
    y,
    variables,
    estimands: [...new Map(compiled.map((estimand) => [estimand.label, estimand])).values()],
    layouts: several?.flatMap((variable) => tables.map((table) => tableOf(table, variable))) ?? tables,
  };
}

/** A plugin may have had a parameter `size` before every measure did. */
export function shadowWarnings(estimands: readonly Estimand[], registry: Registry): string[] {
  const definitions = new Set(estimands.flatMap(allCalls).map(({ definition }) => definition));
  return [...definitions]
    .filter(({ params }) => Object.hasOwn(params, "size"))
    .map(
      (definition) =>
        `The measure ${quote(definition.name)} from ${registry.originOf(definition)} has its own parameter size, which is ` +
        "used in place of the size= that every other measure takes. Rename it to have both.",
    );
}
