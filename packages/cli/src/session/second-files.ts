// The files that a design or a preparation names, opened in the places of their paths.
import { isAbsolute, resolve } from "node:path";
import type { Param } from "@svyineq/core";
import { isRecord, PREPARE_KEYS } from "@svyineq/core/internal";
import { type OpenOptions, refusalOf } from "@svyineq/formats/node";

/** Opens a file, given its path from the working directory. */
type Open = (path: string, options: OpenOptions) => Promise<unknown>;

const OWN_OPTIONS = ["format", "delimiter", "decimal", "encoding", "skip", "sheet"] as const;

/** A document written on Windows runs anywhere. */
const place = (folder: string, path: string): string =>
  path === "-" || isAbsolute(path) ? path : resolve(folder, path.replaceAll("\\", "/"));

/** How to read a second file: by the keys beside its own, or else by `inherited`, as far as its format has a use for those. */
function optionsOf(keys: Record<string, unknown>, folder: string, inherited: OpenOptions): OpenOptions {
  const layout = typeof keys.layout === "string" ? place(folder, keys.layout) : undefined;
  const own = Object.fromEntries(
    [...OWN_OPTIONS.map((key) => [key, keys[key] ?? undefined]), ["layout", layout]].filter(
      ([, value]) => value !== undefined,
    ),
  );
  return {
    ...inherited,
    ...own,
    na: [...(inherited.na ?? []), ...[keys.na ?? []].flat().map(String)],
    onIgnored(ignored): void {
      if (ignored.option in own) throw refusalOf(ignored);
    },
  };
}

/** `value` with a table for each path that `shape` takes as one. What does not fit the shape is left for its check. */
export async function withTables(
  shape: Param,
  value: unknown,
  folder: string,
  open: Open,
  inherited: OpenOptions = {},
  beside: Record<string, unknown> = {},
): Promise<unknown> {
  if (shape.kind === "table" && typeof value === "string") {
    return open(place(folder, value), {
      ...optionsOf(beside, folder, inherited),
      name: value === "-" ? undefined : value,
    });
  }
  if (shape.kind === "list") {
    if (!Array.isArray(value)) return withTables(shape.of, value, folder, open, inherited, beside);
    const items: unknown[] = [];
    for (const item of value) items.push(await withTables(shape.of, item, folder, open, inherited, beside));
    return items;
  }
  if (shape.kind !== "object" || !isRecord(value)) return value;
  const opened = { ...value };
  for (const key of Object.keys(shape.fields).filter((name) => value[name] !== undefined)) {
    opened[key] = await withTables(shape.fields[key], value[key], folder, open, inherited, value);
  }
  return opened;
}

/** A stacked file is read as the data is. A joined one shares only its missing codes and its ways of writing. */
export async function withPreparedTables(
  steps: unknown,
  folder: string,
  open: Open,
  data: OpenOptions,
): Promise<unknown> {
  if (!isRecord(steps)) return steps;
  const { stack, join } = PREPARE_KEYS;
  const { na, delimiter, decimal, encoding } = data;
  return {
    ...steps,
    stack: await withTables(stack, steps.stack, folder, open, data),
    join: await withTables(join, steps.join, folder, open, { na, delimiter, decimal, encoding }),
  };
}
