// One estimate and all that is made from it. `estimate` runs one task; a job runs one for each of its tables.
import type { ColumnSource, EstimateOptions, Read } from "@svyineq/core";
import { type Request, resolveRequest, runRequest } from "@svyineq/core/internal";
import { checkOverrides, estimateFigures, type Figures } from "@svyineq/report";
import { idReads, type Outcome, type Products, produce } from "../output/produce.ts";
import type { Session } from "../session/session.ts";

export interface Planned {
  /** What the session must load before `run`. */
  readonly reads: readonly Read[];
  run(): Promise<Outcome>;
}

export class Task implements Planned {
  readonly reads: readonly Read[];
  readonly #session: Session;
  readonly #options: EstimateOptions;
  readonly #products: Products;
  readonly #request: Request;

  constructor(session: Session, data: ColumnSource, given: EstimateOptions, products: Products) {
    // Rules that presuppose a kind of interval ask for it, unless another is named.
    const ci = given.ci ?? (products.rules?.proportions?.interval as EstimateOptions["ci"]);
    const options = { ...given, ci };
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

  /** Without one `y`, each measure names its own variable, and there is no one distribution to draw. */
  async #figures(): Promise<Figures | undefined> {
    if (this.#request.y === undefined) return undefined;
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
    const figures = drawn ? await this.#figures() : undefined;
    return produce(result, this.#products, { registry: this.#session.registry, data: this.#request.data, figures });
  }
}
