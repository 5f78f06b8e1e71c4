// The kinds of interval: each one's name, its letter in a table, and what the paragraph on the method says of it.
import type { ResultRow } from "@svyineq/core";

export interface Kind {
  readonly name: string;
  /** Student's t has none. */
  readonly letter?: string;
  /** It follows "the intervals use". */
  readonly basis: string;
}

const KINDS = new Map<string, Kind>([
  ["t", { name: "Student's t", basis: "Student's t with the design's degrees of freedom" }],
  ["woodruff", { name: "Woodruff", letter: "W", basis: "the method of Woodruff (1952) for quantiles" }],
  ["skewed", { name: "skewness-corrected", letter: "S", basis: "the correction for skewness of Hall (1992)" }],
  ["logit", { name: "logit", letter: "L", basis: "Student's t on the logit scale" }],
  [
    "korn-graubard",
    { name: "Korn–Graubard", letter: "K", basis: "the method of Korn and Graubard (1998) for proportions" },
  ],
  [
    "heap-bootstrap",
    { name: "heap bootstrap", letter: "H", basis: "a bootstrap for cut-offs that lie among heaped values" },
  ],
  [
    "pareto-bootstrap",
    {
      name: "Pareto-tail bootstrap",
      letter: "P",
      basis: "a bootstrap that redraws the largest values from a Pareto tail, after Davidson and Flachaire (2007)",
    },
  ],
  ["percentile", { name: "bootstrap percentile", letter: "Q", basis: "the percentiles of the bootstrap" }],
  ["bootstrap-t", { name: "bootstrap t", letter: "B", basis: "the bootstrap t" }],
]);

/** A plugin's interval goes by its own name. */
export const intervalName = (kind = "t"): string => KINDS.get(kind)?.name ?? `"${kind}"`;

/** The kinds that some rows have: the built-ins in their order, then the plugins. */
export function kindsIn(rows: readonly ResultRow[]): Map<string, Kind> {
  const used = new Set(rows.filter(({ ci }) => ci).map(({ interval = "t" }) => interval));
  const plugins = [...used].filter((kind) => !KINDS.has(kind));
  return new Map([
    ...[...KINDS].filter(([kind]) => used.has(kind)),
    ...plugins.map((kind, i): [string, Kind] => [
      kind,
      { name: intervalName(kind), letter: plugins.length > 1 ? `X${i + 1}` : "X", basis: `the method "${kind}"` },
    ]),
  ]);
}

/** "Intervals: Student's t, except W (Woodruff), L (logit)." One kind alone needs no letters. */
export function keyTo(kinds: ReadonlyMap<string, Kind>): string {
  const all = [...kinds.values()];
  if (all.length === 1) return `Intervals: ${all[0].name}.`;
  const lettered = all.flatMap(({ letter, name }) => (letter ? `${letter} (${name})` : []));
  return `Intervals: ${kinds.has("t") ? `${intervalName("t")}, except ` : ""}${lettered.join(", ")}.`;
}
