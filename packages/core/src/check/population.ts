// The data that measures are checked on. It is made of quantile grids, not of random draws, so it behaves like a
// continuous distribution: a quantile follows a change of weights smoothly, and a density can be measured closely.
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { gather } from "../data/vectors.ts";

/** Columns of numbers and of labels that a measure's arguments may name. */
export const NUMBERS = ["x", "x2", "x3"];
export const LABELS = ["g", "g2", "g3"];

/** `y`, the weight `w`, `domain` (1 or 0), and the columns above. */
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

function rowOf(part: (typeof PARTS)[number], i: number, size: number): Record<string, number> {
  const rank = (i + 0.5) / size;
  const row: Record<string, number> = {
    y: part.median * Math.exp(part.sigma * normal(rank)),
    w: part.weight * (1.6 - rank),
    domain: part.domain,
  };
  [2, 3, 7].forEach((seed, k) => {
    row[NUMBERS[k]] = 20_000 * Math.exp(0.56 * normal(following(rank, scatter(i, seed))));
  });
  [5, 11, 13].forEach((seed, k) => {
    row[LABELS[k]] = Math.floor(3 * (0.7 * scatter(i, seed) + 0.3 * rank));
  });
  return row;
}

const made = new Map<number, Rows>();

/** About n rows: two lognormal parts, with weights that fall as incomes rise. */
export function population(n: number): Rows {
  let rows = made.get(n);
  if (!rows) {
    const list = PARTS.flatMap((part) => {
      const size = Math.round(n * part.share);
      return Array.from({ length: size }, (_, i) => rowOf(part, i, size));
    });
    rows = Object.fromEntries(Object.keys(list[0]).map((key) => [key, Float64Array.from(list, (row) => row[key])]));
    made.set(n, rows);
  }
  return rows;
}

/** A small sample with uneven weights and many ties. */
export function roughSample(): Rows {
  const rows = population(240);
  return {
    ...rows,
    y: rows.y.map((y, i) => (i % 3 === 0 ? y : 1500 * Math.round(y / 1500))),
    x: rows.x.map((x, i) => (i % 4 === 0 ? x : 2000 * Math.ceil(x / 2000))),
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
