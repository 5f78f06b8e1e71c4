import { type ColumnSource, InputError, type Read } from "@svyineq/core";
import { count, designColumn, hasColumn, listSome, quote, ValidationError } from "@svyineq/core/internal";
import type { ReplicateKeys } from "./keys.ts";

/** Where the replicates are, found from the headers alone. */
export interface ReplicateColumns {
  readonly source: ColumnSource;
  readonly names: readonly string[];
  readonly multipliers?: readonly string[];
  readonly fileKey: readonly string[];
  /** The full weight, and whether it is in the second file. */
  readonly weight: string;
  readonly weightIsJoined: boolean;
}

const GLOB = /\[!?[^\]]+\]|[*?]/;
const NUMBERED = /^(.*?)(\d+)(\D*)$/;

function globPattern(glob: string): string {
  const pattern = glob.replace(new RegExp(`${GLOB.source}|\\W`, "g"), (token) => {
    if (token === "*" || token === "?") return token === "*" ? ".*" : ".";
    return token.length > 1 ? token.replace(/[\\^]/g, "\\$&").replace(/^\[!/, "[^") : `\\${token}`;
  });
  return `^${pattern}$`;
}

/** "w2" before "w10". */
function naturalOrder(names: string[]): string[] {
  const padded = (name: string): string => name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  const keyed = names.map((name) => ({ name, key: padded(name) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ name }) => name);
}

function matching(glob: string, candidates: readonly string[], source: ColumnSource): string[] {
  for (const [one, flags] of glob.split("|").flatMap((one) => [[one], [one, "i"]])) {
    let pattern: RegExp;
    try {
      pattern = new RegExp(globPattern(one), flags);
    } catch {
      throw new InputError(`${quote(glob)} is not a valid glob. Write a range as [0-9].`);
    }
    const found = candidates.filter((name) => pattern.test(name.trim()));
    if (found.length > 0) return naturalOrder(found);
  }
  throw new InputError(
    `no replicate column of ${source.name} matches ${quote(glob)}. Its columns are ${listSome(source.columns, 15)}.`,
  );
}

/** Names and globs as column names. A glob passes over the `reserved` columns. */
function expand(patterns: readonly string[], source: ColumnSource, reserved: readonly string[]): string[] {
  const taken = new Set(reserved.map((name) => name.toLowerCase()));
  const candidates = source.columns.filter((name) => !taken.has(name.toLowerCase()));
  const names = patterns.flatMap((pattern) =>
    GLOB.test(pattern) && !source.columns.includes(pattern)
      ? matching(pattern, candidates, source)
      : designColumn(source, pattern),
  );
  for (const name of names) {
    if (taken.has(name.toLowerCase())) throw new InputError(`${quote(name)} is used twice. Give each column one role.`);
    taken.add(name.toLowerCase());
  }
  return names;
}

/** Makes an `InputError` the fault of one key, so that it gets its line. */
function blame<T>(key: string, find: () => T): T {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = `"replicates.${key}": ${error.message}`;
    throw new ValidationError("The design", [{ path: ["replicates", key], message }]);
  }
}

export function findReplicates(data: ColumnSource, weight: string | undefined, keys: ReplicateKeys): ReplicateColumns {
  const source = keys.file ?? data;
  const find = (name: string): string => designColumn(source, name);
  const fileKey = blame(keys.file_key ? "file_key" : "key", () =>
    (keys.file_key ?? keys.key?.map(({ column }) => column) ?? []).map(find),
  );
  // Producers put the full weight in either file.
  const wanted = weight ?? keys.file_weight ?? "";
  const weightIsJoined = !weight && (hasColumn(source, wanted) || !hasColumn(data, wanted));
  const full = weight ?? blame("file_weight", () => designColumn(weightIsJoined ? source : data, wanted));
  const reserved = [...fileKey, full];
  const names = blame("columns", () => expand(keys.columns, source, reserved));
  const requireLength = (key: string, length: number, expected: string): void =>
    blame(key, () => {
      if (length === names.length) return;
      const found = `${count(names.length, "replicate column")} (${listSome(names, 3)})`;
      throw new InputError(`expected ${expected}, but ${source.name} has ${found}.`);
    });
  requireLength("columns", Math.max(2, names.length), "at least 2 replicates");
  if (keys.count) requireLength("count", keys.count, count(keys.count, "replicate"));
  const { rscales, multipliers: patterns } = keys;
  if (rscales && rscales.length > 1)
    requireLength("rscales", rscales.length, `one replicate for each of ${rscales.length} numbers`);
  const multipliers = patterns && blame("multipliers", () => expand(patterns, source, [...reserved, ...names]));
  const factors = multipliers?.length;
  if (factors !== undefined)
    requireLength("multipliers", factors, `one replicate for each of ${count(factors, "multiplier")}`);
  return { source, names, multipliers, fileKey, weight: full, weightIsJoined };
}

export function lateReads({ source, names, multipliers }: ReplicateColumns, replicate: number): Read[] {
  const columns = multipliers ? [names[replicate], multipliers[replicate]] : [names[replicate]];
  return columns.map((column) => ({ from: source, column, as: "numbers", late: true }));
}

/** A warning if a single glob found anything but one series numbered from 1, such as a flag or a second full weight. */
export function strayWarning(patterns: readonly string[], names: readonly string[]): string | undefined {
  if (patterns.length > 1) return undefined;
  const parts = names.map((name) => NUMBERED.exec(name.toLowerCase()));
  const stem = parts[parts.length >> 1]?.[1];
  const strays = names.filter((_, i) => !parts[i] || parts[i][1] !== stem || Number(parts[i][2]) === 0);
  if (strays.length === names.length) return undefined;
  const matches = `The replicate columns ${quote(patterns[0])}`;
  if (strays.length > 0)
    return `${matches} include ${listSome(strays.map(quote))}. If that is no replicate, narrow the glob.`;
  const gap = parts.findIndex((part, i) => Number(part?.[2]) !== Number(parts[0]?.[2]) + i);
  if (gap < 0) return undefined;
  return `${matches} skip from ${quote(names[gap - 1])} to ${quote(names[gap])}. Check that none is lost.`;
}
