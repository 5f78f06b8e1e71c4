import type { Study } from "../analysis/study.ts";
import type { Clusters } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import { quote } from "../contracts/wording.ts";

/** The PSUs that the jackknife deletes and the bootstrap draws. */
export interface FirstStage extends Clusters {
  /** Each stratum's number of PSUs. */
  readonly sizes: Int32Array;
  readonly rowsArePsus: boolean;
}

function isIdentity(codes: Int32Array): boolean {
  for (let i = 0; i < codes.length; i++) if (codes[i] !== i) return false;
  return true;
}

/** Refuses a design whose variance its first stage does not give. */
export function firstStageOf({ design, method, plan, data }: Study): FirstStage {
  const { clusters } = design;
  if (!clusters) {
    throw new InputError(
      `--variance ${method} resamples PSUs, and a design of type ${quote(plan.design.definition.name)} names none. ` +
        "Leave out --variance to use the design's own method.",
    );
  }
  const refusal = (why: string): InputError =>
    new InputError(
      `--variance ${method} resamples only the PSUs, which would misstate this design's variance: ${why}. ` +
        "Use --variance linearized.",
    );
  if (clusters.incomplete !== undefined) throw refusal(clusters.incomplete);
  const { psuOf, stratumOf, fractions } = clusters;
  const sizes = new Int32Array(fractions.length);
  for (let psu = 0; psu < stratumOf.length; psu++) sizes[stratumOf[psu]]++;
  const lonely = sizes.findIndex((size, stratum) => size === 1 && fractions[stratum] < 1);
  if (lonely >= 0 && stratumOf.length > 1) {
    throw refusal(`stratum ${quote(clusters.stratumLabel(lonely))} has only one PSU`);
  }
  return { ...clusters, sizes, rowsArePsus: stratumOf.length === data.rows && isIdentity(psuOf) };
}
