import type { EquationSystem } from "../../contracts/measure.ts";
import { isColumn, type Params, type Values } from "../../contracts/param.ts";
import type { Surface } from "../blocks/gradient.ts";
import type { Family } from "../blocks/probes.ts";
import { dot } from "../rows/sums.ts";
import type { WeightedSample } from "../sample.ts";

/** Rounding in Σw·u, relative to Σ|w·u|. As for a quantile, ten weights of 0.1 must reach 0.8 at row 8. */
const TOLERANCE = 1e-12;

/** Σw·u, and the size under which it counts as zero. */
export interface Residual {
  readonly total: number;
  readonly rounding: number;
}

/** Estimating equations bound to a sample. Equations and unknowns share their numbering; `theta` is the unknowns. */
export class System {
  readonly sample: WeightedSample;
  readonly names: readonly string[];
  /** The columns that its parameters name, in the sample's order. */
  readonly columns: readonly Float64Array[];
  readonly #equations: readonly EquationSystem["equations"][string][];
  readonly #params: Record<string, unknown>;
  readonly #columnKeys: readonly string[];
  readonly #buffer: Float64Array;

  constructor({ equations }: EquationSystem, sample: WeightedSample, params: Values<Params>) {
    const columns = Object.entries(params).flatMap(([key, value]) => (isColumn(value) ? [{ key, value }] : []));
    this.sample = sample;
    this.names = Object.keys(equations);
    this.columns = columns.map(({ value }) => sample.column(value));
    this.#equations = Object.values(equations);
    this.#params = { ...params };
    this.#columnKeys = columns.map(({ key }) => key);
    this.#buffer = new Float64Array(sample.n);
  }

  #named(theta: readonly number[]): Record<string, number> {
    return Object.fromEntries(this.names.map((name, j) => [name, theta[j]]));
  }

  #at(k: number, y: number, row: number, unknowns: Record<string, number>): number {
    for (let c = 0; c < this.columns.length; c++) this.#params[this.#columnKeys[c]] = this.columns[c][row];
    return +this.#equations[k](y, unknowns, this.#params);
  }

  /** Equation k's u for each row. The array is overwritten by the next call. */
  values(k: number, theta: readonly number[]): Float64Array {
    const [{ values }, u, unknowns] = [this.sample, this.#buffer, this.#named(theta)];
    for (let i = 0; i < u.length; i++) u[i] = this.#at(k, values[i], i, unknowns);
    return u;
  }

  residual(k: number, theta: readonly number[]): Residual {
    const [{ weights }, u] = [this.sample, this.values(k, theta)];
    let size = 0;
    for (let i = 0; i < u.length; i++) if (weights[i] !== 0) size += Math.abs(weights[i] * u[i]);
    return { total: dot(weights, u), rounding: size < Infinity ? TOLERANCE * size : 0 };
  }

  /** Equation k as a function of unknown j. */
  family(k: number, j: number, theta: readonly number[]): Family {
    const [unknowns, name] = [this.#named(theta), this.names[j]];
    const at: Family["at"] = (y, row, argument) => {
      unknowns[name] = argument;
      return this.#at(k, y, row, unknowns);
    };
    return { sample: this.sample, columns: this.columns, estimate: theta[j], at };
  }

  /** Equation k as a function of all the unknowns. */
  surface(k: number, theta: readonly number[]): Surface {
    const unknowns = this.#named(theta);
    const at: Surface["at"] = (y, row, moved) => {
      for (let j = 0; j < moved.length; j++) unknowns[this.names[j]] = moved[j];
      return this.#at(k, y, row, unknowns);
    };
    return { sample: this.sample, columns: this.columns, estimates: theta, at };
  }

  /** The unknowns that equation k reads in a few rows. It may read others elsewhere, so this is only a guide. */
  reads(k: number, theta: readonly number[]): Set<number> {
    const read = new Set<number>();
    const get = (unknowns: Record<string, number>, name: string): number => {
      if (!this.names.includes(name))
        throw new Error(`the equation for ${this.names[k]} reads an unknown, ${name}, that has no equation`);
      read.add(this.names.indexOf(name));
      return unknowns[name];
    };
    const { values, n } = this.sample;
    for (const row of [0, n >> 1, n - 1]) this.#at(k, values[row], row, new Proxy(this.#named(theta), { get }));
    return read;
  }
}
