import type { Labels } from "../data/columns.ts";
import { levelOrder } from "../data/order.ts";
import { InputError } from "../errors.ts";
import { count, listSome, quote } from "../wording.ts";
import type { Plan } from "./plan.ts";

export const MAX_DOMAINS = 100_000;

export type Domain = Readonly<Record<string, string>>;

/** Which rows are analysed, and how they fall into domains. */
export interface Scope {
  /** 1 for the rows that `where` keeps. */
  readonly included: Uint8Array;
  /** The whole population, then the domains that `by` makes. */
  readonly domains: readonly Domain[];
  /** Each row's place in `domains` less one, or −1. */
  readonly codes: Int32Array;
}

/** Splits the domains so far by one more column. */
function refine(codes: Int32Array, domains: readonly Domain[], column: string, labels: Labels): Domain[] {
  const order = levelOrder(labels);
  const rank = new Int32Array(order.length);
  order.forEach((level, place) => {
    rank[level] = place;
  });
  const own = labels.codes;
  const keys = new Set<number>();
  for (let row = 0, last = -1; row < codes.length; row++) {
    if (own[row] < 0) codes[row] = -1;
    const key = codes[row] < 0 ? last : codes[row] * order.length + rank[own[row]];
    if (key !== last && keys.add(key).size > MAX_DOMAINS) {
      throw new InputError(
        `--by ${column} makes more than the limit of ${count(MAX_DOMAINS, "domain")}. Use a column of categories.`,
      );
    }
    last = key;
  }
  const sorted = [...keys].sort((a, b) => a - b);
  const places = new Map(sorted.map((key, place) => [key, place]));
  for (let row = 0, last = -1, place = -1; row < codes.length; row++) {
    if (codes[row] < 0) continue;
    const key = codes[row] * order.length + rank[own[row]];
    if (key !== last) place = places.get(key) as number;
    last = key;
    codes[row] = place;
  }
  return sorted.map((key) => ({
    ...domains[Math.floor(key / order.length)],
    [column]: labels.levels[order[key % order.length]],
  }));
}

export function scopeOf({ data, where, options }: Plan, warn: (message: string) => void): Scope {
  if (data.rows === 0) throw new InputError(`${data.name} has no rows. Check that it was saved whole.`);
  const included = where ? new Uint8Array(where.evaluate(data, warn)) : new Uint8Array(data.rows).fill(1);
  if (options.by.length === 0) return { included, domains: [{}], codes: new Int32Array(0) };
  const codes = new Int32Array(data.rows);
  for (let row = 0; row < codes.length; row++) codes[row] = included[row] - 1;
  let domains: Domain[] = [{}];
  for (const { column } of options.by) domains = refine(codes, domains, column, data.labels(column));
  let unplaced = 0;
  for (let row = 0; row < codes.length; row++) if (codes[row] < 0) unplaced += included[row];
  if (unplaced > 0) {
    const columns = options.by.map(({ column }) => column).join(" or ");
    warn(`${columns} is missing in ${count(unplaced, "row")}, counted in the whole population but in no domain.`);
  }
  return { included, domains: [{}, ...domains], codes };
}

/** "region North, sex F". */
export function describeDomain(domain: Domain): string {
  const parts = Object.entries(domain).map(([column, value]) => `${column} ${value}`);
  return parts.length > 0 ? parts.join(", ") : "the whole population";
}

/** 1 for the rows whose label is `value`. */
export function rowsLabelled({ codes, levels }: Labels, column: string, value: string): Uint8Array {
  const wanted = levels.indexOf(value);
  if (wanted < 0) {
    throw new InputError(
      `No row has ${column} equal to ${quote(value)}. Choose from ${listSome(levels.map(quote), 12)}.`,
    );
  }
  return Uint8Array.from(codes, (code) => +(code === wanted));
}
