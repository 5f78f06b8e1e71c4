import type { ColumnSource } from "../contracts/columns.ts";
import type { Read } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import { count, quote } from "../contracts/wording.ts";
import type { ColumnExpression } from "../data/expression.ts";
import type { MeasureCall } from "../registry/specs.ts";
import { Ranking } from "../sample/rows/ranking.ts";
import type { Plan } from "./plan.ts";
import { prepare } from "./prepare.ts";
import { rowsLabelled, type Scope } from "./scope.ts";

/** 1 for the rows that have a value in each of these columns. */
function complete(data: ColumnSource, reads: readonly Read[]): Uint8Array {
  const present = new Uint8Array(data.rows).fill(1);
  for (const { column, as } of reads) {
    const [values, missing] = as === "numbers" ? [data.numbers(column), NaN] : [data.labels(column).codes, -1];
    for (let row = 0; row < present.length; row++) if (Object.is(values[row], missing)) present[row] = 0;
  }
  return present;
}

/** The rankings that measures are computed on. Each variable is sorted once; every domain is a subset in that order. */
export class Rankings {
  readonly #plan: Plan;
  readonly #data: ColumnSource;
  readonly #scope: Scope;
  readonly #weights: Float64Array;
  readonly #keepWeightless: boolean;
  readonly #warn: (message: string) => void;
  readonly #cache = new Map<string, unknown>();
  readonly #byCall = new Map<MeasureCall, Ranking[][]>();

  /** Rows of zero weight are kept only if replicate weights might give them some. */
  constructor(
    plan: Plan,
    data: ColumnSource,
    scope: Scope,
    weighting: { readonly weights: Float64Array; readonly keepWeightless: boolean },
    warn: (message: string) => void,
  ) {
    this.#plan = plan;
    this.#data = data;
    this.#scope = scope;
    this.#weights = weighting.weights;
    this.#keepWeightless = weighting.keepWeightless;
    this.#warn = warn;
  }

  #once<T>(key: readonly unknown[], make: () => T): T {
    const text = JSON.stringify(key);
    if (!this.#cache.has(text)) this.#cache.set(text, make());
    return this.#cache.get(text) as T;
  }

  #sorted(y: ColumnExpression): Ranking {
    const [data, weights, { included }] = [this.#data, this.#weights, this.#scope];
    const values = y.evaluate(data, this.#warn);
    const present = y.isColumn ? undefined : complete(data, y.inputs);
    const keepWeightless = this.#keepWeightless;
    const rows = this.#plan.memory.zeros(Int32Array, data.rows);
    let n = 0;
    let missing = 0;
    let weightless = 0;
    for (let row = 0; row < rows.length; row++) {
      if (included[row] === 0) continue;
      const absent = present ? present[row] === 0 : Number.isNaN(values[row]);
      if (weights[row] === 0) {
        weightless++;
        if (keepWeightless && !absent && Number.isFinite(values[row])) rows[n++] = row;
      } else if (absent) missing++;
      else if (Number.isFinite(values[row])) rows[n++] = row;
      else {
        throw new InputError(
          `${data.name}, ${data.locate(row)}: ${quote(y.text)} is ${values[row]}, not a finite number. ` +
            "Leave such rows out with --where, or bound the value with max() or min().",
        );
      }
    }
    if (missing > 0)
      this.#warn(`${y.text} is missing in ${count(missing, "row")}, left out of its estimates and kept in the design.`);
    if (weightless > 0)
      this.#warn(`The weight is zero in ${count(weightless, "row")}, kept in the design and not counted in n.`);
    return prepare(
      Ranking.sorted(y.text, values, rows.subarray(0, n), this.#plan.memory),
      this.#plan.limits,
      weights,
      this.#warn,
    );
  }

  /** The whole population's ranking for a call, before its own `where`. */
  population(call: MeasureCall): Ranking {
    return this.#rankings(call, 0)[0];
  }

  /** `side` picks one of the two domains that a contrast compares. */
  of(call: MeasureCall, domain: number, side?: 0 | 1): Ranking {
    const rankings = this.#rankings(call, side === undefined ? 1 : 2 + side);
    if (domain >= rankings.length) {
      const { codes, domains } = this.#scope;
      for (const part of rankings[0].split(codes, domains.length - 1)) rankings.push(part);
    }
    return rankings[domain];
  }

  /**
   * The whole ranking and, once one is asked for, each domain's. Stage 0 is unfiltered, 1 applies the call's `where`,
   * 2 and 3 a side as well.
   */
  #rankings(call: MeasureCall, stage: number): Ranking[] {
    const stages = this.#byCall.get(call) ?? [];
    if (stages[stage]) return stages[stage];
    this.#byCall.set(call, stages);
    const y = (call.y ?? this.#plan.y) as ColumnExpression;
    const key = [
      y.text,
      call.columns.map(({ column, as }) => [column, as]),
      stage > 0 && (call.where?.text ?? false),
      stage > 1 && stage,
    ];
    stages[stage] = this.#once(key, () => [
      stage === 0 || (stage === 1 && !call.where) ? this.#withColumns(y, call.columns) : this.#filtered(call, stage),
    ]);
    return stages[stage];
  }

  #withColumns(y: ColumnExpression, columns: readonly Read[]): Ranking {
    const ranking = this.#once([y.text], () => this.#sorted(y));
    if (columns.length === 0) return ranking;
    const kept = ranking.filter(complete(this.#data, columns));
    if (kept.n < ranking.n) {
      const names = columns.map(({ column }) => column).join(" or ");
      this.#warn(`${names} is missing in ${count(ranking.n - kept.n, "row")}, left out of the measures that use it.`);
    }
    return kept;
  }

  #filtered(call: MeasureCall, stage: number): Ranking {
    const { contrast } = this.#plan;
    if (stage > 1 && contrast) {
      const keep = rowsLabelled(this.#data.labels(contrast.column), contrast.column, contrast.values[stage - 2]);
      return this.of(call, 0).filter(keep);
    }
    return this.population(call).filter(
      new Uint8Array((call.where as ColumnExpression).evaluate(this.#data, this.#warn)),
    );
  }
}
