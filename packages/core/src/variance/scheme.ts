import { InputError } from "../contracts/errors.ts";
import { isRecord } from "../contracts/validate.ts";
import type { ResamplingOptions, VarianceDefinition, VarianceInput, VarianceScheme } from "../contracts/variance.ts";
import { quote } from "../contracts/wording.ts";

const FORMS = ["linearize", "replicates", "draws", "deletions"];

const fits = (array: unknown, length: number, type: typeof Float64Array | typeof Uint8Array = Float64Array): boolean =>
  array instanceof type && array.length === length;

/** An array of the wrong length would be read past its end, or only in part, and still give a number. */
function schemeFault(scheme: VarianceScheme, { design, firstStage }: VarianceInput): string | false {
  const given = isRecord(scheme) ? Object.entries(scheme).filter(([key]) => FORMS.includes(key)) : [];
  if (given.length !== 1 || !isRecord(given[0][1])) return `build must give one of ${FORMS.join(", ")}`;
  if ("linearize" in scheme) {
    const { linearize } = scheme;
    return !linearize.form && typeof linearize.covariance !== "function" && "linearize needs covariance(a, b) or form";
  }
  if ("replicates" in scheme) {
    const { replicates } = scheme;
    // The design's own may not have been read yet.
    if (replicates === design.replicates || replicates.reads) return false;
    const { names, scales } = replicates;
    if (names?.length > 0 && scales?.length === names.length && fits(replicates.weights?.(0), design.weights.length))
      return false;
    return "replicates needs names, a scale for each, and weights(r): a Float64Array with a weight for each row";
  }
  const { stratumOf, sizes } = firstStage();
  if ("deletions" in scheme) {
    if (fits(scheme.deletions.scales, stratumOf.length)) return false;
    return "deletions.scales must be a Float64Array with a scale for each PSU";
  }
  const { draws } = scheme;
  if (!(Number.isInteger(draws.count) && draws.count > 0 && draws.scale > 0))
    return "draws needs a count and a scale above 0";
  if (!fits(draws.floors, sizes.length) || !fits(draws.gains, sizes.length))
    return "draws.floors and draws.gains must each be a Float64Array with a number for each stratum";
  if (fits(draws.times?.(0), stratumOf.length, Uint8Array)) return false;
  return "draws.times(r) must give a Uint8Array with a count for each PSU";
}

/** What a method wants varied, under its own defaults for the options that are not given. */
export function schemeOf(
  method: VarianceDefinition,
  input: VarianceInput,
  options: Partial<ResamplingOptions>,
): VarianceScheme {
  const scheme = method.build(input, { ...method.options, ...options } as ResamplingOptions);
  const fault = schemeFault(scheme, input);
  if (!fault) return scheme;
  throw new InputError(`The variance method ${quote(method.name)} failed: ${fault}.`, { cause: new TypeError(fault) });
}
