import type { EstimateOptions } from "../analysis/options.ts";
import type { Plan } from "../analysis/plan.ts";
import { InputError } from "../contracts/errors.ts";
import { isRecord } from "../contracts/validate.ts";

type Options = Pick<EstimateOptions, "variance" | "jackknife" | "replicates" | "seed"> &
  Pick<Plan["options"], "ci" | "level" | "design">;

export function bootstrapSettings({ replicates, seed }: Options): { replicates: number; seed: number } {
  return { replicates: replicates ?? 999, seed: seed ?? 1 };
}

/** The resampling settings in force, defaults included. Empty unless the method is the jackknife or the bootstrap. */
export function resamplingSettings(options: Options): Partial<Pick<Options, "jackknife" | "replicates" | "seed">> {
  if (options.variance === "jackknife") return { jackknife: options.jackknife ?? "standard" };
  return options.variance === "bootstrap" ? bootstrapSettings(options) : {};
}

/** The rank of an interval's lower limit among the replicates: α(B + 1)/2, rounded down, which widens the interval. */
export function tailRank(level: number, replicates: number): number {
  return Math.floor(((1 - level) * (replicates + 1)) / 2 + 1e-9);
}

/** Refuses resampling options that would have no effect, or that cannot work together. */
export function checkResampling(options: Options): void {
  const { variance, ci, level, design } = options;
  const ranked = ci === "percentile" || ci === "bootstrap-t";
  const needs = [
    ["--jackknife", options.jackknife !== undefined, "jackknife"],
    ["--replicates", options.replicates !== undefined, "bootstrap"],
    ["--seed", options.seed !== undefined, "bootstrap"],
    [`--ci ${ci}`, ranked, "bootstrap"],
  ] as const;
  for (const [flag, given, method] of needs) {
    if (given && variance !== method) {
      throw new InputError(`${flag} applies only to the ${method}. Add --variance ${method}, or leave it out.`);
    }
  }
  if (!ranked) return;
  if (isRecord(design) && design.implicates) {
    throw new InputError(
      `--ci ${ci} cannot be used with implicates, because Rubin's rules pool variances and not intervals. Use --ci t.`,
    );
  }
  const { replicates } = bootstrapSettings(options);
  if (tailRank(level, replicates) < 1) {
    throw new InputError(
      `--ci ${ci} at --level ${level} needs at least ${Math.ceil(2 / (1 - level) - 1 - 1e-6)} replicates, ` +
        `not ${replicates}. Raise --replicates.`,
    );
  }
}
