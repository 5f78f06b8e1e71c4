import { addScaled, fillLine } from "../../data/simd.loops.ts";
import type { Ranking } from "../rows/ranking.ts";
import type { WeightedRows } from "../rows/weighted.ts";

/** a + b·y on the ranking's first `end` rows. */
export interface Step {
  readonly end: number;
  readonly a: number;
  readonly b: number;
}

/** Adds a term's value for each of the ranking's rows to `u`. */
export type Filler = (u: Float64Array) => void;

/** The part of u* that falls on one ranking. */
export interface Part {
  /** In descending order of `end`. */
  readonly steps: Step[];
  readonly fillers: Filler[];
}

/** u* as a short list of terms. No array is built until a design asks for totals. */
export class Terms {
  readonly parts = new Map<Ranking, Part>();
  /** Where it took a density: heaps there matter. */
  readonly points: { readonly sample: WeightedRows; readonly x: number }[] = [];
  /** A slope was taken across a window of rows, since the estimate moves in jumps. */
  windowed = false;
  /** It holds the u* of a kernel density, which leaves out the lesser error of a bandwidth that the data chose. */
  kernel = false;

  /** Whether it is the estimate's derivative in each weight in this very sample, and not only as samples grow. */
  get isExact(): boolean {
    return this.points.length === 0 && !this.windowed && !this.kernel;
  }

  /** Takes over what `other` rests on, for slopes that are measured once and used in several estimates. */
  restOn(other: Terms): void {
    this.points.push(...other.points);
    this.windowed ||= other.windowed;
    this.kernel ||= other.kernel;
  }

  #part(ranking: Ranking): Part {
    let part = this.parts.get(ranking);
    if (!part) {
      part = { steps: [], fillers: [] };
      this.parts.set(ranking, part);
    }
    return part;
  }

  step(ranking: Ranking, end: number, a: number, b = 0): void {
    const { steps } = this.#part(ranking);
    let place = steps.length;
    for (; place > 0 && steps[place - 1].end < end; place--) steps[place] = steps[place - 1];
    steps[place] = { end, a, b };
  }

  fill(ranking: Ranking, filler: Filler): void {
    this.#part(ranking).fillers.push(filler);
  }

  vector(ranking: Ranking, values: Float64Array, scale: number): void {
    this.fill(ranking, (u) => ranking.memory.sweep(addScaled, values.length, u, values, scale));
  }

  density(sample: WeightedRows, x: number): number {
    this.points.push({ sample, x });
    return sample.density(x);
  }

  /** Moves the terms that fall on smoothed points to the rows that they came from. */
  onRows(): this {
    this.points.forEach(({ sample, x }, k) => {
      this.points[k] = { sample: sample.unsmoothed, x };
    });
    for (const ranking of this.parts.keys()) {
      const { spread } = ranking;
      if (!spread) continue;
      const part = this.#part(ranking);
      this.parts.delete(ranking);
      this.fill(spread.source, (u) => spread.addToRows(valuesOfPart(ranking, part), u));
    }
    return this;
  }
}

/** Steps in descending order of `end`, as disjoint runs of rows, from the last run to the first. */
export function segments(steps: readonly Step[], n: number): (Step & { readonly start: number })[] {
  const runs: ReturnType<typeof segments> = [];
  let end = n;
  let a = 0;
  let b = 0;
  for (const step of steps) {
    if (step.end < end) runs.push({ start: step.end, end, a, b });
    end = step.end;
    a += step.a;
    b += step.b;
  }
  if (end > 0) runs.push({ start: 0, end, a, b });
  return runs;
}

/** Writes a part's u* for each of the ranking's rows into `u`. */
export function evaluatePart({ y, memory }: Ranking, { steps, fillers }: Part, u: Float64Array): void {
  for (const { start, end, a, b } of segments(steps, y.length)) memory.sweep(fillLine, end - start, start, u, y, a, b);
  for (const filler of fillers) filler(u);
}

/** The same, in an array of its own. */
export function valuesOfPart(ranking: Ranking, part: Part): Float64Array {
  const u = new Float64Array(ranking.n);
  evaluatePart(ranking, part, u);
  return u;
}
