// One comparison and all that is made from it, for `compare` and for a job's tables.
import { type ColumnSource, type CompareOptions, InputError } from "@svyineq/core";
import { findColumn, quote, resolveComparison } from "@svyineq/core/internal";
import { checkOverrides } from "@svyineq/report";
import { idReads, type Products, produce } from "../output/produce.ts";
import type { Session } from "../session/session.ts";
import type { Planned } from "./task.ts";

/** COLUMN=A,B. A value that has a comma in it stands in quotes. */
export function parseBetween(text: string, data: ColumnSource): CompareOptions["between"] {
  const at = text.indexOf("=");
  const column = findColumn(data.columns, at < 0 ? text : text.slice(0, at), data.name);
  if (at < 0) return { column };
  const items = [...`${text.slice(at + 1)},`.matchAll(/\s*(?:"([^"]*)"|'([^']*)'|([^,]*?))\s*,/gy)];
  const values = items.map((item) => item[1] ?? item[2] ?? item[3]);
  if (values.includes("")) throw new InputError(`--between is ${quote(text)}. Write it as COLUMN=A,B, as in sex=F,M.`);
  return { column, values };
}

export function planComparison(
  session: Session,
  samples: readonly ColumnSource[],
  options: CompareOptions,
  products: Products,
): Planned {
  const { registry } = session;
  const [data] = samples;
  const hasTwoSides = samples.length > 1 || options.between?.values?.length === 2;
  if (products.plots !== undefined && hasTwoSides && [options.by ?? []].flat().length === 0)
    throw new InputError("--plots draws the comparison in each domain. Add --by, or leave it out.");
  const comparison = resolveComparison(samples, { ...options, influence: products.influence !== undefined }, registry);
  checkOverrides(products.rules, registry);
  return {
    reads: [...comparison.reads, ...idReads(products, data)],
    run: async () => produce(await session.result(comparison.run(), comparison.reads), products, { registry, data }),
  };
}
