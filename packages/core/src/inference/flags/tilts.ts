// If the weights w become w·(1 + ε·d), an estimate moves by ε·Σw·d·u*. This sets the two side by side.
import type { Distribution } from "../../contracts/density.ts";
import { Estimator, type Observations, type RowSets } from "../../registry/estimator.ts";
import type { Estimand } from "../../registry/formula.ts";
import { type Influence, influenceOf } from "../../sample/linear/influence.ts";
import { ancestors, type Node } from "../../sample/linear/node.ts";
import { valuesOfPart } from "../../sample/linear/terms.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { dot } from "../../sample/rows/sums.ts";
import type { Survey } from "../../variance/survey.ts";
import { thinned } from "./thinned.ts";

/** A measure is estimated anew for each of its outputs, so they share the rows, down to the fewest. */
const [MOST_ROWS, FEWEST_ROWS] = [10_000, 2000];

const outputsOf = ({ calls }: Estimand): number =>
  Math.max(
    ...calls.map(({ definition, params }) => (definition.outputsFor?.(params) ?? definition.outputs)?.length ?? 1),
  );

/** One result under a few patterns of tilt. A graph is the nodes of an estimate, itself first. */
export class Tilts {
  /** Under the full sample's weights. */
  readonly graph: Node[];
  readonly influence: Influence;
  /** What the measures' own rows are ranked by. */
  readonly variables: readonly string[];
  /** Each density that the graph or its u* took. */
  readonly densities: { readonly distribution: Distribution; readonly x: number }[] = [];
  readonly #survey: Survey;
  readonly #evaluate: (weigh: (ranking: Ranking) => Float64Array, densityScale: number) => Node;
  /** Each has a number from −1 to 1 for each row of the data. */
  readonly #patterns: Float64Array[];
  readonly #graphs = new Map<number, Node[][]>();

  constructor(survey: Survey, estimand: Estimand, domain: number) {
    const rankings = thinned(survey.rankings, Math.max(Math.round(MOST_ROWS / outputsOf(estimand)), FEWEST_ROWS));
    this.#survey = survey;
    this.#evaluate = (weigh, scale) =>
      new Estimator(this.#observed(rankings, scale), { weigh, emptyIsZero: true }).evaluate(estimand, domain).node;
    this.graph = ancestors(this.#evaluate((ranking) => survey.weightsOf(ranking), 1));
    this.influence = influenceOf(this.graph[0]);
    const ranked = estimand.calls.flatMap((call) => [
      ...survey.sides.map((side) => rankings.of(call, domain, side)),
      rankings.population(call),
    ]);
    this.variables = ranked.map(({ variable }) => variable);
    const wave = (shape: (p: number) => number): Float64Array => {
      const pattern = new Float64Array(survey.data.rows);
      for (const { rows } of ranked.toReversed())
        for (let i = 0; i < rows.length; i++) pattern[rows[i]] = shape((i + 0.5) / rows.length);
      return pattern;
    };
    const waves = [wave((p) => Math.cos(Math.PI * p)), wave((p) => 0.3 + 0.7 * Math.cos(2 * Math.PI * p))];
    this.#patterns = [...waves, this.#alongInfluence()];
  }

  #observed(rankings: RowSets, scale: number): Observations {
    const survey = this.#survey;
    const { definition, params } = survey.settings.density;
    const listens = this.#patterns === undefined;
    const at: typeof definition.at = (distribution, x, own) => {
      if (listens) this.densities.push({ distribution, x });
      return scale * definition.at(distribution, x, own);
    };
    const settings = { ...survey.settings, density: { definition: { ...definition, at }, params } };
    return { settings, data: survey.data, rankings, weightsOf: (ranking) => survey.weightsOf(ranking) };
  }

  /** The direction in which the estimate is said to move most. It reaches what other columns do to it. */
  #alongInfluence(): Float64Array {
    const pattern = new Float64Array(this.#survey.data.rows);
    for (const [ranking, part] of this.influence.parts) {
      const u = valuesOfPart(ranking, part);
      const typical = u.reduce((sum, value) => sum + (Math.abs(value) || 0), 0) / u.length;
      for (let i = 0; i < u.length; i++) pattern[ranking.rows[i]] = Math.tanh(u[i] / typical) || 0;
    }
    return pattern;
  }

  /** For each pattern, the graph under a tilt of this size. */
  at(step: number): Node[][] {
    const tilted = (pattern: Float64Array): Node =>
      this.#evaluate(
        (ranking) => this.#survey.weightsOf(ranking).map((w, i) => w * (1 + step * pattern[ranking.rows[i]])),
        1,
      );
    const graphs =
      this.#graphs.get(step) ?? this.#patterns.map((pattern) => (step === 0 ? this.graph : ancestors(tilted(pattern))));
    this.#graphs.set(step, graphs);
    return graphs;
  }

  /** For each pattern, how fast a node of the graph moves. */
  moved(place: number, step: number): number[] {
    const down = this.at(-step);
    return this.at(step).map((up, k) => (up[place].value - down[k][place].value) / (2 * step));
  }

  /** How fast the terms of a u* say that it moves, along one pattern. */
  claimed({ parts }: Influence, pattern: number): number {
    const d = this.#patterns[pattern];
    return [...parts].reduce((sum, [ranking, part]) => {
      const tilted = valuesOfPart(ranking, part).map((u, i) => u * d[ranking.rows[i]]);
      return sum + dot(this.#survey.weightsOf(ranking), tilted);
    }, 0);
  }

  /** Whether the estimate itself, and not just its u*, depends on a density. */
  restsOnDensity(): boolean {
    return this.#evaluate((ranking) => this.#survey.weightsOf(ranking), 2).value !== this.graph[0].value;
  }
}
