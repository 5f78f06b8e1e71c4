// From a pooled estimate to its interval, by whichever kind the run has chosen.

import { InputError } from "../contracts/errors.ts";
import type { Confidence, Estimated, IntervalDefinition, Limits, Problem } from "../contracts/interval.ts";
import type { Interval } from "../contracts/result.ts";
import { quote } from "../contracts/wording.ts";
import { once } from "../data/once.ts";
import { innerProduct } from "../data/vectors.ts";
import { UNBOUNDED } from "../registry/range.ts";
import { addWarnings, type Estimate, type Warning } from "../variance/estimate.ts";
import { woodruff } from "../variance/quantile.ts";
import { TAME } from "../variance/shape.ts";
import { tailPivots } from "./resampling/pivots.ts";
import type { IntervalSettings } from "./resampling/resampling.ts";
import { criticalT, upperTailF } from "./tests/student.ts";

const NO_DF: Warning = {
  flag: "no-df",
  message: "No stratum has two PSUs in the domain, which leaves no degrees of freedom for an interval.",
};

const NO_LIMITS: Warning = { flag: "no-interval", message: "This --ci has no limits for the result. Choose another." };

const REPAIRED: Readonly<Record<Problem, string>> = {
  skewness: "A few rows carry much of the variance, and the interval is widened on their side.",
  heaps: "Values are heaped near its quantile or cut-off, and the interval allows for that.",
  tail: "It leans on a heavy tail, and the interval allows for that.",
};
const REPLACED = "Its standard error is the bootstrap's, as the linearized one fails among heaps.";

const AT_BOUND: Warning = {
  flag: "few-rows",
  message:
    "No row of the sample moves the estimate, or one side of the comparison, from the end of its range. The interval " +
    "does not allow for rows that the sample missed; widen the domain.",
};

/** A proportion's own interval allows for that. */
function isStuck({ value, se, range: [low, high], proportion, heaped }: Estimated, { sides }: Estimate): boolean {
  if (heaped || proportion) return false;
  return sides ? sides.some((side) => side === 0 || (side === 1 && high === 1)) : se === 0 && value === 0 && low === 0;
}

/** Over their root mean square. There are none if few replicates have an estimate, or none moves. */
function shiftsOf(draws: Float64Array, value: number): Float64Array | undefined {
  const shifts = draws.map((draw) => draw - value).filter(Number.isFinite);
  const size = Math.sqrt(innerProduct(shifts, shifts) / shifts.length);
  return shifts.length >= 39 && size > 0 ? shifts.map((shift) => shift / size).sort() : undefined;
}

function limitsOf(interval: IntervalDefinition, estimate: Estimated, confidence: Confidence): Limits {
  const given: unknown = interval.limits(estimate, confidence);
  const found = (Array.isArray(given) ? { limits: given } : given) as Limits | undefined;
  const [lower, upper] = Array.isArray(found?.limits) ? found.limits : [];
  if (found && typeof lower === "number" && typeof upper === "number" && !(lower > upper)) return found;
  const fault = `limits must return [lower, upper] or { limits }, in that order, and gave ${JSON.stringify(given)}`;
  throw new InputError(`The interval ${quote(interval.name)} failed: ${fault}.`);
}

/** An estimate's interval, as its row shows it. */
export interface Shown extends Pick<Limits, "kind" | "p"> {
  readonly limits?: Interval;
  readonly notes?: readonly string[];
}

/** The intervals of one run. */
export class Intervals {
  readonly #settings: IntervalSettings;
  readonly #critical = once((df: number) => (df > 0 ? criticalT(this.#settings.level, df) : NaN));

  constructor(settings: IntervalSettings) {
    this.#settings = settings;
  }

