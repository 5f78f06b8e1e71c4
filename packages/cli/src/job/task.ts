// One estimate and all that is made from it. `estimate` runs one task; a job runs one for each of its tables.
import type { ColumnSource, EstimateOptions, Read, Result } from "@svyineq/core";
import { findColumn, type Request, resolveRequest, runRequest } from "@svyineq/core/internal";
import type { OutputFile } from "@svyineq/report";
import {
  checkOverrides,
  estimateFigures,
  type Figures,
  type Format,
  influenceFile,
  influenceFormat,
  plotFiles,
  type Rules,
  render,
} from "@svyineq/report";
import type { FileTable } from "../session/file-table.ts";
import type { Session } from "../session/session.ts";

export interface Products {
  /** One without a path is for standard output. */
  readonly outputs: readonly { readonly path?: string; readonly format: Format }[];
  /** A folder. */
  readonly plots?: string;
  readonly influence?: { readonly path: string; readonly ids: readonly string[] };
  readonly rules?: Rules;
  readonly title?: string;
}

export interface Outcome {
  readonly result: Result;
  readonly files: readonly OutputFile[];
  readonly printed: string;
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
  data?: ColumnSource,
  figures?: Figures,
): Promise<Outcome> {
  const { outputs, plots, influence, rules, title } = products;
  const options = { rules, title, figures };
  const files: OutputFile[] = [];
  let printed = "";
  for (const { path, format } of outputs) {
    const content = await render(result, format, options);
    if (path === undefined) printed += content;
    else files.push({ path, content });
  }
  if (plots !== undefined) files.push(...(await plotFiles(plots, result, options)));
  if (influence && data) {
    const ids = idReads(products, data).map(({ column }) => column);
    files.push(await influenceFile(influence.path, result, { data, ids, rules }));
  }
  return { result, files, printed };
}

export class Task {
  /** What the session must load before `run`. */
  readonly reads: readonly Read[];
  readonly #session: Session;
  readonly #options: EstimateOptions;
  readonly #products: Products;
  readonly #request: Request;

  constructor(session: Session, data: FileTable, options: EstimateOptions, products: Products) {
    const ids = idReads(products, data);
    checkOverrides(products.rules, session.registry);
    this.#session = session;
    this.#options = options;
    this.#products = products;
    this.#request = resolveRequest(
      data,
      { ...options, influence: products.influence !== undefined },
      session.registry,
      session.memory,
    );
    this.reads = [...this.#request.reads, ...ids];
  }

  /** Without `y`, each measure names its own variable, and there is no one distribution to draw. */
  async #figures(): Promise<Figures | undefined> {
    if (this.#options.y === undefined) return undefined;
    return estimateFigures((measures, bands) => {
      const options = {
        ...this.#options,
        measures,
        presets: [],
        by: [],
        covariance: false,
        bands,
      };
      return this.#session.drive(runRequest(resolveRequest(this.#request.data, options, this.#session.registry)));
    });
  }

  async run(): Promise<Outcome> {
    const { outputs, plots } = this.#products;
    const result = await this.#session.result(runRequest(this.#request), this.#request.reads);
    const drawn = plots !== undefined || outputs.some(({ format }) => format === "html");
    return produce(result, this.#products, this.#request.data, drawn ? await this.#figures() : undefined);
  }
}
