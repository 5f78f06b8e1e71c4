// The likely cause of a wrong u*, from the shape of its error.
import type { Sample } from "../contracts/sample.ts";
import { brief, listSome } from "../contracts/wording.ts";
import { fit, length, minus } from "../data/algebra.ts";
import type { Statistic } from "./bench.ts";
import type { Differentiator } from "./differentiator.ts";

/** How much of an error an explanation may leave, and how far off the derivatives themselves may be. */
const [UNEXPLAINED, NOISE] = [0.06, 0.01];

const NUISANCES: Readonly<Record<string, Statistic>> = {
  mean: (sample) => sample.mean(),
  median: (sample) => sample.median(),
  variance: (sample) => sample.variance(),
  "size, N = Σw": (sample) => sample.size(),
};

const CAUSES =
  "Either a nuisance term is dropped from a derived u*, or an estimate's .value is used where the estimate is needed.";

function factorCause(factor: number, sample: Sample): string {
  const isNear = (value: number): boolean => Math.abs(factor / value - 1) < 0.05;
  const size = sample.size().value;
  if (isNear(-1)) return "It has the wrong sign.";
  if (isNear(size)) return "It is N times too large: the factor 1/N is missing, where N = Σw.";
  if (isNear(1 / size)) return "It is N times too small: it is divided once too often by N = Σw.";
  if (isNear(size / sample.values.length)) return "It is divided by the number of rows, where N = Σw is needed.";
  return `It is ${brief(factor, 3)} times what it should be: a constant factor is wrong.`;
}

export function diagnose(
  differentiator: Differentiator,
  statistic: Statistic,
  scope: number,
  claimed: readonly number[],
  measured: readonly number[],
): string {
  if (length(claimed) === 0) return "It is zero: the result is made of constants, such as an estimate's .value.";
  const sample = differentiator.usual[scope];
  const error = minus(claimed, measured);
  const slack = Math.min(Math.max(UNEXPLAINED, (NOISE * length(measured)) / length(error)), 3 * UNEXPLAINED);
  const whole = fit(claimed, measured);
  const isMultiple = whole.left * length(claimed) < UNEXPLAINED * Math.min(length(error), length(claimed));
  const wrongFactor = isMultiple ? factorCause(whole.factor, sample) : undefined;
  if (wrongFactor && !wrongFactor.includes("constant factor")) return wrongFactor;

  const points = new Set<number>();
  const claimedDoubling = (point: number): number[] => {
    const samples = differentiator.bench.samples(undefined, (density, x) => {
      points.add(x);
      return x === point ? 2 * density : density;
    });
    return differentiator.claimed(statistic, samples[scope]);
  };
  claimedDoubling(NaN);
  const asked = listSome([...new Set([...points].map((x) => `${brief(x)}`))], 3);
  const wrongPoint = `the density is taken at the wrong point (it was asked for at ${asked}) or in the wrong sample`;
  if ([...points].some((point) => fit(error, minus(claimedDoubling(point), claimed)).left < slack)) {
    return `The error is in a density term: its factor is wrong, or ${wrongPoint}.`;
  }
  // Two densities at one point cancel in a ratio, and so escape that test.
  const causes = points.size > 0 ? `${CAUSES} Or ${wrongPoint}.` : CAUSES;
  if (wrongFactor) return wrongFactor;

  for (const [owner, source] of [
    ["the", sample],
    ["the whole population's", sample.population],
  ] as const) {
    for (const [name, nuisance] of Object.entries(NUISANCES)) {
      if (fit(error, differentiator.claimed(nuisance, source)).left >= slack) continue;
      return `Its term for the sampling error of ${owner} ${name} is missing or wrong. ${causes}`;
    }
  }
  return `A term is missing or wrong. ${causes}`;
}
