import type { ColumnSource, Labels } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { count, listSome, quote } from "../contracts/wording.ts";
import type { ColumnExpression } from "./expression.ts";
import type { Memory } from "./memory.ts";
import { levelOrder } from "./order.ts";
import { countCodesOutside } from "./vectors.loops.ts";
import { gatherCodes, usesAll } from "./vectors.ts";

const MAX_DOMAINS = 100_000;
/** Each column doubles the number of margins. */
const MOST_WITH_MARGINS = 6;

export type Domain = Readonly<Record<string, string>>;

export interface Selection {
  readonly where: ColumnExpression | undefined;
  readonly domain: ColumnExpression | undefined;
  readonly by: readonly string[];
  /** Adds the domains that each part of `by` makes. */
  readonly margins?: boolean;
  readonly memory: Memory;
}

/** Domains that share no row: `count` of them, from place `first` on. */
export interface Partition {
  readonly first: number;
  readonly count: number;
  /** Each row's place among them, or −1. */
  readonly codes: Int32Array;
}

/** Which rows are analysed, and how they fall into domains. */
export interface Population {
  /** 1 for the rows that `where` keeps. Lines and cut-offs come from these. */
  readonly included: Uint8Array;
  /** 1 for those of them that results are wanted for, if not all. */
  readonly subgroup: Uint8Array | undefined;
  /** The whole population, then the domains that `by` makes. */
  readonly domains: readonly Domain[];
  /** One for each margin, and then one for all of `by`. */
  readonly partitions: readonly Partition[];
}

export function partitionOf({ partitions }: Population, domain: number): Partition {
  return partitions.findLast(({ first }) => first <= domain) as Partition;
}

/** The domains that hold any of these rows. */
export function domainsOf({ partitions }: Population, rows: Int32Array): Set<number> {
  const found = new Set(rows.length > 0 ? [0] : []);
  for (const { first, codes } of partitions) for (const row of rows) if (codes[row] >= 0) found.add(first + codes[row]);
  return found;
}

/** Numbers each row's pair of a domain so far and a level, in order of appearance, and puts the pairs in `places`. */
function numberPairs(codes: Int32Array, own: Int32Array, levels: number, places: Map<number, number>): void {
  // Each level's last pair, which spares nearly every look-up.
  const [lastDomain, lastPlace] = [new Int32Array(levels).fill(-1), new Int32Array(levels)];
  for (let row = 0; row < codes.length; row++) {
    const domain = codes[row];
    const level = own[row];
    if (domain >= 0 && level >= 0 && lastDomain[level] !== domain) {
      const key = domain * levels + level;
      if (!places.has(key) && places.set(key, places.size).size > MAX_DOMAINS) return;
      lastDomain[level] = domain;
      lastPlace[level] = places.get(key) as number;
    }
    codes[row] = domain < 0 || level < 0 ? -1 : lastPlace[level];
  }
}

function renumber(codes: Int32Array, numbers: Int32Array): void {
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) codes[row] = numbers[codes[row]];
}

/** The place that each of 0, 1, 2, … has in `order`. */
function ranksIn(order: readonly number[]): Int32Array {
  const ranks = new Int32Array(order.length);
  for (const [rank, item] of order.entries()) ranks[item] = rank;
  return ranks;
}

/** Splits the domains so far by one more column. */
function refine(codes: Int32Array, domains: readonly Domain[], column: string, labels: Labels): Domain[] {
  const { length } = labels.levels;
  const places = new Map<number, number>();
  numberPairs(codes, labels.codes, length, places);
  const keys = [...places.keys()];
  if (keys.length > MAX_DOMAINS) {
    throw new InputError(
      `--by ${column} makes more than the limit of ${count(MAX_DOMAINS, "domain")}. Use a column of categories.`,
    );
  }
  const ranks = ranksIn(levelOrder(labels));
  const pairs = keys.map((key) => ({ domain: Math.floor(key / length), level: key % length }));
  const order = [...keys.keys()].sort(
    (a, b) => pairs[a].domain - pairs[b].domain || ranks[pairs[a].level] - ranks[pairs[b].level],
  );
  renumber(codes, ranksIn(order));
  return order.map((k) => ({ ...domains[pairs[k].domain], [column]: labels.levels[pairs[k].level] }));
}

/** A column's own codes number the domains if its levels are all used, and in their order, as in most large files. */
function numbersDomains(labels: Labels, memory: Memory): boolean {
  const { levels } = labels;
  if (levels.length > MAX_DOMAINS || levelOrder(labels).some((level, place) => level !== place)) return false;
  return usesAll(labels, memory);
}

