import type { ColumnSource } from "../contracts/columns.ts";
import type { Distribution, Kernel } from "../contracts/density.ts";
import { undeclaredColumn } from "../contracts/param.ts";
import type { Stat } from "../contracts/stat.ts";
import { remembering, toColumnSource } from "../data/source.ts";
import { gather } from "../data/vectors.ts";
import { influenceByRow, influenceOf } from "../sample/linear/influence.ts";
import { Node } from "../sample/linear/node.ts";
import { Ranking } from "../sample/rows/ranking.ts";
import type { SampleContext } from "../sample/rows/weighted.ts";
import { WeightedSample } from "../sample/sample.ts";
import type { Rows } from "./population.ts";

/** One value of a measure, with its arguments bound. */
export type Statistic = (sample: WeightedSample) => Stat;

export const SCOPES = ["the whole population", "a domain"] as const;

/** The samples that a statistic is tried on, in the order of `SCOPES`. */
export type Samples = readonly [whole: WeightedSample, domain: WeightedSample];

export interface Conditions {
  /** The width of the density's kernel, in ranks. */
  readonly ranks?: number;
  /** What `sample.count()` gives, if not the rows. */
  readonly count?: number;
}

/** A triangular kernel that spans `ranks` on either side of x. */
function kernelAt(distribution: Distribution, x: number, ranks: number): Kernel {
  const p = distribution.cdf(x);
  const reach = Math.max(ranks * 2 * Math.sqrt(p * (1 - p)), ranks / 8);
  const h = (distribution.quantile(Math.min(p + reach, 1)) - distribution.quantile(Math.max(p - reach, 0))) / 2;
  return { from: x - h, to: x + h, at: (y) => (1 - Math.abs(y - x) / h) / h };
}

function densityOf(distribution: Distribution, kernel: Kernel): number {
  const { values, weights, size } = distribution;
  const end = distribution.countUpTo(kernel.to);
  let sum = 0;
  for (let i = distribution.countUpTo(kernel.from); i < end; i++) sum += weights[i] * kernel.at(values[i]);
  return sum / size || 0;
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

  /** `adjust` sees each density before a statistic does. */
  samples(weights = this.rows.w, adjust = (density: number, _x: number): number => density): Samples {
    const kernel = (distribution: Distribution, x: number): Kernel =>
      kernelAt(distribution, x, this.#conditions.ranks ?? 0.1);
    const context: SampleContext = {
      data: this.data,
      quantileRule: "lower",
      weigh: (ranking) => gather(weights, ranking.rows),
      count: (ranking) => this.#conditions.count ?? ranking.n,
      density: (distribution, x) => adjust(densityOf(distribution, kernel(distribution, x)), x),
      kernel,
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
    return influenceByRow(influenceOf(Node.of(estimate)), this.data.rows);
  }
}
