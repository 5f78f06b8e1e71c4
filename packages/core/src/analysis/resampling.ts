import { InputError } from "../contracts/errors.ts";
import type { IntervalDefinition } from "../contracts/interval.ts";
import type { Values } from "../contracts/param.ts";
import { isRecord } from "../contracts/validate.ts";
import type { ResamplingOptions, VarianceDefinition } from "../contracts/variance.ts";
import { tailRank } from "../inference/intervals/ranked.ts";
import type { Registry } from "../registry/registry.ts";
import type { ESTIMATE_KEYS } from "./options.ts";

const KEYS = ["jackknife", "replicates", "seed"] as const;

export interface Methods {
  readonly variance: VarianceDefinition | undefined;
  readonly interval: IntervalDefinition;
  /** The options in force, defaults included. */
  readonly resampling: Partial<ResamplingOptions>;
}

/** The variance method and the interval. Options that would have no effect, or cannot work together, are refused. */
export function resolveMethods(options: Values<typeof ESTIMATE_KEYS>, registry: Registry): Methods {
  const named = (kind: "variance" | "interval", name: string): string =>
    registry.list(kind).find((known) => known.name.toLowerCase() === name.trim().toLowerCase())?.name ?? name;
  const variance =
    options.variance === undefined ? undefined : registry.get("variance", named("variance", options.variance));
  const interval = registry.get("interval", named("interval", options.ci));
  const require = (key: (typeof KEYS)[number], flag: string): void => {
    if (variance?.options?.[key] !== undefined) return;
    const method = registry.list("variance").find((other) => other.options?.[key] !== undefined)?.name;
    throw new InputError(`${flag} applies only to the ${method}. Add --variance ${method}, or leave it out.`);
  };
  const given = KEYS.filter((key) => options[key] !== undefined);
  for (const key of given) if (key !== "seed" || !interval.resample) require(key, `--${key}`);
  const resampling = { ...variance?.options, ...Object.fromEntries(given.map((key) => [key, options[key]])) };
  if (!interval.uses) return { variance, interval, resampling };
  const [flag, { level, design }, { replicates = 0 }] = [`--ci ${interval.name}`, options, resampling];
  require("replicates", flag);
  if (isRecord(design) && design.implicates) {
    throw new InputError(
      `${flag} cannot be used with implicates, because Rubin's rules pool variances and not intervals. Use --ci t.`,
    );
  }
  if (tailRank(level, replicates) < 1) {
    throw new InputError(
      `${flag} at --level ${level} needs at least ${Math.ceil(2 / (1 - level) - 1 - 1e-6)} replicates, ` +
        `not ${replicates}. Raise --replicates.`,
    );
  }
  return { variance, interval, resampling };
}
