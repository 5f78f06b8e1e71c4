import type { ColumnSource } from "../contracts/columns.ts";
import type { Distribution } from "../contracts/density.ts";
import { undeclaredColumn } from "../contracts/param.ts";
import type { Sample } from "../contracts/sample.ts";
import type { Stat } from "../contracts/stat.ts";
import { remembering, toColumnSource } from "../data/source.ts";
import { gather } from "../data/vectors.ts";
import { evaluatePart, influenceOf } from "../sample/linear/influence.ts";
import { Node } from "../sample/linear/node.ts";
import { Ranking } from "../sample/rows/ranking.ts";
import type { SampleContext } from "../sample/rows/weighted.ts";
import { WeightedSample } from "../sample/sample.ts";
import type { Rows } from "./population.ts";

/** One value of a measure, with its arguments bound. */
export type Statistic = (sample: Sample) => Stat;

export const SCOPES = ["the whole population", "a domain"] as const;

/** The samples that a statistic is tried on, in the order of `SCOPES`. */
export type Samples = readonly [whole: WeightedSample, domain: WeightedSample];

export interface Conditions {
  readonly density?: (distribution: Distribution, x: number) => number;
  /** What `sample.count()` gives, if not the rows. */
  readonly count?: number;
}

/** A triangular kernel that spans `ranks` on either side of x. */
export function kernelDensity(ranks: number): NonNullable<Conditions["density"]> {
  return (distribution, x) => {
    const { values, weights, size } = distribution;
    const p = distribution.cdf(x);
    const reach = Math.max(ranks * 2 * Math.sqrt(p * (1 - p)), ranks / 8);
    const h = (distribution.quantile(Math.min(p + reach, 1)) - distribution.quantile(Math.max(p - reach, 0))) / 2;
    const end = distribution.countUpTo(x + h);
    let sum = 0;
    for (let i = distribution.countUpTo(x - h); i < end; i++) sum += weights[i] * (1 - Math.abs(values[i] - x) / h);
    return sum / (size * h) || 0;
  };
}

/** Some rows, sorted once and then weighted in many ways, as they are for replicates. It needs no design or registry. */
export class Bench {
  readonly rows: Rows;
  readonly data: ColumnSource;
  readonly #rankings: readonly [Ranking, Ranking];
  readonly #conditions: Conditions;

  constructor(rows: Rows, conditions: Conditions = {}) {
    const whole = Ranking.sorted("y", rows.y, Int32Array.from(rows.y.keys()));
    this.rows = rows;
    const source = toColumnSource(rows, "the check's data");
    const known = (name: string): string => {
      if (Object.hasOwn(rows, name)) return name;
      throw undeclaredColumn("it reads a column that none of its parameters names");
    };
    this.data = remembering({
      ...source,
      numbers: (name) => source.numbers(known(name)),
      labels: (name) => source.labels(known(name)),
    });
    this.#rankings = [whole, whole.filter(new Uint8Array(rows.domain))];
    this.#conditions = conditions;
  }

  samples(weights = this.rows.w, density = this.#conditions.density ?? kernelDensity(0.1)): Samples {
    const context: SampleContext = {
      data: this.data,
      quantileRule: "lower",
      weigh: (ranking) => gather(weights, ranking.rows),
      count: (ranking) => this.#conditions.count ?? ranking.n,
      density,
      cdfError: ({ distribution }, x) =>
        Math.sqrt((distribution.cdf(x) * (1 - distribution.cdf(x))) / distribution.effectiveSize),
      report: () => {},
      warn: () => {},
    };
    const whole = new WeightedSample(this.#rankings[0], context);
    return [whole, new WeightedSample(this.#rankings[1], context, () => whole)];
  }

  /** u* for each of the rows. */
  influence(estimate: Stat): Float64Array {
    const all = new Float64Array(this.data.rows);
    for (const [ranking, part] of influenceOf(Node.of(estimate)).parts) {
      const u = new Float64Array(ranking.n);
      evaluatePart(ranking, part, u);
      for (let i = 0; i < u.length; i++) all[ranking.rows[i]] += u[i];
    }
    return all;
  }
}
