// All that is made from one result.
import { join, resolve } from "node:path";
import { type ColumnSource, InputError, type Read, type Registry, type Result } from "@svyineq/core";
import { findColumn } from "@svyineq/core/internal";
import {
  type Figures,
  type Format,
  type InfluenceTable,
  influenceCsv,
  influenceTable,
  type Label,
  type Rules,
  render,
  renderPlots,
  renderWorkbook,
} from "@svyineq/report";
import type { OutputFile } from "./atomic.ts";

export interface Products {
  /** One without a path is for standard output. */
  readonly outputs: readonly { readonly path?: string; readonly format: Format; readonly wide?: boolean }[];
  /** A folder. */
  readonly plots?: string;
  readonly influence?: { readonly path: string; readonly ids: readonly string[] };
  readonly rules?: Rules;
  /** A job's table has a name, which its worksheet takes. */
  readonly name?: string;
  readonly title?: string;
  readonly labels?: readonly Label[];
}

/** A workbook keeps its tables, so that those of a job can share one. */
type Product = OutputFile & { readonly tables?: Parameters<typeof renderWorkbook>[0] };

export interface Outcome {
  readonly result: Result;
  readonly files: readonly Product[];
  readonly printed: string;
}

/** The format that a file's name asks for. */
export function influenceFormat(path: string): "csv" | "parquet" {
  if (/\.parquet$/i.test(path)) return "parquet";
  if (/\.csv$/i.test(path)) return "csv";
  throw new InputError(`Cannot tell the format of ${path}. End its name in .csv or .parquet.`);
}

async function influenceFile(path: string, table: InfluenceTable): Promise<OutputFile> {
  if (table.values.every((values) => values === null)) {
    throw new InputError(
      `Cannot write ${path}: no result has a u*. Each is undefined, suppressed, or cannot be linearized.`,
    );
  }
  if (influenceFormat(path) === "csv") return { path, content: influenceCsv(table) };
  return { path, content: await (await import("./parquet.ts")).toParquet(table) };
}

/** The columns that identify rows in the export of u*. */
export function idReads({ influence }: Products, data: ColumnSource): Read[] {
  if (!influence) return [];
  influenceFormat(influence.path);
  return influence.ids.map((id) => ({ column: findColumn(data.columns, id, data.name), as: "labels", from: data }));
}

export async function produce(
  result: Result,
  products: Products,
  { registry, data, figures }: { registry: Registry; data?: ColumnSource; figures?: Figures },
): Promise<Outcome> {
  const { outputs, plots, influence, rules, name, title, labels } = products;
  const options = { rules, title, labels, registry, figures };
  const files: Product[] = [];
  let printed = "";
  for (const { path, format, wide } of outputs) {
    if (format === "xlsx") {
      const tables = [{ name, result, options: { ...options, wide } }];
      files.push({ path: path ?? "", content: await renderWorkbook(tables), tables });
      continue;
    }
    const content = await render(result, format, { ...options, wide });
    if (path === undefined) printed += content;
    else files.push({ path, content });
  }
  if (plots !== undefined) {
    const drawn = await renderPlots(result, options);
    files.push(...drawn.map((plot) => ({ path: join(plots, `${plot.name}.svg`), content: `${plot.svg}\n` })));
  }
  if (influence && data) {
    const ids = idReads(products, data).map(({ column }) => column);
    files.push(await influenceFile(influence.path, influenceTable(result, data, ids, rules)));
  }
  return { result, files, printed };
}

/** Makes one workbook of those that have the same path. It is among the files of the first outcome that names it. */
export async function shareWorkbooks(outcomes: readonly Outcome[]): Promise<Outcome[]> {
  const books = outcomes.flatMap(({ files }) => files.filter(({ tables }) => tables));
  const share = async (file: Product): Promise<Product[]> => {
    const same = books.filter(({ path }) => resolve(path) === resolve(file.path));
    if (!file.tables || same.length === 1) return [file];
    if (file !== same[0]) return [];
    return [{ path: file.path, content: await renderWorkbook(same.flatMap(({ tables = [] }) => tables)) }];
  };
  return Promise.all(
    outcomes.map(async (outcome) => ({ ...outcome, files: (await Promise.all(outcome.files.map(share))).flat() })),
  );
}
