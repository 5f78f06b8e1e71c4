// The formulas of Beach (2021), as his tables use them. They let the cut-offs vary and hold the distribution fixed.
import { UndefinedError } from "../../contracts/errors.ts";
import { total } from "../../data/algebra.ts";
import { type Estimand, evaluateFormula, type MeasureCall } from "../../registry/formula.ts";
import { influenceOf } from "../../sample/linear/influence.ts";
import { Node } from "../../sample/linear/node.ts";
import type { Analysis, Estimate } from "../../variance/estimate.ts";
import type { Request } from "../request.ts";
import { average, type Group, type Table } from "./table.ts";

const WARNING =
  "Beach's formulas can be several times off, either way: use them only to reproduce his tables. " +
  "Without --method beach, the standard errors agree with those from microdata.";

const OF_GROUPS = ["group_mean", "income_share", "relative_mean"];
const COVERED = "Beach's formulas cover group_mean, income_share and relative_mean, with of=quantile at the table's p";
const SAME = { apply: (a: number): number => a, slope: (): number => 1 };

/** One of the table's statistics, for a run of its groups. */
interface Statistic {
  readonly name: string;
  readonly group: Group;
  readonly node: Node;
}

function groupOf({ definition, params }: MeasureCall, { groups }: Table): Group {
  const { of, from = 0, to = 1 } = params as { of?: string; from?: number; to?: number };
  const first = groups.findIndex((group) => Math.abs(group.from - from) < 1e-9);
  const last = groups.findIndex((group) => Math.abs(group.to - to) < 1e-9);
  if (!OF_GROUPS.includes(definition.name) || of !== "quantile" || first < 0 || last < 0)
    throw new UndefinedError(COVERED);
  const mean = average(groups.slice(first, last + 1), (group) => group.mean) / (to - from);
  return { from, to, size: to - from, low: groups[first].low, high: groups[last].high, mean };
}

/** A group's closed ends, each as its proportion and its cut-off. The lower cut-off counts negatively. */
function endsOf({ from, to, low, high }: Group): { p: number; sign: number; cutoff: number }[] {
  const ends = [
    { p: from, sign: -1, cutoff: low },
    { p: to, sign: 1, cutoff: high },
  ];
  return ends.filter(({ cutoff }) => Number.isFinite(cutoff));
}

/** n × the covariance of two group means: GΛG′ of (4a), as in (10) and (c2). */
function meansCovariance(a: Group, b: Group): number {
  let sum = 0;
  for (const i of endsOf(a)) {
    for (const j of endsOf(b))
      sum += i.sign * j.sign * Math.min(i.p, j.p) * (1 - Math.max(i.p, j.p)) * i.cutoff * j.cutoff;
  }
  return sum / (a.size * b.size);
}

/**
 * n × the variance of a share. For the bottom and the top, Appendix B drops the last term of (32) and (33). Between
 * them, his tables follow (34) with its last two terms divided by 100; in full, they give the middle 60% a negative variance.
 */
function shareVariance(group: Group, { mean, sd }: Table): number {
  const share = (group.size * group.mean) / mean;
  const ends = endsOf(group);
  const joint = ends.reduce((sum, { p, sign, cutoff }) => sum + sign * (cutoff / mean) * (cutoff / mean - (1 - p)), 0);
  const own = (meansCovariance(group, group) * group.size ** 2 + (share * sd) ** 2) / mean ** 2;
  return ends.length === 2 ? own - (2 * share * joint) / 100 : own;
}

/** n × the variance, by the delta method of (12) and (14). */
function varianceOf(root: Node, statistics: readonly Statistic[], table: Table): number {
  const { shared } = influenceOf(root, (node) => node.operation === SAME);
  const terms = statistics.map((own) => ({ ...own, slope: shared.find(({ node }) => node === own.node)?.scale ?? 0 }));
  if (terms.every(({ name }) => name === "group_mean")) {
    const products = terms.flatMap((a) => terms.map((b) => a.slope * b.slope * meansCovariance(a.group, b.group)));
    return Math.max(0, total(products));
  }
  if (terms.length > 1) throw new UndefinedError("Beach gives covariances only between group means");
  const [{ name, group, slope }] = terms;
  const variance = shareVariance(group, table) * (name === "relative_mean" ? slope / group.size : slope) ** 2;
  if (variance < 0) throw new UndefinedError("Beach's formula gives it a negative variance");
  return variance;
}

function estimateOf(estimand: Estimand, table: Table, deff: number): Estimate {
  const { n } = table;
  const unknown = { value: NaN, variance: NaN, srsVariance: NaN };
  const estimate: Estimate = { estimand, domain: 0, n, df: n - 1, ...unknown, details: {}, warnings: [] };
  const statistics: Statistic[] = [];
  try {
    const root = evaluateFormula(estimand.formula, (term) => {
      const call = term as MeasureCall;
      const [{ name }, group] = [call.definition, groupOf(call, table)];
      const divisor = name === "group_mean" ? 1 : table.mean;
      if (!(divisor > 0)) throw new UndefinedError("it needs a positive mean");
      const node = new Node(((name === "income_share" ? group.size : 1) * group.mean) / divisor, [], SAME);
      statistics.push({ name, group, node });
      return node;
    });
    if (!Number.isFinite(root.value)) throw new UndefinedError(`it has no finite value here (${root.value})`);
    estimate.value = root.value;
    estimate.srsVariance = varianceOf(root, statistics, table) / n;
    estimate.variance = deff * estimate.srsVariance;
  } catch (error) {
    if (!(error instanceof UndefinedError)) throw error;
    estimate.reason = error.message;
  }
  return estimate;
}

export function beachEstimates({ estimands, design, data }: Request, table: Table, deff: number): Analysis {
  const estimates = estimands.map((estimand) => estimateOf(estimand, table, deff));
  return {
    estimates,
    domains: [{}],
    design: design.definition.build(data, design.keys),
    method: "linearized",
    warnings: [WARNING],
    covariance: (indices) => indices.map((i) => indices.map((j) => (i === j ? estimates[i].variance : NaN))),
  };
}
