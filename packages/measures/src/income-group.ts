import { type Sample, type Stat, UndefinedError } from "@svyineq/core";
import { cutoff } from "./cutoff.ts";

export interface GroupLimits {
  readonly of: "median" | "mean" | "quantile" | "value";
  readonly from: number | undefined;
  readonly to: number | undefined;
  readonly reference: "domain" | "population";
}

/** The people between two cut-offs: their proportion, and their income per head of the whole domain. */
export interface IncomeGroup {
  readonly people: Stat;
  readonly income: Stat;
  /** Its cut-offs in money, unless they split rows. */
  readonly amounts?: readonly [from: number, to: number];
}

/** Those at or below one limit. The domain's own quantile groups split a row on the boundary. */
function below(sample: Sample, { of, reference }: GroupLimits, limit: number, name: string): IncomeGroup {
  if (of === "quantile" && (limit === 0 || limit === 1 || reference === "domain" || sample.population === sample)) {
    if (limit > 0 && limit < 1) sample.report(name, sample.quantile(limit));
    return { people: sample.constant(limit), income: sample.generalizedLorenz(limit) };
  }
  const amount = of === "quantile" ? sample.population.quantile(limit) : cutoff(sample, { of, reference }, limit);
  sample.report(name, amount);
  return { people: sample.cdf(amount), income: sample.partialMean(amount), amounts: [-Infinity, amount.value] };
}

/** from < y ≤ to. `names` are those under which the cut-offs are shown. */
export function incomeGroup(sample: Sample, limits: GroupLimits, names = ["from", "to"]): IncomeGroup {
  const { from, to } = limits;
  const low = from === undefined ? undefined : below(sample, limits, from, names[0]);
  const high =
    to === undefined ? { people: sample.constant(1), income: sample.mean() } : below(sample, limits, to, names[1]);
  if (!low) return high;
  const amounts = low.amounts && ([low.amounts[1], high.amounts?.[1] ?? Infinity] as const);
  return { people: high.people.sub(low.people), income: high.income.sub(low.income), amounts };
}

export function meanOf(sample: Sample, { people, income, amounts }: IncomeGroup, name = "the group"): Stat {
  if (people.value === 0) throw new UndefinedError(`no one in the sample is in ${name}, so it has no mean`);
  if (amounts) sample.restsOn(...amounts);
  return income.div(people);
}
