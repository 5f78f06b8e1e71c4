// The estimates of two samples, made into those of their differences or ratios.

import type { Domain } from "../../data/domains.ts";
import { rangeOf } from "../../registry/range.ts";
import type { Contrast } from "../../sample/rows/rankings.ts";
import type { Analysis, Estimate } from "../../variance/estimate.ts";
import { shapeOfSum } from "../../variance/shape.ts";

export type Pair<T> = readonly [first: T, second: T];

/** The covariance of an estimate of the first sample with an estimate of the second. */
export type Cross = (first: Estimate) => (second: Estimate) => number;

export interface Combination {
  readonly names: Pair<string>;
  readonly kind: Contrast["kind"];
  /** Absent for independent samples. */
  readonly cross?: Cross;
}

/** A result's place among each sample's estimates, or −1, and its derivative in each of them. */
interface Link {
  readonly places: Pair<number>;
  readonly slopes: Pair<number>;
}

const SIDES = [0, 1] as const;

/** A variance that cancels to within this share of its terms is 0. */
const CANCELLED = 1e-12;

export function describeContrast([first, second]: Pair<string>, kind: Contrast["kind"]): string {
  return `${second} ${kind === "ratio" ? "over" : "minus"} ${first}`;
}

export function distinctNames([first, second]: Pair<string>): Pair<string> {
  return first === second ? [`${first} (old)`, `${second} (new)`] : [first, second];
}

/** The domains of either sample, matched by their labels, with their place in each. */
function matchDomains(samples: Pair<Analysis>): { domain: Domain; places: number[] }[] {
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

function reasonOf(estimates: Pair<Estimate | undefined>, { names, kind }: Combination): string | undefined {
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

function combineEstimate(
  estimates: Pair<Estimate | undefined>,
  domain: number,
  how: Combination,
): [Estimate, Pair<number>] {
  const [first, second] = estimates;
  const each = (key: "value" | "variance" | "srsVariance" | "df"): number[] =>
    estimates.map((estimate) => estimate?.[key] ?? NaN);
  const [a, b] = each("value");
  const slopes: Pair<number> = how.kind === "ratio" ? [-b / (a * a), 1 / a] : [-1, 1];
  const scaled = (key: "variance" | "srsVariance"): number[] => each(key).map((v, side) => v * slopes[side] ** 2);
  const [parts, srs] = [scaled("variance"), scaled("srsVariance")];
  let reason = reasonOf(estimates, how);
  const shared = reason === undefined && first && second ? (how.cross?.(first)(second) ?? 0) : NaN;
  let variance = parts[0] + parts[1] + 2 * slopes[0] * slopes[1] * shared;
  if (Math.abs(variance) < CANCELLED * (parts[0] + parts[1])) variance = 0;
  if (variance < 0) {
    variance = NaN;
    reason = "its variance is estimated as negative, as the waves share too few PSUs here; widen the domain";
  }
  const details = SIDES.flatMap((side) =>
    Object.entries(estimates[side]?.details ?? {}).map(
      ([key, value]) => [`${key} (${how.names[side]})`, value] as const,
    ),
  );
  const estimate = {
    estimand: ((first ?? second) as Estimate).estimand,
    domain,
    n: (first?.n ?? 0) + (second?.n ?? 0),
    df: degreesOf(parts, each("df"), how.cross !== undefined),
    value: how.kind === "ratio" ? b / a : b - a,
    variance,
    srsVariance: srs[0] + srs[1],
    reason,
    details: Object.fromEntries(details),
    warnings: estimates.flatMap((own) => own?.warnings ?? []),
    range: first?.range && second?.range && rangeOf(how.kind === "ratio" ? "div" : "sub", second.range, first.range),
    shape: first && second && shapeOfSum([first, second], slopes, variance),
    sides: [a, b] as const,
    smallerSide: { n: Math.min(first?.n ?? 0, second?.n ?? 0), df: Math.min(...each("df")) },
  };
  return [estimate, slopes];
}

function covarianceOf(samples: Pair<Analysis>, links: readonly Link[], cross: Cross | undefined): number[][] {
  const places = SIDES.map((side) => links.map((link) => link.places[side]));
  const [first, second] = SIDES.map((side) => samples[side].covariance(places[side]));
  const between = places[0].map((i) => {
    const against = cross?.(samples[0].estimates[i]);
    return places[1].map((j) => against?.(samples[1].estimates[j]) ?? 0);
  });
  return links.map(({ slopes: [a0, a1] }, i) =>
    links.map(
      ({ slopes: [b0, b1] }, j) =>
        a0 * b0 * first[i][j] + a1 * b1 * second[i][j] + a0 * b1 * between[i][j] + a1 * b0 * between[j][i],
    ),
  );
}

/** What holds for both samples is said once, and anything else under its sample's name. */
function mergeTexts(texts: Pair<readonly string[]>, names: Pair<string>): string[] {
  const merged = SIDES.flatMap((side) =>
    texts[side].map((text) => (texts[1 - side].includes(text) ? text : `${names[side]}: ${text}`)),
  );
  return [...new Set(merged)];
}

/** The second sample minus, or over, the first. Both have the same estimands in the same order. */
export function combine(samples: Pair<Analysis>, how: Combination): Analysis {
  const [first, second] = samples;
  const estimands = first.estimates.length / first.domains.length;
  const matched = matchDomains(samples);
  const estimates: Estimate[] = [];
  const links: Link[] = [];
  for (const [domain, { places: own }] of matched.entries()) {
    for (let estimand = 0; estimand < estimands; estimand++) {
      const [i, j] = own.map((place) => (place < 0 ? -1 : place * estimands + estimand));
      const [estimate, slopes] = combineEstimate([first.estimates[i], second.estimates[j]], domain, how);
      estimates.push(estimate);
      links.push({ places: [i, j], slopes });
    }
  }
  const descriptions = new Set(samples.flatMap(({ design }) => design.description ?? []));
  return {
    estimates,
    domains: matched.map(({ domain }) => domain),
    design: { ...first.design, description: [...descriptions].join("; then ") || undefined },
    method: first.method,
    warnings: mergeTexts([first.warnings, second.warnings], how.names),
    covariance(indices): number[][] {
      const known = indices.filter((i) => estimates[i].variance >= 0);
      const matrix = covarianceOf(
        samples,
        known.map((i) => links[i]),
        how.cross,
      );
      const places = indices.map((i) => known.indexOf(i));
      return places.map((a) =>
        places.map((b) => (a < 0 || b < 0 ? NaN : a === b ? estimates[known[a]].variance : matrix[a][b])),
      );
    },
  };
}
