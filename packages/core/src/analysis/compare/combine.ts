// The estimates of two samples, made into those of their differences or ratios.

import type { Domain } from "../../data/domains.ts";
import { once } from "../../data/once.ts";
import { rangeOf } from "../../registry/range.ts";
import type { Contrast } from "../../sample/rows/rankings.ts";
import { type Analysis, type Estimate, mergeWarnings } from "../../variance/estimate.ts";
import { shapeOfSum } from "../../variance/shape.ts";

export type Pair<T> = readonly [first: T, second: T];

/** The covariance of an estimate of the first sample with an estimate of the second. */
export type Cross = (first: Estimate) => (second: Estimate) => number;

/** The other sample's estimands that a result on one side depends on, in the same domain, with its derivative in each. */
export type Borrowed = (side: 0 | 1, domain: number, estimand: number) => { estimand: number; slope: number }[];

export interface Combination {
  readonly names: Pair<string>;
  readonly kind: Contrast["kind"];
  /** Absent for independent samples. */
  readonly cross?: Cross;
  /** How many of each sample's estimands are compared, if it also has some that it only lends. */
  readonly shown?: number;
  readonly borrowed?: Borrowed;
}

/** For each sample, the places of the estimates that a result depends on, its own first, and its derivative in each. */
type Link = readonly { readonly place: number; readonly slope: number }[][];

export const SIDES = [0, 1] as const;

/** A variance that cancels to within this share of its terms is 0. */
const CANCELLED = 1e-12;

export function describeContrast([first, second]: Pair<string>, kind: Contrast["kind"]): string {
  return `${second} ${kind === "ratio" ? "over" : "minus"} ${first}`;
}

export function distinctNames([first, second]: Pair<string>): Pair<string> {
  return first === second ? [`${first} (old)`, `${second} (new)`] : [first, second];
}

/** The domains of either sample, matched by their labels, with their place in each. */
export function matchDomains(samples: Pair<Pick<Analysis, "domains">>): { domain: Domain; places: number[] }[] {
  const matched = new Map<string, { domain: Domain; places: number[] }>();
  // By their places, as the files may spell a column in different cases.
  const columns = samples.map(({ domains }) => Object.keys(domains.at(-1) ?? {}));
  for (const side of SIDES) {
    const nameOf = (column: string): string => columns[0][columns[side].indexOf(column)] ?? column;
    for (const [place, own] of samples[side].domains.entries()) {
      const domain = Object.fromEntries(Object.entries(own).map(([column, label]) => [nameOf(column), label]));
      const key = JSON.stringify(domain);
      const entry = matched.get(key) ?? { domain, places: [-1, -1] };
      entry.places[side] = place;
      matched.set(key, entry);
    }
  }
  return [...matched.values()];
}

function reasonOf(estimates: readonly (Estimate | undefined)[], { names, kind }: Combination): string | undefined {
  for (const side of SIDES) {
    const estimate = estimates[side];
    if (!estimate) return `${names[side]} has no rows in this domain`;
    if (estimate.reason !== undefined) return `in ${names[side]}, ${estimate.reason}`;
  }
  return kind === "ratio" && estimates[0]?.value === 0 ? `it is 0 in ${names[0]}, so there is no ratio` : undefined;
}

/** Satterthwaite's degrees of freedom for a sum of independent variances; the fewer of the two if they are related. */
function degreesOf(parts: readonly number[], df: readonly number[], related: boolean): number {
  if (related || !parts.some((part) => part > 0)) return Math.min(...df);
  return (parts[0] + parts[1]) ** 2 / parts.reduce((sum, part, side) => sum + (part && part ** 2 / df[side]), 0);
}

/** Σ a·b·product(place of a, place of b). */
function bilinear(first: Link[0], second: Link[0], product: (a: number, b: number) => number): number {
  let sum = 0;
  for (const a of first) for (const b of second) sum += a.slope * b.slope * product(a.place, b.place);
  return sum;
}

/** The covariance of one sample's estimates at these places. */
function covarianceAmong(sample: Analysis, terms: Link[0]): (a: number, b: number) => number {
  const places = [...new Set(terms.map(({ place }) => place))];
  const matrix = places.length > 1 ? sample.covariance(places) : undefined;
  const at = new Map(places.map((place, k) => [place, k]));
  return (a, b) => matrix?.[at.get(a) as number][at.get(b) as number] ?? sample.estimates[a].variance;
}

/** The covariance of an estimate of the first sample with one of the second, by their places. */
function covarianceAcross(samples: Pair<Analysis>, cross: Cross | undefined): (a: number, b: number) => number {
  if (!cross) return () => 0;
  const against = once((a: number) => cross(samples[0].estimates[a]));
  return (a, b) => against(a)(samples[1].estimates[b]);
}

