// Two samples: independent, or waves that share PSUs.
import { InputError } from "../../contracts/errors.ts";
import type { Steps } from "../../contracts/steps.ts";
import { count, quote } from "../../contracts/wording.ts";
import type { Analysis } from "../../variance/estimate.ts";
import { pool } from "../../variance/pooling.ts";
import { type Analysed, analyseImplicates, surveysOf } from "../estimate.ts";
import type { Request } from "../request.ts";
import { Anchors } from "./anchors.ts";
import { type Borrowed, type Combination, combine, type Pair } from "./combine.ts";
import { commonPsus, overlapOf } from "./overlap.ts";

export interface TwoSamples extends Omit<Combination, "cross" | "borrowed"> {
  readonly requests: Pair<Request>;
  readonly overlap: boolean;
  /** True if one design describes both samples. */
  readonly oneDesign: boolean;
}

/** Samples taken as independent get a warning once this share of their PSUs have the same labels. */
const SUSPECT = 0.1;

const usesSecondTable = ({ data, design }: Request): boolean => design.reads.some(({ from }) => from !== data);

function refuseMismatch(what: string, values: readonly unknown[], names: Pair<string>, remedy: string): void {
  if (values[0] === values[1]) return;
  const [first, second] = values.map(String);
  throw new InputError(
    `The designs do not match: ${what} is ${first} for ${names[0]} and ${second} for ${names[1]}. ${remedy}`,
  );
}

/** What can be refused before any row is read. */
export function checkSamples({ requests, names, overlap, oneDesign }: TwoSamples): void {
  const [{ interval, influence }] = requests;
  const types = requests.map(({ design }) => quote(design.definition.name));
  refuseMismatch("the type", types, names, "Describe both samples by one type of design.");
  if (influence) throw new InputError("--influence is for one file. Run svyineq estimate on each.");
  if (interval.uses) {
    throw new InputError(`--ci ${interval.name} is for one file. Leave it out to compare two.`);
  }
  if (oneDesign && !overlap && usesSecondTable(requests[0])) {
    throw new InputError(
      `The design reads a second table, which cannot belong to two independent samples. Give the design of ${names[1]} with --new-design.`,
    );
  }
}

function independent(analyses: Pair<Analysed[]>, how: TwoSamples, borrowed: Borrowed | undefined): Analysis {
  const pooled = [pool(how.requests[0], analyses[0]), pool(how.requests[1], analyses[1])] as const;
  const analysis = combine(pooled, { ...how, borrowed });
  const [first, second] = analyses.map(([own]) => own.analysis.design.clusters);
  const shared = first && second ? commonPsus([first, second])[0].length : 0;
  const psus = second?.stratumOf.length ?? 0;
  if (shared <= SUSPECT * psus) return analysis;
  const warning =
    `The samples are taken as independent, but ${shared} of the ${count(psus, "PSU")} of ${how.names[1]} have the ` +
    `stratum and label of one in ${how.names[0]}. If they are the same PSUs, the standard errors are wrong: add --overlap (in a job, "overlap: true").`;
  return { ...analysis, warnings: [warning, ...analysis.warnings] };
}

const MIXED =
  "A borrowed line's effect is linearized while the rest is replicated, so the waves' errors do not fully cancel and " +
  "the standard errors can be several times too large. Use --stack with --between _file=1,2 instead.";

/** Each implicate is compared with the one in the same place in the other wave, and the comparisons are pooled. */
function overlapping(
  [first, second]: Pair<Analysed[]>,
  how: TwoSamples,
  borrowed: (implicate: number) => Borrowed | undefined,
): [Analysis, string] {
  const rules = how.requests.map(({ design }) => design.implicates?.sampling_variance);
  refuseMismatch('"sampling_variance"', rules, how.names, "--overlap needs the same.");
  const joined = first.map(({ label, survey, analysis }, k) => {
    const waves = [analysis, second[k].analysis] as const;
    const { cross, description, warnings } = overlapOf([survey, second[k].survey], how.names);
    const combined = combine(waves, { ...how, cross, borrowed: borrowed(k) });
    const mixed = borrowed(k) && !("linearize" in survey.scheme) ? [MIXED] : [];
    return { label, description, analysis: { ...combined, warnings: [...warnings, ...mixed, ...combined.warnings] } };
  });
  const pooled = pool(how.requests[0], joined);
  const reused = `Both waves take their replicates from one table. If ${how.names[1]} has its own, use --new-design.`;
  const warnings = how.oneDesign && usesSecondTable(how.requests[0]) ? [reused, ...pooled.warnings] : pooled.warnings;
  return [{ ...pooled, warnings }, joined[0].description];
}

/** The comparisons, and a few words on how the samples are related. */
export function* compareSamples(given: TwoSamples): Steps<[Analysis, string]> {
  const anchors = new Anchors(given.requests);
  const how = { ...given, requests: anchors.requests, shown: anchors.shown };
  const { requests, names, overlap, oneDesign } = how;
  const samples = requests.map(surveysOf);
  const [first, second] = samples.map((implicates) => implicates.map(({ survey }) => survey));
  if (oneDesign || overlap) {
    const remedy = overlap ? "--overlap needs the same." : `If that is right, describe ${names[1]} with --new-design.`;
    const implicates = samples.map(({ length }) => length);
    const replicates = samples.map(([{ survey }]) => survey.design.replicates?.names.length ?? 0);
    refuseMismatch("the number of implicates", implicates, names, remedy);
    refuseMismatch("the number of replicates", replicates, names, remedy);
  }
  const borrowed = anchors.connect([first, second], names, overlap);
  const analyses = [
    yield* analyseImplicates(requests[0], samples[0]),
    yield* analyseImplicates(requests[1], samples[1]),
  ] as const;
  if (overlap) return overlapping(analyses, how, borrowed);
  return [independent(analyses, how, borrowed()), "independent samples"];
}
