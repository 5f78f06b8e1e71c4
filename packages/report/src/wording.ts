import type { Result, ResultRow } from "@svyineq/core";
import { count, ESTIMATE_KEYS } from "@svyineq/core/internal";
import { fixed, percent } from "./digits.ts";
import type { Published } from "./published.ts";
import type { Thresholds } from "./rules.ts";

export const INTERVALS: Readonly<Record<string, string>> = {
  t: "Student's t",
  woodruff: "Woodruff",
  percentile: "bootstrap percentile",
  "bootstrap-t": "bootstrap t",
};

const FLAGS = new Map([
  ["heaped", "Values are heaped near a quantile or a cut-off, so the estimate moves in jumps."],
  ["top-coded", "The largest values look top-coded."],
  ["few-rows", "Few rows bear on this result, so its interval may be too short."],
  ["assumed-shape", "Rests on the shapes assumed within the table's groups."],
  ["sides-withheld", "The two sides are withheld: their CVs are not known."],
  ["small-side", "One side has few degrees of freedom, so the comparison looks surer than it is."],
  ["jackknife-unreliable", "The jackknife is unreliable for a measure that rests on a quantile."],
  ["t-interval", "Too few replicates gave an estimate, so the interval is Student's t."],
  ["unchecked", "It has no u*, so it was not checked for heaps or heavy tails."],
  ["no-df", "No degrees of freedom are left for an interval."],
  ["replicates-left-out", "Some replicates gave no estimate and were left out."],
]);
const RULE_FLAGS = new Map<string, keyof Thresholds>([
  ["n-below", "n_below"],
  ["cv-above", "cv_above"],
  ["df-below", "df_below"],
]);

/** Whether the figures come from a published table, which has no rows, quantile rule or density estimator. */
export const isFromTable = ({ design }: Result): boolean => design.type === "published_table";

export function sentence(text: string): string {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

export function describeThreshold(key: keyof Thresholds, thresholds: Thresholds = {}): string {
  const limit = thresholds[key] ?? 0;
  if (key === "cv_above") return `CV above ${percent(limit)} or unknown`;
  return `fewer than ${key === "n_below" ? count(limit, "row") : count(limit, "degree of freedom", "degrees of freedom")}`;
}

export function describeFlag(flag: string, { rules }: Published): string {
  const key = RULE_FLAGS.get(flag);
  if (key) return `Use with caution: ${describeThreshold(key, rules?.flag)}.`;
  return FLAGS.get(flag) ?? `Flagged "${flag}": see the warnings.`;
}

/** "region = North, sex = F", or "" for the whole population. */
export function describeDomain(domain: ResultRow["domain"]): string {
  return Object.entries(domain)
    .map(([column, value]) => `${column} = ${value}`)
    .join(", ");
}

/** The columns that name domains, in their order. */
export function domainColumns({ results, tests = [] }: Result): string[] {
  const columns = new Set<string>();
  for (const { domain } of [...results, ...tests]) for (const column of Object.keys(domain)) columns.add(column);
  return [...columns];
}

const NAMED = new Set("y by level variance density quantileRule where size comparison ci presets bands".split(" "));

/** The settings that have no wording of their own, as "seed 7". */
export function otherSettings({ settings }: Result): string[] {
  return Object.entries(settings).flatMap(([key, value]) => {
    if (NAMED.has(key) || value === undefined || value === null || value === false) return [];
    const name = key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    const text = typeof value === "string" ? value : JSON.stringify(value).replaceAll('"', "");
    if (key === "replicates") return [`${text} replicates`];
    if (key === "jackknife") return [`${text} formula`];
    return text === "[]" ? [] : [value === true ? name : `${name} ${text}`];
  });
}

/** What a reader needs to know before the figures: the data and design, then the variable and settings. */
export function headingOf(result: Result): string[] {
  const { data, design, settings } = result;
  const parts = [
    `Variable: ${settings.y || "as each measure names"}`,
    settings.where && `where ${settings.where}`,
    settings.size && `weights multiplied by ${settings.size}`,
    `${settings.variance} variance`,
    // Under resampling the density still enters the design effect.
    (settings.variance === "linearized" || settings.density !== ESTIMATE_KEYS.density.default) &&
      !isFromTable(result) &&
      `${settings.density} density`,
    settings.quantileRule !== "lower" && `${settings.quantileRule} quantiles`,
    ...otherSettings(result),
  ];
  return [
    `Data: ${data.name}, ${isFromTable(result) ? `a sample of ${fixed(data.rows, 0)}` : count(data.rows, "row")}. Design: ${sentence(design.description)}`,
    sentence(parts.filter(Boolean).join("; ")),
    ...(settings.comparison ? [`Comparison: ${sentence(settings.comparison)}`] : []),
  ];
}
