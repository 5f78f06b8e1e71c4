// One estimate or comparison, and all that is made from it. A command runs one task; a job, one for each of its tables.
import {
  type ColumnSource,
  type CompareOptions,
  type EstimateOptions,
  InputError,
  type Read,
  type Result,
} from "@svyineq/core";
import { findColumn, quote, resolveComparison, resolveRequest, runRequest } from "@svyineq/core/internal";
import { checkOverrides, estimateFigures } from "@svyineq/report";
import { idReads, type Outcome, type Products, produce } from "../output/produce.ts";
import type { Session } from "../session/session.ts";

export interface Task {
  /** What the session must load before `run`. */
  readonly reads: readonly Read[];
  run(): Promise<Outcome>;
}

export async function perform(session: Session, task: Task): Promise<Outcome> {
  await session.load(task.reads);
  return task.run();
}

export function planEstimate(session: Session, data: ColumnSource, given: EstimateOptions, products: Products): Task {
  const { registry } = session;
  const { outputs, plots, influence, rules } = products;
  // Rules that presuppose a kind of interval ask for it, unless another is named.
  const options = { ...given, ci: given.ci ?? rules?.proportions?.interval };
  const ids = idReads(products, data);
  checkOverrides(rules, registry);
  const request = resolveRequest(data, { ...options, influence: influence !== undefined }, registry, session.memory);
  // Without one `y`, each measure names its own variable, and there is no one distribution to draw.
  const isDrawn = request.y !== undefined && (plots !== undefined || outputs.some(({ format }) => format === "html"));
  const estimate = (changes: EstimateOptions): Promise<Result> =>
    session.drive(runRequest(resolveRequest(request.data, { ...options, ...changes }, registry)));
  return {
    reads: [...request.reads, ...ids],
    async run() {
      const result = await session.result(runRequest(request), request.reads);
      const figures = isDrawn ? await estimateFigures(estimate) : undefined;
      return produce(result, products, { registry, data: request.data, figures });
    },
  };
}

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
): Task {
  const { registry } = session;
  const [data] = samples;
  const hasTwoSides = samples.length > 1 || options.between?.values?.length === 2;
  if (products.plots !== undefined && hasTwoSides && [options.by ?? []].flat().length === 0)
    throw new InputError("--plots draws the comparison in each domain. Add --by, or leave it out.");
  const influence = products.influence !== undefined;
  const comparison = resolveComparison(samples, { ...options, influence }, registry, session.memory);
  checkOverrides(products.rules, registry);
  return {
    reads: [...comparison.reads, ...idReads(products, data)],
    run: async () => produce(await session.result(comparison.run(), comparison.reads), products, { registry, data }),
  };
}
