import { addScaled, fillLine } from "../../data/vectors.ts";
import type { Ranking } from "../rows/ranking.ts";
import type { WeightedSample } from "../sample.ts";
import { ancestors, type Node, placeOf } from "./node.ts";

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
export class Influence {
  readonly parts = new Map<Ranking, Part>();
  /** Multiples of the u* of estimates that all domains share. */
  readonly shared: { readonly node: Node; readonly scale: number }[] = [];
  /** Where it took a density: heaps there matter. */
  readonly points: { readonly sample: WeightedSample; readonly x: number }[] = [];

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
    this.fill(ranking, (u) => addScaled(u, 0, values, values.length, scale));
  }

  density(sample: WeightedSample, x: number): number {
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
      this.fill(spread.source, (u) => {
        const values = new Float64Array(ranking.n);
        evaluatePart(ranking, part, values);
        spread.addToRows(values, u);
      });
    }
    return this;
  }
}

/** The u* of `root`, by reverse accumulation. Nodes that are `shared` stay as they are, with their coefficient. */
export function influenceOf(root: Node, shared?: (node: Node) => boolean): Influence {
  const influence = new Influence();
  const nodes = ancestors(root, shared);
  const adjoints = nodes.map((node): number => (node === root ? 1 : 0));
  for (let place = 0; place < nodes.length; place++) {
    const node = nodes[place];
    const adjoint = adjoints[place];
    if (adjoint === 0) continue;
    if (shared?.(node)) {
      influence.shared.push({ node, scale: adjoint });
      continue;
    }
    const { inputs, operation, leaf } = node;
    leaf?.own?.(influence, adjoint);
    for (let k = 0; k < inputs.length; k++) {
      if (inputs[k].isConstant) continue;
      const slope = operation
        ? operation.slope(k, inputs[0].value, inputs[inputs.length - 1].value, node.value)
        : (leaf?.slope?.(k, influence) ?? 0);
      adjoints[placeOf(nodes, inputs[k])] += adjoint * slope;
    }
  }
  return influence.onRows();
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
export function evaluatePart({ y }: Ranking, { steps, fillers }: Part, u: Float64Array): void {
  for (const { start, end, a, b } of segments(steps, y.length)) {
    if (b === 0) u.fill(a, start, end);
    else fillLine(u, y, start, end, a, b);
  }
  for (const filler of fillers) filler(u);
}
