// From a pooled estimate to its interval, by whichever kind the run has chosen.
import type { Confidence, Estimated, IntervalDefinition, Limits } from "../contracts/interval.ts";
import type { Interval } from "../contracts/result.ts";
import { UNBOUNDED } from "../registry/range.ts";
import type { Estimate } from "../variance/estimate.ts";
import { woodruff } from "../variance/quantile.ts";
import { criticalT, upperTailF } from "./student.ts";

const NO_DF = {
  flag: "no-df",
  message: "No stratum has two PSUs in the domain, which leaves no degrees of freedom for an interval.",
};

/** What an interval is shown of an estimate. */
function estimated(estimate: Estimate): Estimated {
  const { value, variance, df, n, range = UNBOUNDED.range, proportion = false, quantile, replicates } = estimate;
  return {
    value,
    se: Math.sqrt(variance),
    df,
    n,
    effectiveSize: n,
    range,
    proportion,
    skewness: 0,
    heaped: estimate.warnings.some(({ problem }) => problem === "heaps"),
    tailShape: 0,
    woodruff: quantile && ((t) => woodruff(quantile, t)),
    replicates,
  };
}

/** The intervals of one run. */
export class Intervals {
  readonly #definition: IntervalDefinition;
  readonly #level: number;
  readonly #critical = new Map<number, number>();

  constructor(definition: IntervalDefinition, level: number) {
    this.#definition = definition;
    this.#level = level;
  }

  #limits(estimate: Estimated, confidence: Confidence): Limits & { kind: string } {
    const { name, unbounded } = this.#definition;
    const given = this.#definition.limits(estimate, confidence);
    const { limits, kind = name, ...rest } = "limits" in given ? given : { limits: given };
    const [low, high] = unbounded ? UNBOUNDED.range : estimate.range;
    return { ...rest, kind, limits: [Math.max(limits[0], low), Math.min(limits[1], high)] };
  }

  /** Without limits if there is no standard error, or no degrees of freedom. `equal` is for a comparison. */
  of(estimate: Estimate, equal?: number): Partial<Limits> {
    const { value, variance, df, n, certain } = estimate;
    if (Number.isNaN(variance) || n === 0) return {};
    if (certain && !(df > 0)) return { limits: [value, value], kind: "t" };
    if (!(df > 0) && !estimate.replicates) return { warning: NO_DF };
    const t = this.#critical.get(df) ?? criticalT(this.#level, df);
    this.#critical.set(df, t);
    const found = this.#limits(estimated(estimate), { level: this.#level, t, equal });
    return Number.isNaN(found.limits[1] - found.limits[0]) ? { warning: NO_DF } : found;
  }

  /** The estimate's part of a band whose critical value is `t`. Replicates do not reach so far out. */
  band(estimate: Estimate, t: number): Interval | null {
    const { value, variance, df } = estimate;
    if (!(variance >= 0 && df > 0)) return null;
    if (this.#definition.uses) return [value - t * Math.sqrt(variance), value + t * Math.sqrt(variance)];
    return this.#limits(estimated(estimate), { level: 1 - upperTailF(t * t, 1, df), t }).limits;
  }
}