  #estimated(estimate: Estimate): Estimated {
    const { value, variance, df, n, range = UNBOUNDED.range, quantile, replicates, shape = TAME } = estimate;
    const { skewness, effectiveSize, heaped, tailShape, heapVariance, draws, tail } = shape;
    // A range that does not hold its own estimate is not this sample's.
    const slack = 1e-12 * Math.abs(value);
    const holds = range[0] <= value + slack && value - slack <= range[1];
    let pivots: Float64Array | undefined;
    return {
      value,
      se: Math.sqrt(variance),
      df,
      n,
      effectiveSize: effectiveSize || n,
      range: holds ? [Math.min(range[0], value), Math.max(range[1], value)] : UNBOUNDED.range,
      proportion: holds && estimate.proportion === true,
      skewness,
      heaped,
      tailShape,
      woodruff: quantile && ((t) => woodruff(quantile, t)),
      replicates,
      bootstrapSe: heapVariance === undefined ? undefined : Math.sqrt(heapVariance),
      bootstrapShifts: draws && shiftsOf(draws, value),
      tailPivots: tail && (() => (pivots ??= tailPivots(tail, df, this.#settings.seed))),
    };
  }

  #limits(estimate: Estimated, confidence: Confidence): Limits {
    const { interval } = this.#settings;
    const { limits, kind = interval.name, repairs, warning, p } = limitsOf(interval, estimate, confidence);
    const [low, high] = interval.unbounded ? UNBOUNDED.range : estimate.range;
    return { limits: [Math.max(limits[0], low), Math.min(limits[1], high)], kind, repairs, warning, p };
  }

  #atCritical(estimate: Estimated, t: number): Interval {
    return this.#limits(estimate, { level: 1 - upperTailF(t * t, 1, estimate.df), t }).limits;
  }

  /** One less the level at which a limit reaches `equal`, so that the test and the interval never disagree. */
  #inverted(estimate: Estimated, equal: number): number {
    let [low, high] = [0, 40];
    for (let step = 0; step < 32; step++) {
      const [lower, upper] = this.#atCritical(estimate, (low + high) / 2);
      if (lower <= equal && equal <= upper) high = (low + high) / 2;
      else low = (low + high) / 2;
    }
    return upperTailF(high * high, 1, estimate.df);
  }

  /** An interval that resamples nothing is told of the one that does. */
  #remaining(warning: Warning, repaired: readonly Problem[]): Warning[] {
    if (warning.problem && repaired.includes(warning.problem)) return [];
    if (!warning.problem || this.#settings.interval.resample) return [warning];
    return [{ ...warning, message: `${warning.message} The default, --ci auto, allows for this where it can.` }];
  }

  /** It withdraws the warnings that the interval repairs, and adds its own. `equal` is for a comparison. */
  of(estimate: Estimate, equal?: number): Shown {
    const { value, variance, df, n, certain, warnings, shape } = estimate;
    const { level } = this.#settings;
    if (Number.isNaN(variance) || n === 0) return {};
    if (certain && !(variance > 0)) {
      estimate.warnings = warnings.filter(({ problem }) => !problem);
      return { limits: [value, value], kind: "t" };
    }
    const t = this.#critical(df);
    const estimated = this.#estimated(estimate);
    const found = df > 0 || estimate.replicates ? this.#limits(estimated, { level, t, equal }) : undefined;
    if (!found || Number.isNaN(found.limits[1] - found.limits[0])) {
      addWarnings(estimate, df > 0 ? NO_LIMITS : NO_DF);
      return {};
    }
    const { limits, kind, repairs, warning } = found;
    const isShort = shape?.stepped && !estimated.bootstrapShifts && kind !== "woodruff";
    const isRepaired = (own: Problem): boolean =>
      warnings.some(({ problem }) => problem === own) && !(isShort && own === "heaps");
    const repaired = repairs?.filter(isRepaired) ?? [];
    const notes = repaired.map((own) => REPAIRED[own]);
    if (shape?.linearized !== undefined && variance > 0) notes.push(REPLACED);
    if (warnings.length > 0) estimate.warnings = warnings.flatMap((own) => this.#remaining(own, repaired));
    if (warning) addWarnings(estimate, warning);
    if (!certain && isStuck(estimated, estimate)) addWarnings(estimate, AT_BOUND);
    const inverts = equal !== undefined && kind !== "t" && limits[0] < limits[1];
    return { limits, kind, notes, p: found.p ?? (inverts ? this.#inverted(estimated, equal) : undefined) };
  }

  /** The estimate's part of a band whose critical value is `t`. Replicates do not reach so far out. */
  band(estimate: Estimate, t: number): Interval | null {
    const { value, variance, df, certain } = estimate;
    if (!(variance >= 0 && df > 0)) return null;
    if (this.#settings.interval.uses || certain || t === 0)
      return [value - t * Math.sqrt(variance), value + t * Math.sqrt(variance)];
    return this.#atCritical(this.#estimated(estimate), t);
  }
}
