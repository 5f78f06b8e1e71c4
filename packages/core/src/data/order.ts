import type { Labels } from "../contracts/columns.ts";

const pad = (text: string): string => text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(24, "0"));

/** The indices of a column's levels in the order to show them: the file's own, else numeric, else natural. */
export function levelOrder({ levels, ordered }: Labels): number[] {
  const order = [...levels.keys()];
  if (ordered) return order;
  const numeric = levels.every((level) => level.trim() !== "" && Number.isFinite(Number(level)));
  const keys: readonly (number | string)[] = numeric ? levels.map(Number) : levels.map(pad);
  const compare = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);
  return order.sort((a, b) => compare(keys[a], keys[b]) || compare(levels[a], levels[b]));
}
