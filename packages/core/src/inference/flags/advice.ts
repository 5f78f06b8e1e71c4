// Remedies that the run's design accepts, and that are not in use already.

import type { Study } from "../../analysis/study.ts";
import { InputError } from "../../contracts/errors.ts";
import { type FirstStage, firstStageOf } from "../../variance/first-stage.ts";

/** Each is a phrase that follows "use", or is absent if it would be refused or change nothing. */
export interface Remedies {
  /** A variance that needs no density. */
  readonly resampling?: string;
  /** The bootstrap-t interval. */
  readonly studentizing?: string;
}

function resamplable(study: Study): FirstStage | undefined {
  try {
    return firstStageOf(study);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function find(study: Study): Remedies {
  const { design, method, plan } = study;
  const stage = plan.pairing === "overlapping" ? undefined : resamplable(study);
  if (!stage) return design.replicates && method !== "replicate" ? { resampling: "--variance replicate" } : {};
  const resampling = method === "bootstrap" ? undefined : "--variance bootstrap";
  const paired = stage.sizes.some((size, stratum) => size === 2 && stage.fractions[stratum] < 1);
  if (paired || plan.pairing || plan.design.implicates || plan.options.ci === "bootstrap-t") return { resampling };
  return { resampling, studentizing: resampling ? `${resampling} --ci bootstrap-t` : "--ci bootstrap-t" };
}

const found = new WeakMap<Study, Remedies>();

export function remediesOf(study: Study): Remedies {
  const remedies = found.get(study) ?? find(study);
  found.set(study, remedies);
  return remedies;
}
