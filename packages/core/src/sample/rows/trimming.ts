// Trimming, and top- and bottom-coding. A percentile is found once, on the whole population, and then held fixed.

import { InputError } from "../../contracts/errors.ts";
import { count, listSome, quote } from "../../contracts/wording.ts";
import { gather } from "../../data/vectors.ts";
import { Cumulative } from "./cumulative.ts";
import { Ranking } from "./ranking.ts";

const FLAGS = {
  trimBelow: "--trim-below",
  trimAbove: "--trim-above",
  bottomCode: "--bottom-code",
  topCode: "--top-code",
};
type Kind = keyof typeof FLAGS;

export type Limits = Partial<Record<Kind, { readonly amount: number } | { readonly p: number; readonly text: string }>>;

export function parseLimits(options: Readonly<Record<Kind, string | undefined>>): Limits {
  const limits: Limits = {};
  for (const kind of Object.keys(FLAGS) as Kind[]) {
    const text = options[kind]?.trim();
    if (text === undefined) continue;
    const p = /^p\d+(\.\d+)?$/i.test(text) ? Number(`${text.slice(1)}e-2`) : NaN;
    if (p > 0 && p < 1) limits[kind] = { p, text };
    else if (/^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text)))
      limits[kind] = { amount: Number(text) };
    else throw new InputError(`${FLAGS[kind]} is ${quote(text)}. Give an amount, or a percentile such as p1 or p99.5.`);
  }
  return limits;
}

/** Limits apply to every variable of a run. Returns the warnings that this calls for. */
export function checkLimits(limits: Limits, variables: readonly string[]): string[] {
  if (variables.length < 2) return [];
  for (const [kind, limit] of Object.entries(limits)) {
    if (!("amount" in limit)) continue;
    throw new InputError(
      `${FLAGS[kind as Kind]} ${limit.amount} would apply to each of ${listSome(variables.map(quote))}. Give a percentile, ` +
        "or limit one variable with max() and min(), or the rows with --where.",
    );
  }
  if (!limits.trimBelow && !limits.trimAbove) return [];
  return [
    "Each variable is trimmed by its own values, so their estimates rest on different rows. To leave out the same " +
      "rows for all, use --where in place of trimming.",
  ];
}

export function trim(
  ranking: Ranking,
  limits: Limits,
  weights: Float64Array,
  warn: (message: string) => void,
): Ranking {
  if (Object.keys(limits).length === 0 || ranking.n === 0) return ranking;
  const sums = new Cumulative(ranking, gather(weights, ranking.rows));
  const point = (kind: Kind, absent: number): number => {
    const limit = limits[kind];
    return limit === undefined ? absent : "amount" in limit ? limit.amount : sums.quantile(limit.p);
  };
  const tell = (kind: Kind, rows: number, what: string): void => {
    const limit = limits[kind];
    if (!limit) return;
    const origin = "p" in limit ? ` That is ${limit.text}, taken as fixed: its own sampling error is not counted.` : "";
    warn(`${FLAGS[kind]}: ${ranking.variable} in ${count(rows, "row")} ${what} ${point(kind, NaN)}.${origin}`);
  };
  const [low, high] = [point("trimBelow", -Infinity), point("trimAbove", Infinity)];
  const [floor, ceiling] = [point("bottomCode", -Infinity), point("topCode", Infinity)];
  if (low > high) throw new InputError(`--trim-below (${low}) is above --trim-above (${high}). Swap them.`);
  if (floor > ceiling) throw new InputError(`--bottom-code (${floor}) is above --top-code (${ceiling}). Swap them.`);
  const [start, end] = [ranking.countUpTo(low, true), ranking.countUpTo(high)];
  const kept = new Ranking(ranking.variable, ranking.rows.subarray(start, end), ranking.y.subarray(start, end));
  const [raised, lowered] = [kept.countUpTo(floor, true), kept.countUpTo(ceiling)];
  kept.y.fill(floor, 0, raised).fill(ceiling, lowered);
  tell("trimBelow", start, "is left out for being below");
  tell("trimAbove", ranking.n - end, "is left out for being above");
  tell("bottomCode", raised, "is raised to");
  tell("topCode", kept.n - lowered, "is lowered to");
  return kept;
}
