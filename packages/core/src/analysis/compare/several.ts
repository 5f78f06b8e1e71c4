// Several domains of one sample, tested for equality.

import { InputError } from "../../contracts/errors.ts";
import type { JointTest, Result } from "../../contracts/result.ts";
import { count, listSome, quote } from "../../contracts/wording.ts";
import { cellsByDomain, MAX_JOINT } from "../../inference/bands.ts";
import type { Estimates } from "../cell.ts";
import type { Plan } from "../plan.ts";
import { toResult } from "../result.ts";
import { type Domain, rowsLabelled } from "../scope.ts";
import { type Hypothesis, waldTest } from "./hypotheses.ts";
import { noteSmallSide } from "./small-sides.ts";

export interface Several {
  /** The last of the plan's `by` columns. */
  readonly column: string;
  /** None stands for all. */
  readonly values: readonly string[];
  readonly joint: boolean;
}

/** Only these domains, and the whole population. */
function restrict(estimates: Estimates, keep: (domain: Domain) => boolean): Estimates {
  const kept = cellsByDomain(estimates).filter((_, d) => d === 0 || keep(estimates.domains[d]));
  const places = kept.flat();
  return {
    ...estimates,
    domains: kept.map(([first]) => estimates.domains[estimates.cells[first].domain]),
    cells: kept.flatMap((own, domain) => own.map((i) => ({ ...estimates.cells[i], domain }))),
    covariance: (indices) => estimates.covariance(indices.map((i) => places[i])),
  };
}

/** That each target has one value in all the groups. `groups` holds the places of their cells, by target. */
function equality(
  estimates: Estimates,
  groups: readonly number[][],
  targets: readonly number[],
): Omit<Hypothesis, "domain" | "claim"> {
  const { cells } = estimates;
  const places = targets.flatMap((target) => groups.map((group) => group[target]));
  const matrix = estimates.covariance(places);
  // Each group is set against the first, as places in `matrix`.
  const pairs = [...places.keys()].flatMap((k) => (k % groups.length > 0 ? [[k - (k % groups.length), k]] : []));
  const product = ([a, b]: number[], [c, d]: number[]): number =>
    matrix[b][d] - matrix[b][c] - matrix[a][d] + matrix[a][c];
  // Groups in separate strata add their degrees of freedom; groups that cut across PSUs have the whole sample's.
  const df = targets.map((target) =>
    Math.min(
      cells[target].df,
      groups.reduce((sum, group) => sum + cells[group[target]].df, 0),
    ),
  );
  return {
    contrasts: pairs.map((pair) => {
      const [a, b] = pair.map((k) => cells[places[k]].estimate);
      return { estimate: b - a, variance: Math.max(product(pair, pair), 0), sides: [a, b] };
    }),
    covariance: (used) => used.map((i) => used.map((j) => product(pairs[i], pairs[j]))),
    df: Math.min(...df),
  };
}

function testsOf({ targets, options }: Plan, estimates: Estimates, { column, joint }: Several): JointTest[] {
  const families = new Map<string, { domain: Domain; groups: number[][] }>();
  for (const [place, group] of cellsByDomain(estimates).entries()) {
    if (place === 0) continue;
    const { [column]: _value, ...domain } = estimates.domains[place];
    const key = JSON.stringify(domain);
    const family = families.get(key) ?? { domain, groups: [] };
    family.groups.push(group);
    families.set(key, family);
  }
  const sets = targets.map(({ label }, target) => ({ subject: `${label} is`, members: [target] }));
  if (joint && targets.length > 1)
    sets.push({ subject: `each of the ${targets.length} measures is`, members: [...targets.keys()] });
  return [...families.values()].flatMap(({ domain, groups }) =>
    sets.map(({ subject, members }) => {
      if (groups.length * members.length > MAX_JOINT) {
        throw new InputError(
          `A test is limited to ${count(MAX_JOINT, "result")}, and --between ${column} needs ` +
            `${groups.length * members.length}. Compare fewer values or measures.`,
        );
      }
      const claim = `${subject} the same for ${count(groups.length, "value")} of ${column}`;
      return waldTest({ domain, claim, ...equality(estimates, groups, members) }, options.level);
    }),
  );
}

/** The estimates for each value, with a Wald test for each measure. */
export function severalResult(plan: Plan, all: Estimates, several: Several): Result {
  const { column, values } = several;
  for (const value of values) rowsLabelled(plan.data.labels(column), column, value);
  const estimates = restrict(all, (domain) => values.length === 0 || values.includes(domain[column]));
  const found = [...new Set(estimates.domains.slice(1).map((domain) => domain[column]))];
  if (found.length < 2) {
    throw new InputError(
      `--between needs two or more values of ${quote(column)}, and the rows analysed have ${found.length}.`,
    );
  }
  const { cells } = estimates;
  for (const [i, cell] of cells.entries()) noteSmallSide(cell, cell.df, cells[i % plan.targets.length].df);
  const result = toResult(plan, estimates);
  const comparison = `${column}: equality of ${listSome(found, 12)}`;
  return { ...result, settings: { ...result.settings, comparison }, tests: testsOf(plan, estimates, several) };
}
