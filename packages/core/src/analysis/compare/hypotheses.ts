// Tests of several results at once.
import type { JointTest } from "../../contracts/result.ts";
import { brief, count } from "../../contracts/wording.ts";
import type { Domain } from "../../data/domains.ts";
import { largestT, placesByDomain, varies } from "../../inference/tests/bands.ts";
import { wald } from "../../inference/tests/wald.ts";
import type { Analysis, Estimate } from "../../variance/estimate.ts";
import type { Pair } from "./combine.ts";

/** Results that are the points of a curve, on which one side may dominate the other. */
export interface Curve {
  readonly test: JointTest["name"];
  /** The spec that adds them, or one for each; and their labels. */
  readonly specs: readonly string[];
  readonly labels: readonly string[];
  readonly noun: string;
  /** Where the curve of a side that dominates lies, and what that says of it and of the other. */
  readonly better: "above" | "below";
  readonly meanings: Pair<string>;
}

const GRID = Array.from({ length: 19 }, (_, k) => `lorenz(p=${(k + 1) / 20})`);

export const LORENZ_CURVE: Curve = {
  test: "dominance",
  specs: GRID,
  labels: GRID,
  noun: "Lorenz curve",
  better: "above",
  meanings: ["is more equal", "is less equal"],
};

/** Davidson and Duclos (2000) for FGT indices over a range of lines; Jenkins and Lambert (1997) for TIP curves. */
export const povertyCurve = (spec: string, labels: readonly string[]): Curve => ({
  test: "poverty-dominance",
  specs: [spec],
  labels,
  noun: "poverty curve",
  better: "below",
  meanings: ["has less poverty", "has more poverty"],
});

export interface Hypothesis {
  readonly domain: Domain;
  /** "gini is the same in F and M". */
  readonly claim: string;
  /** What is 0 if it holds. */
  readonly contrasts: readonly Pick<Estimate, "value" | "variance" | "sides">[];
  covariance(contrasts: readonly number[]): number[][];
  readonly df: number;
}

const untested = (name: JointTest["name"], domain: Domain, summary: string): JointTest => ({
  name,
  domain,
  summary,
  statistic: null,
  df: [],
  p: null,
});

export function waldTest(hypothesis: Hypothesis, level: number): JointTest {
  const { domain, claim, contrasts, df } = hypothesis;
  const none = (reason: string): JointTest => untested("wald", domain, `No test that ${claim}: ${reason}.`);
  if (contrasts.some(({ variance }) => Number.isNaN(variance))) return none("a result has no standard error");
  const used = [...contrasts.keys()].filter((i) => varies(contrasts[i]));
  if (used.length === 0) return none("nothing has sampling error");
  const values = used.map((i) => contrasts[i].value);
  const { rank, test } = wald(values, hypothesis.covariance(used), df);
  if (!test) return none(`the design has too few degrees of freedom for ${count(used.length, "comparison")}`);
  const idle = contrasts.length - rank;
  const note = ` Left out, as constant or implied by the others: ${count(idle, "comparison")}.`;
  const outcome = `${test.p < 1 - level ? "" : "not "}rejected at the ${brief(100 - 100 * level)}% level`;
  return { name: "wald", domain, summary: `That ${claim} is ${outcome}.${idle > 0 ? note : ""}`, ...test };
}

export interface Sides {
  readonly names: Pair<string>;
  /** A comparison's value if its sides are equal. */
  readonly equal: number;
  readonly level: number;
}

/** For each domain, whether all the comparisons that `include` accepts are null. */
export function jointTests(
  analysis: Analysis,
  { names, equal, level }: Sides,
  include: (estimate: Estimate) => boolean,
): JointTest[] {
  return placesByDomain(analysis).map((all, domain) => {
    const places = all.filter((i) => include(analysis.estimates[i]));
    const estimates = places.map((i) => analysis.estimates[i]);
    const hypothesis: Hypothesis = {
      domain: analysis.domains[domain],
      claim: `${estimates.length > 1 ? `each of the ${estimates.length} measures is` : `${estimates[0].estimand.label} is`} the same in ${names.join(" and ")}`,
      contrasts: estimates.map((estimate) => ({ ...estimate, value: estimate.value - equal })),
      covariance: (used) => analysis.covariance(used.map((k) => places[k])),
      df: Math.min(...estimates.filter(varies).map(({ df }) => df)),
    };
    return waldTest(hypothesis, level);
  });
}

function verdictOf(
  { noun, better, meanings }: Curve,
  above: boolean,
  below: boolean,
  [first, second]: Pair<string>,
): { verdict: string; summary: string } {
  const both = `${noun}s of ${first} and ${second}`;
  if (above && below) return { verdict: "cross", summary: `The ${both} cross.` };
  if (!above && !below) return { verdict: "no evidence", summary: `There is no evidence that the ${both} differ.` };
  const [side, other] = above ? ["above", "below"] : ["below", "above"];
  const where = `The ${noun} of ${second} is significantly ${side} that of ${first} somewhere, and nowhere ${other} it`;
  return side === better
    ? { verdict: "dominates", summary: `${where}: ${second} dominates (${meanings[0]}).` }
    : { verdict: "dominated", summary: `${where}: ${second} is dominated (${meanings[1]}).` };
}

/** For each domain, where the simultaneous band over a curve leaves out equality. */
export function dominanceTests(analysis: Analysis, curve: Curve, { names, equal, level }: Sides): JointTest[] {
  return placesByDomain(analysis).map((all, place) => {
    const domain = analysis.domains[place];
    const places = all.filter((i) => curve.labels.includes(analysis.estimates[i].estimand.label));
    const estimates = places.map((i) => analysis.estimates[i]);
    const failed = estimates.find(({ reason }) => reason !== undefined);
    if (failed) return untested(curve.test, domain, `No verdict: for ${failed.estimand.label}, ${failed.reason}.`);
    const largest = largestT(analysis, places);
    if (!largest) return untested(curve.test, domain, "No verdict: the ordinates show no sampling error.");
    const t = estimates.filter(varies).map(({ value, variance }) => (value - equal) / Math.sqrt(variance));
    const critical = largest.critical(level);
    const statistic = Math.max(...t.map(Math.abs));
    const verdict = verdictOf(curve, Math.max(...t) > critical, Math.min(...t) < -critical, names);
    return { name: curve.test, domain, ...verdict, statistic, df: [largest.df], p: largest.tail(statistic) };
  });
}
