// The files that a design or a preparation names, opened in the places of their paths.
import type { Param } from "@svyineq/core";
import { isRecord, PREPARE_KEYS, SECOND_FILE_KEYS } from "@svyineq/core/internal";
import { refusalOf } from "../formats.ts";
import type { OpenOptions } from "../open.ts";

/** The files that one document can name. */
export interface Folder {
  /** The path of a file that it names so. */
  place(name: string): string;
  open(path: string, options: OpenOptions): Promise<unknown>;
}

/** How to read a second file: by the keys beside its own, or else by `inherited`, as far as its format has a use for those. */
function optionsOf(keys: Record<string, unknown>, folder: Folder, inherited: OpenOptions): OpenOptions {
  const layout = typeof keys.layout === "string" ? folder.place(keys.layout) : undefined;
  const given: Record<string, unknown> = { ...keys, layout };
  const own = Object.keys(SECOND_FILE_KEYS).filter((key) => given[key] !== undefined && given[key] !== null);
  return {
    ...inherited,
    ...Object.fromEntries(own.map((key) => [key, given[key]])),
    na: [...(inherited.na ?? []), ...[keys.na ?? []].flat().map(String)],
    onIgnored(ignored): void {
      if (own.includes(ignored.option)) throw refusalOf(ignored);
    },
  };
}

/** `value` with a table for each path that `shape` takes as one. What does not fit the shape is left for its check. */
export async function withTables(
  shape: Param,
  value: unknown,
  folder: Folder,
  inherited: OpenOptions = {},
  beside: Record<string, unknown> = {},
): Promise<unknown> {
  if (shape.kind === "table" && typeof value === "string") {
    return folder.open(folder.place(value), {
      ...optionsOf(beside, folder, inherited),
      name: value === "-" ? undefined : value,
    });
  }
  if (shape.kind === "list") {
    if (!Array.isArray(value)) return withTables(shape.of, value, folder, inherited, beside);
    const items: unknown[] = [];
    for (const item of value) items.push(await withTables(shape.of, item, folder, inherited, beside));
    return items;
  }
  if (shape.kind !== "object" || !isRecord(value)) return value;
  const opened = { ...value };
  for (const key of Object.keys(shape.fields).filter((name) => value[name] !== undefined)) {
    opened[key] = await withTables(shape.fields[key], value[key], folder, inherited, value);
  }
  return opened;
}

/** A stacked file is read as the data is. A joined one shares only its missing codes and its ways of writing. */
export async function withPreparedTables(steps: unknown, folder: Folder, data: OpenOptions): Promise<unknown> {
  if (!isRecord(steps)) return steps;
  const { stack, join } = PREPARE_KEYS;
  const { na, delimiter, decimal, encoding } = data;
  return {
    ...steps,
    stack: await withTables(stack, steps.stack, folder, data),
    join: await withTables(join, steps.join, folder, { na, delimiter, decimal, encoding }),
  };
}