function divide(
  data: ColumnSource,
  { where, domain, memory, by }: Selection,
  included: Uint8Array,
): { domains: Domain[]; codes: Int32Array } {
  const columns = by.map((column) => ({ column, labels: data.labels(column) }));
  const [{ column, labels }] = columns;
  if (!where && !domain && by.length === 1 && numbersDomains(labels, memory))
    return { domains: labels.levels.map((level) => ({ [column]: level })), codes: labels.codes };
  const codes = memory.zeros(Int32Array, data.rows);
  if (where || domain) for (let row = 0; row < codes.length; row++) codes[row] = included[row] - 1;
  // Reading fresh memory before writing to it would fault each page twice.
  else codes.fill(0);
  let domains: Domain[] = [{}];
  for (const next of columns) domains = refine(codes, domains, next.column, next.labels);
  return { domains, codes };
}

function countUnplaced(codes: Int32Array, included: Uint8Array): number {
  let unplaced = 0;
  for (let row = 0; row < codes.length; row++) if (codes[row] < 0) unplaced += included[row];
  return unplaced;
}

/** Each part of `by`, the shorter first, and so `by` itself last. */
function marginsOf(by: readonly string[]): string[][] {
  if (by.length > MOST_WITH_MARGINS)
    throw new InputError(`--margins is limited to ${MOST_WITH_MARGINS} columns in --by. Name fewer.`);
  const parts = by.reduce<string[][]>((some, column) => [...some, ...some.map((part) => [...part, column])], [[]]);
  return parts.slice(1).sort((a, b) => a.length - b.length);
}

export function populationOf(data: ColumnSource, selection: Selection, warn: (message: string) => void): Population {
  const { where, domain, by, margins, memory } = selection;
  if (data.rows === 0) throw new InputError(`${data.name} has no rows. Check that it was saved whole.`);
  const included = where ? new Uint8Array(where.evaluate(data, warn)) : memory.zeros(Uint8Array, data.rows).fill(1);
  const subgroup = domain && new Uint8Array(domain.evaluate(data, warn)).map((kept, row) => kept & included[row]);
  let domains: readonly Domain[] = [{}];
  const partitions: Partition[] = [];
  for (const columns of margins ? marginsOf(by) : by.length > 0 ? [by] : []) {
    const { domains: own, codes } = divide(data, { ...selection, by: columns }, subgroup ?? included);
    partitions.push({ first: domains.length, count: own.length, codes });
    domains = domains.concat(own);
    if (domains.length > MAX_DOMAINS + 1)
      throw new InputError(`--margins makes more than the limit of ${count(MAX_DOMAINS, "domain")}. Leave it out.`);
  }
  const codes = partitions.at(-1)?.codes;
  const unplaced =
    codes && memory.fold(countCodesOutside, data.rows, 0, codes, 0, MAX_DOMAINS) > 0
      ? countUnplaced(codes, subgroup ?? included)
      : 0;
  if (unplaced > 0) {
    const which = partitions.length > 1 ? "no domain that needs it" : "no domain";
    warn(
      `${by.join(" or ")} is missing in ${count(unplaced, "row")}, counted in the whole population but in ${which}.`,
    );
  }
  return { included, subgroup, domains, partitions };
}

/** The population among some rows of the data, such as an implicate's. */
export function populationWithin(whole: Population, rows: Int32Array): Population {
  const { included, subgroup, domains, partitions } = whole;
  const within = (marks: Uint8Array): Uint8Array => Uint8Array.from(rows, (row) => marks[row]);
  return {
    included: within(included),
    subgroup: subgroup && within(subgroup),
    domains,
    partitions: partitions.map((partition) => ({ ...partition, codes: gatherCodes(partition.codes, rows) })),
  };
}

/** "region North, sex F". */
export function describeDomain(domain: Domain): string {
  const parts = Object.entries(domain).map(([column, value]) => `${column} ${value}`);
  return parts.length > 0 ? parts.join(", ") : "the whole population";
}

/** The label that `value` names: itself, or else that of the code which it is. */
export function labelOf({ levels, values = levels }: Labels, column: string, value: string): string {
  const isSame = (code: string): boolean => code.trim() !== "" && value.trim() !== "" && Number(code) === Number(value);
  const exact = levels.includes(value) ? levels.indexOf(value) : values.indexOf(value);
  const found = exact >= 0 ? [levels[exact]] : levels.filter((_, level) => isSame(values[level]));
  if (found.length === 1) return found[0];
  const choices = levels.map((label, level) => quote(label) + (values[level] === label ? "" : ` (${values[level]})`));
  throw new InputError(`No row has ${column} equal to ${quote(value)}. Choose from ${listSome(choices, 12)}.`);
}

/** 1 for the rows that have this label or code. */
export function rowsLabelled(labels: Labels, column: string, value: string): Uint8Array {
  const wanted = labels.levels.indexOf(labelOf(labels, column, value));
  const { codes } = labels;
  return new Uint8Array(codes.length).map((_, row) => +(codes[row] === wanted));
}
