// Tests of several results at once.
import type { JointTest } from "../../contracts/result.ts";
import { count } from "../../contracts/wording.ts";
import type { Domain } from "../../data/domains.ts";
import { largestT, placesByDomain, varies } from "../../inference/tests/bands.ts";
import { wald } from "../../inference/tests/wald.ts";
import type { Analysis, Estimate } from "../../variance/estimate.ts";
import type { Pair } from "./combine.ts";

export const LORENZ_GRID = Array.from({ length: 19 }, (_, k) => `lorenz(p=${(k + 1) / 20})`);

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
  const outcome = `${test.p < 1 - level ? "" : "not "}rejected at the ${Number((100 - 100 * level).toPrecision(6))}% level`;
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
  above: boolean,
  below: boolean,
  [first, second]: Pair<string>,
): { verdict: string; summary: string } {
  const where = (side: string, other: string): string =>
    `The Lorenz curve of ${second} is significantly ${side} that of ${first} somewhere, and nowhere ${other} it`;
  if (above && below) return { verdict: "cross", summary: `The Lorenz curves of ${first} and ${second} cross.` };
  if (above)
    return { verdict: "dominates", summary: `${where("above", "below")}: ${second} dominates (is more equal).` };
  if (below)
    return { verdict: "dominated", summary: `${where("below", "above")}: ${second} is dominated (is less equal).` };
  return {
    verdict: "no evidence",
    summary: `There is no evidence that the Lorenz curves of ${first} and ${second} differ.`,
  };
}

/** For each domain, where the simultaneous band over `LORENZ_GRID` leaves out equality. */
export function dominanceTests(analysis: Analysis, { names, equal, level }: Sides): JointTest[] {
  return placesByDomain(analysis).map((all, place) => {
    const domain = analysis.domains[place];
    const places = all.filter((i) => LORENZ_GRID.includes(analysis.estimates[i].estimand.label));
    const estimates = places.map((i) => analysis.estimates[i]);
    const failed = estimates.find(({ reason }) => reason !== undefined);
    if (failed) return untested("dominance", domain, `No verdict: for ${failed.estimand.label}, ${failed.reason}.`);
    const largest = largestT(analysis, places);
    if (!largest) return untested("dominance", domain, "No verdict: the ordinates show no sampling error.");
    const t = estimates.filter(varies).map(({ value, variance }) => (value - equal) / Math.sqrt(variance));
    const critical = largest.critical(level);
    const statistic = Math.max(...t.map(Math.abs));
    const verdict = verdictOf(Math.max(...t) > critical, Math.min(...t) < -critical, names);
    return { name: "dominance", domain, ...verdict, statistic, df: [largest.df], p: largest.tail(statistic) };
  });
}
