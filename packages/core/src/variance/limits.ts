// Trimming and coding points that are estimates: found again under each set of weights, and counted in u*.
import { InputError, UndefinedError } from "../contracts/errors.ts";
import { quote } from "../contracts/wording.ts";
import type { ColumnExpression } from "../data/expression.ts";
import { once } from "../data/once.ts";
import { Estimator, type Observations, type RowSets, type Weighting } from "../registry/estimator.ts";
import type { Estimand } from "../registry/formula.ts";
import { Node } from "../sample/linear/node.ts";
import type { Rankings } from "../sample/rows/rankings.ts";
import { LIMITS, type Limit } from "../sample/rows/trimming.ts";
import type { Warn } from "../sample/rows/variables.ts";

export interface EstimatedLimit extends Omit<Limit, "at"> {
  /** Estimated before any limit applies. */
  readonly estimand: Estimand;
  /** What it limits: its column, or else the run's one variable. */
  readonly variable: ColumnExpression;
}

export const isEstimated = (limit: Limit | EstimatedLimit): limit is EstimatedLimit => "estimand" in limit;

/** The estimates with one limit a little lower and a little higher, and how far apart those limits count as being. */
interface Secant {
  readonly ends: readonly Estimator[];
  readonly width: number;
}

export class EstimatedLimits {
  /** At the full sample's limits. */
  readonly rankings: Rankings;
  readonly #unlimited: Observations & { readonly rankings: Rankings };
  /** A limit is one amount for both sides of a contrast. */
  readonly #whole: Observations;
  readonly #fixed: readonly Limit[];
  readonly #limits: readonly EstimatedLimit[];
  readonly #estimator: Estimator;
  readonly #points: readonly Node[];
  #secants: Secant[] | undefined;

  constructor(
    unlimited: Observations & { readonly rankings: Rankings },
    limits: readonly (Limit | EstimatedLimit)[],
    warn: Warn,
  ) {
    this.#unlimited = unlimited;
    this.#fixed = limits.filter((limit): limit is Limit => !isEstimated(limit));
    this.#limits = limits.filter(isEstimated);
    this.#whole = { ...unlimited, settings: { ...unlimited.settings, contrast: undefined } };
    this.#estimator = new Estimator(this.#whole);
    try {
      this.#points = this.#pointsUnder(this.#estimator);
    } catch (error) {
      if (!(error instanceof UndefinedError)) throw error;
      throw new InputError(`No limit can be set, as ${error.message}. Give an amount.`);
    }
    this.rankings = this.#at(this.#points, warn);
  }

  #pointsUnder(estimator: Estimator): Node[] {
    return this.#limits.map(({ kind, estimand }) => {
      try {
        return estimator.evaluate(estimand, 0).node;
      } catch (error) {
        if (!(error instanceof UndefinedError)) throw error;
        throw new UndefinedError(`${LIMITS[kind].flag} ${quote(estimand.label)} has no value: ${error.message}`);
      }
    });
  }

  #at(points: readonly Node[], warn?: Warn): Rankings {
    const limits = this.#limits.map((limit, k) => ({ ...limit, at: points[k].value }));
    return this.#unlimited.rankings.limitedBy([...this.#fixed, ...limits], warn);
  }

  /** The rows at the limits that other weights give. A limit with no value there fails the estimates that ask for rows. */
  under(weighting: Weighting): RowSets {
    const found = once(() => this.#at(this.#pointsUnder(new Estimator(this.#whole, weighting))));
    return { of: (...which) => found().of(...which), population: (term) => found().population(term) };
  }

  /**
   * An estimate is continuous in a coding point. In a trimming point it moves by steps, so its slope is taken in the
   * ranks, over two standard errors each way, and turned into money by the density that a quantile's own u* uses.
   */
  #window({ kind, variable }: EstimatedLimit, amount: number): { ends: [number, number]; width: number } {
    const ranking = this.#unlimited.rankings.population({ y: variable, columns: [] });
    const sample = this.#estimator.sample(ranking, ranking);
    const { sums, distribution } = sample;
    if (!LIMITS[kind].trims) {
      const step = 1e-6 * (Math.abs(amount) || sums.quantile(0.99) - sums.quantile(0.01));
      return { ends: [amount - step, amount + step], width: 2 * step };
    }
    const share = (x: number): number => sums.weightOf(ranking.countUpTo(x, LIMITS[kind].lower)) / sums.size;
    const p = distribution.cdf(amount);
    const reach = Math.min(2 * Math.sqrt((p * (1 - p)) / distribution.effectiveSize), 0.75 * Math.min(p, 1 - p));
    // At least to the next values, as the limit may lie in a heap that is wider than this.
    const below = ranking.y[Math.max(ranking.countUpTo(amount, true) - 1, 0)];
    const above = ranking.y[Math.min(ranking.countUpTo(amount), ranking.n - 1)];
    const [low, high] = [Math.min(sums.quantile(p - reach), below), Math.max(sums.quantile(p + reach), above)];
    return { ends: [low, high], width: reach > 0 ? (share(high) - share(low)) / sample.density(amount) : 0 };
  }

  #secant(limit: EstimatedLimit, place: number): Secant {
    const { ends, width } = this.#window(limit, this.#points[place].value);
    const at = (amount: number): Estimator =>
      new Estimator(this.#unlimited, undefined, this.#at(this.#points.with(place, new Node(amount))));
    return { ends: width > 0 ? ends.map(at) : [], width };
  }

  /** The same value as the full sample's `estimate`, with the limits' share of its u*. */
  counted(estimate: Node, estimand: Estimand, domain: number): Node {
    this.#secants ??= this.#limits.map((limit, place) => this.#secant(limit, place));
    return this.#secants.reduce((node, { ends, width }, k) => {
      const [low = 0, high = 0] = ends.map((estimator) => estimator.evaluate(estimand, domain).node.value);
      const point = this.#points[k];
      const moves = Math.abs(high - low) > 1e-14 * Math.abs(estimate.value);
      return moves ? node.add(point.sub(point.value).mul((high - low) / width)) : node;
    }, estimate);
  }

  release(): void {
    for (const { ends } of this.#secants ?? []) for (const estimator of ends) estimator.release();
  }
}
