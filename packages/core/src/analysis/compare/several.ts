// Several domains of one sample, tested for equality.

import { InputError } from "../../contracts/errors.ts";
import type { JointTest, Result } from "../../contracts/result.ts";
import { count, listSome, quote } from "../../contracts/wording.ts";
import type { Domain } from "../../data/domains.ts";
import { MAX_JOINT, placesByDomain } from "../../inference/tests/bands.ts";
import type { Analysis } from "../../variance/estimate.ts";
import type { Request } from "../request.ts";
import { toResult } from "../result.ts";
import { type Hypothesis, waldTest } from "./hypotheses.ts";
import { flagSmallSide } from "./small-sides.ts";

export interface Several {
  /** The last of the request's `by` columns. */
  readonly column: string;
  /** None stands for all. */
  readonly values: readonly string[];
  readonly joint: boolean;
}

/** Only these domains, and the whole population. */
function restrict(analysis: Analysis, keep: (domain: Domain) => boolean): Analysis {
  const kept = placesByDomain(analysis).filter((_, d) => d === 0 || keep(analysis.domains[d]));
  const places = kept.flat();
  return {
    ...analysis,
    domains: kept.map(([first]) => analysis.domains[analysis.estimates[first].domain]),
    estimates: kept.flatMap((own, domain) => own.map((i) => ({ ...analysis.estimates[i], domain }))),
    covariance: (indices) => analysis.covariance(indices.map((i) => places[i])),
  };
}

/** That each estimand has one value in all the groups. `groups` holds the places of their estimates, by estimand. */
function equality(
  analysis: Analysis,
  groups: readonly number[][],
  estimands: readonly number[],
): Omit<Hypothesis, "domain" | "claim"> {
  const { estimates } = analysis;
  const places = estimands.flatMap((estimand) => groups.map((group) => group[estimand]));
  const matrix = analysis.covariance(places);
  // Each group is set against the first, as places in `matrix`.
  const pairs = [...places.keys()].flatMap((k) => (k % groups.length > 0 ? [[k - (k % groups.length), k]] : []));
  const product = ([a, b]: number[], [c, d]: number[]): number =>
    matrix[b][d] - matrix[b][c] - matrix[a][d] + matrix[a][c];
  // Groups in separate strata add their degrees of freedom; groups that cut across PSUs have the whole sample's.
  const added = (estimand: number): number => groups.reduce((sum, group) => sum + estimates[group[estimand]].df, 0);
  const df = estimands.map((estimand) => Math.min(estimates[estimand].df, added(estimand)));
  return {
    contrasts: pairs.map((pair) => {
      const [a, b] = pair.map((k) => estimates[places[k]].value);
      return { value: b - a, variance: Math.max(product(pair, pair), 0), sides: [a, b] };
    }),
    covariance: (used) => used.map((i) => used.map((j) => product(pairs[i], pairs[j]))),
    df: Math.min(...df),
  };
}

function testsOf({ estimands, options }: Request, analysis: Analysis, { column, joint }: Several): JointTest[] {
  const families = new Map<string, { domain: Domain; groups: number[][] }>();
  for (const [place, group] of placesByDomain(analysis).entries()) {
    if (place === 0) continue;
    const { [column]: _value, ...domain } = analysis.domains[place];
    const key = JSON.stringify(domain);
    const family = families.get(key) ?? { domain, groups: [] };
    family.groups.push(group);
    families.set(key, family);
  }
  const sets = estimands.map(({ label }, estimand) => ({ subject: `${label} is`, members: [estimand] }));
  if (joint && estimands.length > 1)
    sets.push({ subject: `each of the ${estimands.length} measures is`, members: [...estimands.keys()] });
  return [...families.values()].flatMap(({ domain, groups }) =>
    sets.map(({ subject, members }) => {
      if (groups.length * members.length > MAX_JOINT) {
        throw new InputError(
          `A test is limited to ${count(MAX_JOINT, "result")}, and --between ${column} needs ` +
            `${groups.length * members.length}. Compare fewer values or measures.`,
        );
      }
      const claim = `${subject} the same for ${count(groups.length, "value")} of ${column}`;
      return waldTest({ domain, claim, ...equality(analysis, groups, members) }, options.level);
    }),
  );
}

/** The estimates for each value, with a Wald test for each measure. */
export function severalResult(request: Request, all: Analysis, several: Several): Result {
  const { column, values } = several;
  const analysis = restrict(all, (domain) =>
    values.length === 0 ? Object.hasOwn(domain, column) : values.includes(domain[column]),
  );
  const found = [...new Set(analysis.domains.slice(1).map((domain) => domain[column]))];
  if (found.length < 2) {
    throw new InputError(
      `--between needs two or more values of ${quote(column)}, and the rows analysed have ${found.length}.`,
    );
  }
  const { estimates } = analysis;
  for (const [i, estimate] of estimates.entries())
    flagSmallSide(estimate, estimate.df, estimates[i % request.estimands.length].df);
  const result = toResult(request, analysis);
  const comparison = `${column}: equality of ${listSome(found, 12)}`;
  return { ...result, settings: { ...result.settings, comparison }, tests: testsOf(request, analysis, several) };
}
