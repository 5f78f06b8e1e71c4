// The data that measures are checked on. It is made of quantile grids, not of random draws, so it behaves like a
// continuous distribution: a quantile follows a change of weights smoothly, and a density can be measured closely.
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { gather } from "../data/vectors.ts";

const numbered = (letter: string): string[] => [letter, ...[2, 3, 4, 5, 6, 7, 8, 9].map((k) => letter + k)];

/** The columns that a measure's arguments may name: amounts, labels, and 0 or 1. `part` is a part of y, as a tax is. */
export const [NUMBERS, LABELS, DUMMIES] = ["x", "g", "d"].map(numbered);
export const COLUMNS = ["y", "part", ...NUMBERS, ...LABELS, ...DUMMIES];

/** A prime for each column but y, so that no two are collinear. */
const SEEDS = [
  [47],
  [2, 3, 7, 53, 59, 61, 67, 71, 73],
  [5, 11, 13, 79, 83, 89, 97, 101, 103],
  [107, 109, 113, 127, 131, 137, 139, 149, 151],
].flat();

/** `y`, the weight `w`, `domain` (1 or 0), and some of the columns above. */
export type Rows = Readonly<Record<string, Float64Array>>;

// At σ near 0.6, the density at a usual poverty line is about that at the median, which would hide a mix-up of the two.
const PARTS = [
  { domain: 1, share: 0.6, median: 22_000, sigma: 0.72, weight: 140 },
  { domain: 0, share: 0.4, median: 31_000, sigma: 0.5, weight: 260 },
];

/** Points that fill (0, 1) evenly, in an order of their own for each square-free `seed`. */
export const scatter = (i: number, seed: number): number => (0.5 + (i + 1) * Math.sqrt(seed)) % 1;

export const normal = (p: number): number => normalQuantile(p, 0, 1);

/** How closely other columns follow y. */
const LEAN = 0.6;

/**
 * A rank that follows y's: that of LEAN·rank + noise. A straight line keeps the rows near any value evenly spread, as a
 * curve would not, and it has no steps, which would put corners in a measure with cut-offs in both columns.
 */
function following(rank: number, noise: number): number {
  const ramp = (from: number): number => Math.max(LEAN * rank + noise - from, 0) ** 2;
  return (ramp(0) - ramp(LEAN) - ramp(1)) / (2 * LEAN);
}

function valueOf(column: string, part: (typeof PARTS)[number], rank: number, noise: number): number {
  if (NUMBERS.includes(column)) return 20_000 * Math.exp(0.56 * normal(following(rank, noise)));
  if (LABELS.includes(column)) return Math.floor(3 * (0.7 * noise + 0.3 * rank));
  if (DUMMIES.includes(column)) return +(noise < 0.6 - 0.4 * rank);
  if (column === "w") return part.weight * (1.6 - rank);
  if (column === "domain") return part.domain;
  const y = part.median * Math.exp(part.sigma * normal(rank));
  return column === "y" ? y : y * (0.2 * rank + 0.2 * noise);
}

/** About n rows: two lognormal parts, with weights that fall as incomes rise. */
export function population(n: number, columns: readonly string[]): Rows {
  const make = (column: string): Float64Array => {
    const seed = SEEDS[COLUMNS.indexOf(column) - 1] ?? 1;
    const parts = PARTS.map((part) => {
      const size = Math.round(n * part.share);
      return Array.from({ length: size }, (_, i) => valueOf(column, part, (i + 0.5) / size, scatter(i, seed)));
    });
    return Float64Array.from(parts.flat());
  };
  return Object.fromEntries(["y", "w", "domain", ...columns].map((column) => [column, make(column)]));
}

/** A small sample with uneven weights and many ties. */
export function roughSample(columns: readonly string[]): Rows {
  const rows = population(240, columns);
  return {
    ...rows,
    y: rows.y.map((y, i) => (i % 3 === 0 ? y : 1500 * Math.round(y / 1500))),
    ...(rows.x && { x: rows.x.map((x, i) => (i % 4 === 0 ? x : 2000 * Math.ceil(x / 2000))) }),
    w: rows.w.map((w, i) => w * (0.2 + 2 * scatter(i, 17) ** 2)),
  };
}

export function pick(rows: Rows, places: Int32Array): Rows {
  return Object.fromEntries(Object.entries(rows).map(([key, values]) => [key, gather(values, places)]));
}

/** 0 to n − 1, out of order. */
export function shuffled(n: number): Int32Array {
  return Int32Array.from({ length: n }, (_, i) => i).sort((a, b) => scatter(a * a, 19) - scatter(b * b, 19));
}
