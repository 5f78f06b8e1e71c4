// Trimming, and top- and bottom-coding, of every variable or of one column.

import type { ColumnSource } from "../../contracts/columns.ts";
import { InputError } from "../../contracts/errors.ts";
import { count } from "../../contracts/wording.ts";
import type { ColumnExpression } from "../../data/expression.ts";
import { gather } from "../../data/vectors.ts";
import { Cumulative } from "./cumulative.ts";
import type { Ranking } from "./ranking.ts";
import type { Variables, Warn } from "./variables.ts";

export const LIMITS = {
  trimBelow: { flag: "--trim-below", lower: true, trims: true, does: "is left out for being below" },
  trimAbove: { flag: "--trim-above", lower: false, trims: true, does: "is left out for being above" },
  bottomCode: { flag: "--bottom-code", lower: true, trims: false, does: "is raised to" },
  topCode: { flag: "--top-code", lower: false, trims: false, does: "is lowered to" },
};
export type LimitKind = keyof typeof LIMITS;

export interface Limit {
  readonly kind: LimitKind;
  /** The column that it limits, in every variable made from it. Without one, it limits each variable itself. */
  readonly column?: ColumnExpression;
  /** An amount, or a percentile that is found once, on the whole population, and then held fixed. */
  readonly at: number | { readonly p: number };
  /** Where the amount comes from, as a sentence. */
  readonly origin?: string;
}

type Points = Record<LimitKind, number>;

/** The amounts of some limits on one variable or column. */
function pointsOf(limits: readonly Limit[], ranking: Ranking, weights: Float64Array): Points {
  const points = { trimBelow: -Infinity, trimAbove: Infinity, bottomCode: -Infinity, topCode: Infinity };
  for (const { kind, at } of limits) {
    if (typeof at === "number") points[kind] = at;
    else if (ranking.n > 0)
      points[kind] = ranking
        .cached("sums", () => new Cumulative(ranking, gather(weights, ranking.rows)))
        .quantile(at.p);
  }
  return points;
}

/** The rows that each limit affects. Those that are trimmed are not also coded. */
function affected(ranking: Ranking, { trimBelow, trimAbove, bottomCode, topCode }: Points): Points {
  const start = ranking.countUpTo(trimBelow, true);
  const end = Math.max(ranking.countUpTo(trimAbove), start);
  const within = (place: number): number => Math.min(Math.max(place, start), end);
  return {
    trimBelow: start,
    trimAbove: ranking.n - end,
    bottomCode: within(ranking.countUpTo(bottomCode, true)) - start,
    topCode: end - within(ranking.countUpTo(topCode)),
  };
}

function tell(limits: readonly Limit[], ranking: Ranking, points: Points, warn: Warn): void {
  for (const [low, high] of [
    ["trimBelow", "trimAbove"],
    ["bottomCode", "topCode"],
  ] as const) {
    if (points[low] > points[high])
      throw new InputError(
        `${LIMITS[low].flag} (${points[low]}) is above ${LIMITS[high].flag} (${points[high]}). Swap them.`,
      );
  }
  const rows = affected(ranking, points);
  for (const { kind, origin } of ranking.n > 0 ? limits : []) {
    const { flag, does } = LIMITS[kind];
    warn(
      `${flag}: ${ranking.variable} in ${count(rows[kind], "row")} ${does} ${points[kind]}.${origin ? ` ${origin}` : ""}`,
    );
  }
}

function limit(ranking: Ranking, points: Points): Ranking {
  const { trimBelow, trimAbove, bottomCode, topCode } = affected(ranking, points);
  const [start, end] = [trimBelow, ranking.n - trimAbove];
  const y = ranking.y.slice(start, end);
  y.fill(points.bottomCode, 0, bottomCode).fill(points.topCode, y.length - topCode);
  return ranking.like(ranking.rows.subarray(start, end), y);
}

function coded(data: ColumnSource, column: string, { bottomCode, topCode }: Points): ColumnSource {
  const values = data.numbers(column).map((value) => Math.min(Math.max(value, bottomCode), topCode));
  return { ...data, numbers: (name) => (name === column ? values : data.numbers(name)) };
}

/** The variables under some limits. Without `warn`, nothing is said of them. */
export class Limited {
  readonly #variables: Variables;
  readonly #own: readonly Limit[];
  readonly #warn: Warn | undefined;
  readonly #codedColumns = new Set<string>();
  /** The variables and columns in which a top code has lowered some value. */
  readonly #lowered = new Set<string>();
  #data: ColumnSource;
  /** 1 for the rows that no column's trimming leaves out. */
  #kept: Uint8Array | undefined;
  readonly #coded = new Map<string, { ranking: Ranking; points: Points }>();

  constructor(variables: Variables, limits: readonly Limit[], warn?: Warn) {
    this.#variables = variables;
    this.#own = limits.filter(({ column }) => !column);
    this.#warn = warn;
    this.#data = variables.data;
    const columns = new Map(
      limits.flatMap(({ column }) => (column ? [[column.reads[0].column, column] as const] : [])),
    );
    for (const [name, column] of columns) {
      const own = limits.filter((each) => each.column?.reads[0].column === name);
      const points = this.#pointsOf(own, variables.sorted(column), name);
      if (own.some(({ kind }) => LIMITS[kind].trims)) this.#trim(variables.data.numbers(name), points);
      if (own.every(({ kind }) => LIMITS[kind].trims)) continue;
      this.#data = coded(this.#data, name, points);
      this.#codedColumns.add(name);
    }
  }

  #pointsOf(limits: readonly Limit[], ranking: Ranking, name: string): Points {
    const points = pointsOf(limits, ranking, this.#variables.weights.of());
    if (affected(ranking, points).topCode > 0) this.#lowered.add(name);
    if (this.#warn) tell(limits, ranking, points, this.#warn);
    return points;
  }

  #trim(values: Float64Array, { trimBelow, trimAbove }: Points): void {
    this.#kept ??= new Uint8Array(values.length).fill(1);
    for (let row = 0; row < values.length; row++)
      if (values[row] < trimBelow || values[row] > trimAbove) this.#kept[row] = 0;
  }

  #sorted(y: ColumnExpression, size?: string): Ranking {
    return y.reads.some(({ column }) => this.#codedColumns.has(column))
      ? this.#variables.sort(y, size, this.#data, this.#warn ?? ((): void => {}))
      : this.#variables.sorted(y, size);
  }

  /** Whether the run's own top code has lowered any value of a variable that has been asked for. */
  lowers(y: ColumnExpression): boolean {
    return (
      this.#lowered.has(y.text) ||
      y.reads.some(({ column }) => this.#codedColumns.has(column) && this.#lowered.has(column))
    );
  }

  /** The limits are the population's, whatever the `size`. */
  of(y: ColumnExpression, size?: string): Ranking {
    const kept = (ranking: Ranking): Ranking => (this.#kept ? ranking.filter(this.#kept) : ranking);
    if (this.#own.length === 0) return kept(this.#sorted(y, size));
    let whole = this.#coded.get(y.text);
    if (!whole) {
      const ranking = this.#sorted(y);
      whole = { ranking, points: this.#pointsOf(this.#own, ranking, y.text) };
      this.#coded.set(y.text, whole);
    }
    return kept(limit(size === undefined ? whole.ranking : this.#sorted(y, size), whole.points));
  }
}