/** `domains` are the places of the result's domain in each sample, or −1. */
function combineEstimate(
  samples: Pair<Analysis>,
  domains: readonly number[],
  estimand: number,
  how: Combination,
): [Omit<Estimate, "domain">, Link] {
  const placeOf = (side: number, own: number): number =>
    domains[side] < 0 ? -1 : (domains[side] * samples[side].estimates.length) / samples[side].domains.length + own;
  const estimates: (Estimate | undefined)[] = SIDES.map((side) => samples[side].estimates[placeOf(side, estimand)]);
  const [first, second] = estimates;
  const each = (key: "value" | "variance" | "srsVariance" | "df"): number[] =>
    estimates.map((estimate) => estimate?.[key] ?? NaN);
  const [a, b] = each("value");
  const slopes = how.kind === "ratio" ? [-b / (a * a), 1 / a] : [-1, 1];
  const link: Link = SIDES.map((side) => [{ place: placeOf(side, estimand), slope: slopes[side] }]);
  let reason = reasonOf(estimates, how);
  for (const side of reason === undefined ? SIDES : []) {
    for (const lent of how.borrowed?.(side, domains[side], estimand) ?? []) {
      const place = placeOf(1 - side, lent.estimand);
      const fault = Number.isNaN(lent.slope)
        ? "the result has no slope in it"
        : samples[1 - side].estimates[place].reason;
      if (fault !== undefined) reason = `the error of the line from ${how.names[1 - side]} is unknown, as ${fault}`;
      link[1 - side].push({ place, slope: slopes[side] * lent.slope });
    }
  }
  const borrows = link.some(({ length }) => length > 1);
  const own = each("variance").map((variance, side) => variance * slopes[side] ** 2);
  const parts =
    borrows && reason === undefined
      ? link.map((terms, side) => bilinear(terms, terms, covarianceAmong(samples[side], terms)))
      : own;
  // A borrowed line is taken to leave each sample's design effect as it is.
  const srs = each("srsVariance").map((v, side) => v * slopes[side] ** 2 * (borrows ? parts[side] / own[side] : 1));
  const shared = reason === undefined ? bilinear(link[0], link[1], covarianceAcross(samples, how.cross)) : NaN;
  let variance = parts[0] + parts[1] + 2 * shared;
  if (Math.abs(variance) < CANCELLED * (parts[0] + parts[1])) variance = 0;
  if (variance < 0) {
    variance = NaN;
    reason = "its variance is estimated as negative, as the waves share too few PSUs here; widen the domain";
  }
  const details = estimates.flatMap((own, side) =>
    Object.entries(own?.details ?? {}).map(([key, value]) => [`${key} (${how.names[side]})`, value] as const),
  );
  const estimate = {
    estimand: samples[0].estimates[estimand].estimand,
    n: (first?.n ?? 0) + (second?.n ?? 0),
    df: degreesOf(parts, each("df"), how.cross !== undefined),
    value: how.kind === "ratio" ? b / a : b - a,
    variance,
    srsVariance: srs[0] + srs[1],
    reason,
    details: Object.fromEntries(details),
    warnings: estimates.flatMap((own) => own?.warnings ?? []),
    range: first?.range && second?.range && rangeOf(how.kind === "ratio" ? "div" : "sub", second.range, first.range),
    shape: first && second && !borrows ? shapeOfSum([first, second], slopes, variance) : undefined,
    sides: [a, b] as const,
    smallerSide: { n: Math.min(first?.n ?? 0, second?.n ?? 0), df: Math.min(...each("df")) },
  };
  return [estimate, link];
}

function covarianceOf(samples: Pair<Analysis>, links: readonly Link[], cross: Cross | undefined): number[][] {
  const terms = SIDES.map((side) => links.flatMap((link) => link[side]));
  const [first, second] = terms.map((own, side) => covarianceAmong(samples[side], own));
  const across = covarianceAcross(samples, cross);
  const between = links.map((a) => links.map((b) => (cross ? bilinear(a[0], b[1], across) : 0)));
  return links.map((a, i) =>
    links.map((b, j) => bilinear(a[0], b[0], first) + bilinear(a[1], b[1], second) + between[i][j] + between[j][i]),
  );
}

/** The second sample minus, or over, the first. Both have the same estimands in the same order. */
export function combine(samples: Pair<Analysis>, how: Combination): Analysis {
  const [first] = samples;
  const estimands = how.shown ?? first.estimates.length / first.domains.length;
  const matched = matchDomains(samples);
  const estimates: Estimate[] = [];
  const links: Link[] = [];
  for (const [domain, { places: own }] of matched.entries()) {
    for (let estimand = 0; estimand < estimands; estimand++) {
      const [estimate, link] = combineEstimate(samples, own, estimand, how);
      estimates.push({ ...estimate, domain });
      links.push(link);
    }
  }
  const descriptions = new Set(samples.flatMap(({ design }) => design.description ?? []));
  return {
    estimates,
    domains: matched.map(({ domain }) => domain),
    design: { ...first.design, description: [...descriptions].join("; then ") || undefined },
    method: first.method,
    warnings: mergeWarnings(samples, how.names),
    covariance(indices): number[][] {
      const known = indices.filter((i) => estimates[i].variance >= 0);
      const used = known.map((i) => links[i]);
      const matrix = covarianceOf(samples, used, how.cross);
      const places = indices.map((i) => known.indexOf(i));
      return places.map((a) =>
        places.map((b) => (a < 0 || b < 0 ? NaN : a === b ? estimates[known[a]].variance : matrix[a][b])),
      );
    },
  };
}
