import type { Interval, ResultRow } from "@svyineq/core";
import { Decimal } from "decimal.js";
import { decimalsFor, isNoise } from "../text/digits.ts";
import type { Precision, Rules } from "./keys.ts";
import { isRatio, type PublishedRow } from "./published.ts";

/** The measure that a spec is one call of. Arithmetic has none. */
const nameOf = (spec: string): string | undefined =>
  /^(\w+)(\((?:[^()"']|"[^"]*"|'[^']*')*\))?$/.exec(spec.replace(/\s/g, ""))?.[1].toLowerCase();

/** The measures that a cut-off is, or is a multiple of. A finer cut-off would undo their rounding. */
const BEHIND_CUT_OFFS = new Set<string | undefined>(["poverty_line", "median", "quantile", "mean"]);

/** The figure whose significant digits count. A difference that is exactly 0 has none, and its sides stand in. */
function scaleOf(row: ResultRow): number {
  const { estimate, se, sides } = row;
  if (sides && !isRatio(row) && isNoise(estimate, sides) && isNoise(se, sides)) return sides[0] || sides[1] || 1;
  return estimate || se || row.ci?.[1] || 1;
}

function precisionOf(measure: string, round: NonNullable<Rules["round"]>): Precision {
  const spec = measure.replace(/\s/g, "");
  const name = nameOf(spec);
  const matches = (wanted: string): boolean => wanted.toLowerCase() === name || wanted.replace(/\s/g, "") === spec;
  return round.overrides.find(({ measures }) => measures.some(matches)) ?? round;
}

function decimalsOf({ significant, decimals }: Precision, scale: number): number | undefined {
  return significant === undefined ? decimals : decimalsFor(scale, significant);
}

export function roundRow(row: ResultRow, round: Rules["round"]): PublishedRow {
  if (!round) return row;
  const mode = round.mode === "half-even" ? Decimal.ROUND_HALF_EVEN : Decimal.ROUND_HALF_UP;
  // Decimal reads a double's shortest form, so 1.005 is the tie that it looks like. Adding 0 clears a negative zero.
  const to = (value: number, places: number | undefined): number =>
    places === undefined ? value : new Decimal(value).toNearest(`1e${-places}`, mode).toNumber() + 0;
  const precision = precisionOf(row.measure, round);
  const ratio = isRatio(row);
  // An override for means rounds the sides of a ratio of means. It would round the ratio itself to 0.
  const decimals = decimalsOf(ratio ? round : precision, scaleOf(row));
  const alone = (value: number): number => to(value, decimalsOf(precision, value));
  const detail = (value: number): number => {
    const others = round.overrides.filter(({ measures }) => measures.some((spec) => BEHIND_CUT_OFFS.has(nameOf(spec))));
    const places = [precision, ...others].flatMap((each) => decimalsOf(each, value) ?? []);
    return places.length > 0 ? to(value, Math.min(...places)) : value;
  };
  const side = (value: number | null): number | null => value && (ratio ? alone(value) : to(value, decimals));
  const ends = ([lower, upper]: Interval): Interval => [to(lower, decimals), to(upper, decimals)];
  return {
    ...row,
    estimate: row.estimate && to(row.estimate, decimals),
    // A standard error of 0 would claim certainty: one that rounds to 0 keeps its first digit.
    se: row.se && (to(row.se, decimals) || to(row.se, decimalsFor(row.se, 1))),
    ci: row.ci && ends(row.ci),
    ...(row.band && { band: ends(row.band) }),
    ...(row.sides && { sides: [side(row.sides[0]), side(row.sides[1])] }),
    ...(row.details && { details: Object.fromEntries(Object.entries(row.details).map(([k, v]) => [k, detail(v)])) }),
    decimals,
  };
}
