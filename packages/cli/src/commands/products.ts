// The files that a command writes besides its result.
import { join } from "node:path";
import { InputError } from "@svyineq/core";
import type { Option } from "commander";
import { checkWritable } from "../output/atomic.ts";
import type { Products } from "../output/produce.ts";
import { formatOf } from "./emit.ts";
import { type OutputFlags, repeated, single } from "./flags.ts";

export interface ProductFlags extends OutputFlags {
  readonly plots?: string;
  readonly influence?: string;
  readonly id?: readonly string[];
}

export const productFlags = (): Option[] => [
  single("--plots <folder>", "save the report's plots there, as SVG"),
  single("--influence <file>", "save each row's u* for each result, as .csv or .parquet"),
  repeated("--id <columns>", "columns that identify the rows in that file", true),
];

/** Refuses, before any work is done, an output that cannot be written or that would replace one of `inputs`. */
export function productsOf(flags: ProductFlags, inputs: readonly (string | undefined)[]): Products {
  const { out, plots, influence, id, rules, wide } = flags;
  const format = formatOf(flags);
  if (format === "xlsx" && out === undefined)
    throw new InputError("A workbook cannot be printed. Give --out FILE.xlsx.");
  if (id && influence === undefined) throw new InputError("--id is for --influence. Give both, or leave it out.");
  const read = [...inputs, rules?.path].filter((path) => path !== undefined);
  for (const path of [out, influence]) if (path !== undefined) checkWritable(path, read);
  if (plots !== undefined) checkWritable(join(plots, "lorenz.svg"), read, { createFolders: true });
  return {
    outputs: [{ path: out, format, wide }],
    plots,
    influence: influence === undefined ? undefined : { path: influence, ids: id ?? [] },
    rules: rules?.values,
  };
}
