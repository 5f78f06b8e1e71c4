// What each column of a file holds, and which of its values look like codes for a missing answer.
import type { Labels } from "../../contracts/columns.ts";
import { count, quote } from "../../contracts/wording.ts";
import { naFlag, suspectCodes } from "../../data/codes.ts";
import { levelOrder } from "../../data/order.ts";
import { tally } from "../../data/tally.ts";

export interface ColumnSummary {
  readonly name: string;
  /** The variable label. */
  readonly label?: string;
  /** This and the rest are absent if the column was not read. */
  readonly kind?: "numbers" | "text";
  readonly missing?: number;
  readonly distinct?: number;
  readonly min?: number;
  readonly max?: number;
  /** The first few texts. */
  readonly examples?: readonly string[];
  readonly suspect_codes?: readonly { readonly code: number; readonly rows: number }[];
}

type Contents = Omit<ColumnSummary, "name" | "label">;

const EXAMPLES = 4;

/** Short codes, which a result does not flag as they could be amounts: −1 to −9 or −99 under amounts, 77 or 99 over counts. */
function shortCodes(distinct: Float64Array): number[] {
  const negative = distinct.filter((value) => value < 0);
  // 77 and 88 are codes only over much smaller values.
  const isSmall = distinct.every((value) => value <= 50 || value >= 97 || value === 77 || value === 88);
  const high = distinct.filter((value) => value >= (isSmall ? 77 : 97));
  const ordinary = distinct.subarray(negative.length, distinct.length - high.length);
  const isCode = (value: number): boolean => /^-(?:[1-9]|(?:7+|8+|9+)[7-9])$/.test(String(value));
  // A scale such as −2 to 2, or an age of −1 beside 0 and 1, runs on into its positive values.
  const isApart =
    distinct[distinct.length - 1] >= 1000 || (distinct.length > negative.length + 1 && !negative.includes(-1));
  const isTop =
    high.every((value) => [77, 88, 97, 98, 99].includes(value)) &&
    ordinary.length > 1 &&
    ordinary[ordinary.length - 1] <= 80;
  return [...(negative.length <= 4 && negative.every(isCode) && isApart ? negative : []), ...(isTop ? high : [])];
}

export function summarizeNumbers(values: Float64Array): Contents {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const distinct = sorted.filter((value, k) => value !== sorted[k - 1]);
  const summary = { kind: "numbers", missing: values.length - sorted.length, distinct: distinct.length } as const;
  if (sorted.length === 0) return summary;
  const codes = [...new Set([...suspectCodes(sorted), ...shortCodes(distinct)])].sort((a, b) => a - b);
  const suspects = codes.map((code) => ({ code, rows: sorted.lastIndexOf(code) - sorted.indexOf(code) + 1 }));
  const [min, max] = [sorted[0], sorted[sorted.length - 1]];
  return { ...summary, min, max, ...(codes.length > 0 && { suspect_codes: suspects }) };
}

export function summarizeLabels(labels: Labels): Contents {
  const { codes, levels } = labels;
  const used = tally(codes, levels.length);
  const missing = used.reduce((left, rows) => left - rows, codes.length);
  const order = (levels.length <= 1000 ? levelOrder(labels) : [...levels.keys()]).filter((level) => used[level]);
  const examples = order.slice(0, EXAMPLES).map((level) => levels[level]);
  return { kind: "text", missing, distinct: order.length, examples };
}

export function codeWarnings(columns: readonly ColumnSummary[]): string[] {
  return columns.flatMap(({ name, suspect_codes: suspects }) => {
    if (!suspects) return [];
    const found = suspects.map(({ code, rows }) => `${code} in ${count(rows, "row")}`).join(", ");
    return `Column ${quote(name)} has ${found}. If that means missing, give ${suspects.map(({ code }) => naFlag(name, code)).join(" ")}.`;
  });
}
