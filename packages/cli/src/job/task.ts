// One estimate and all that is made from it. `estimate` runs one task; a job runs one for each of its tables.
import type { EstimateOptions, Read, Result } from "@svyineq/core";
import { findColumn, type Plan, planEstimate, runPlan } from "@svyineq/core/internal";
import type { OutputFile } from "../output/atomic.ts";
import { influenceFile, influenceFormat } from "../output/influence.ts";
import { type Format, render } from "../output/render.ts";
import type { Rules } from "../output/rules.ts";
import { estimateFigures, type Figures } from "../report/figures.ts";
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

export class Task {
  /** What the session must load before `run`. */
  readonly reads: readonly Read[];
  readonly #session: Session;
  readonly #options: EstimateOptions;
  readonly #products: Products;
  readonly #plan: Plan;
  readonly #ids: readonly string[];

  constructor(session: Session, data: FileTable, options: EstimateOptions, products: Products) {
    const { influence } = products;
    if (influence) influenceFormat(influence.path);
    this.#session = session;
    this.#options = options;
    this.#products = products;
    this.#plan = planEstimate(data, { ...options, influence: influence !== undefined }, session.registry);
    this.#ids = (influence?.ids ?? []).map((id) => findColumn(data.columns, id, data.name));
    this.reads = [...this.#plan.reads, ...this.#ids.map((column): Read => ({ column, as: "labels", from: data }))];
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
      return this.#session.drive(runPlan(planEstimate(this.#plan.data, options, this.#session.registry)));
    });
  }

  async run(): Promise<Outcome> {
    const { outputs, plots, influence, rules, title } = this.#products;
    const result = await this.#session.result(runPlan(this.#plan));
    const drawn = plots !== undefined || outputs.some(({ format }) => format === "html");
    const options = { rules, title, figures: drawn ? await this.#figures() : undefined };
    const files: OutputFile[] = [];
    let printed = "";
    for (const { path, format } of outputs) {
      const content = await render(result, format, options);
      if (path === undefined) printed += content;
      else files.push({ path, content });
    }
    if (plots !== undefined) {
      const { plotFiles } = await import("../report/plots/plots.ts");
      files.push(...(await plotFiles(plots, result, options)));
    }
    if (influence)
      files.push(await influenceFile(influence.path, result, { data: this.#plan.data, ids: this.#ids, rules }));
    return { result, files, printed };
  }
}
