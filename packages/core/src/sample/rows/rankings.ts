import type { ColumnSource } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import { count, quote } from "../../contracts/wording.ts";
import { type Population, rowsLabelled } from "../../data/domains.ts";
import type { ColumnExpression } from "../../data/expression.ts";
import type { Memory } from "../../data/memory.ts";
import { Ranking } from "./ranking.ts";
import { type Limits, trim } from "./trimming.ts";

/** What picks a measure's rows: its variable, its own `where`, and the other columns that a row must have. */
export interface Term {
  readonly y?: ColumnExpression;
  readonly where?: ColumnExpression;
  readonly columns: readonly Read[];
  /** Other variables that a row must have. */
  readonly alongside?: readonly ColumnExpression[];
}

/** Two domains of one sample, to be compared: the second minus, or over, the first. */
export interface Contrast {
  readonly column: string;
  readonly values: readonly [string, string];
  readonly kind: "difference" | "ratio";
}

export interface RankingSettings {
  /** The variable of a term that names none. */
  readonly y: ColumnExpression | undefined;
  readonly limits: Limits;
  readonly contrast?: Contrast;
  readonly memory: Memory;
}

/** 1 for the rows that have a value in each of these columns and variables. */
function complete(data: ColumnSource, reads: readonly Read[], variables: readonly ColumnExpression[]): Uint8Array {
  const present = new Uint8Array(data.rows).fill(1);
  const keepKnown = (values: ArrayLike<number>, missing: number): void => {
    for (let row = 0; row < present.length; row++) if (Object.is(values[row], missing)) present[row] = 0;
  };
  for (const { column, as } of reads) {
    if (as === "numbers") keepKnown(data.numbers(column), NaN);
    else keepKnown(data.labels(column).codes, -1);
  }
  // A variable's warnings are given where it is sorted.
  for (const variable of variables)
    keepKnown(
      variable.evaluate(data, () => {}),
      NaN,
    );
  return present;
}

/** The rankings that measures are computed on. Each variable is sorted once; every domain is a subset in that order. */
export class Rankings {
  readonly #settings: RankingSettings;
  readonly #data: ColumnSource;
  readonly #population: Population;
  readonly #weights: Float64Array;
  readonly #keepWeightless: boolean;
  readonly #subsample: boolean | undefined;
  readonly #warn: (message: string) => void;
  readonly #cache = new Map<string, unknown>();
  readonly #byTerm = new Map<Term, Ranking[][]>();

  /** Rows of zero weight are kept only if replicate weights might give them some. */
  constructor(
    settings: RankingSettings,
    data: ColumnSource,
    population: Population,
    weighting: { readonly weights: Float64Array; readonly keepWeightless: boolean; readonly subsample?: boolean },
    warn: (message: string) => void,
  ) {
    this.#settings = settings;
    this.#data = data;
    this.#population = population;
    this.#weights = weighting.weights;
    this.#keepWeightless = weighting.keepWeightless;
    this.#subsample = weighting.subsample;
    this.#warn = warn;
  }

  #once<T>(key: readonly unknown[], make: () => T): T {
    const text = JSON.stringify(key);
    if (!this.#cache.has(text)) this.#cache.set(text, make());
    return this.#cache.get(text) as T;
  }

  #sorted(y: ColumnExpression): Ranking {
    const [data, weights, { included }] = [this.#data, this.#weights, this.#population];
    const values = y.evaluate(data, this.#warn);
    const keepWeightless = this.#keepWeightless;
    const rows = this.#settings.memory.zeros(Int32Array, data.rows);
    let n = 0;
    let missing = 0;
    let weightless = 0;
    for (let row = 0; row < rows.length; row++) {
      if (included[row] === 0) continue;
      const absent = Number.isNaN(values[row]);
      if (weights[row] === 0) {
        weightless++;
        if (keepWeightless && !absent && Number.isFinite(values[row])) rows[n++] = row;
      } else if (absent) missing++;
      else if (Number.isFinite(values[row])) rows[n++] = row;
      else {
        throw new InputError(
          `${data.name}, ${data.locate(row)}: ${quote(y.text)} has no finite value. ` +
            "Leave such rows out with --where, or bound the value with max() or min().",
        );
      }
    }
    if (missing > 0)
      this.#warn(`${y.text} is missing in ${count(missing, "row")}, left out of its estimates and kept in the design.`);
    if (weightless > 0 && !this.#subsample)
      this.#warn(`The weight is zero in ${count(weightless, "row")}, kept in the design and not counted in n.`);
    return trim(
      Ranking.sorted(y.text, values, rows.subarray(0, n), this.#settings.memory),
      this.#settings.limits,
      weights,
      this.#warn,
    );
  }

  /** The whole population's ranking for a term, before its own `where`. */
  population(term: Term): Ranking {
    return this.#rankings(term, 0)[0];
  }

  /** `side` picks one of the two domains that a contrast compares. */
  of(term: Term, domain: number, side?: 0 | 1): Ranking {
    const rankings = this.#rankings(term, side === undefined ? 1 : 2 + side);
    if (domain >= rankings.length) {
      const { codes, domains } = this.#population;
      for (const part of rankings[0].split(codes, domains.length - 1)) rankings.push(part);
    }
    return rankings[domain];
  }

  /**
   * The whole ranking and, once one is asked for, each domain's. Stage 0 is unfiltered, 1 applies the term's `where` and the subgroup,
   * 2 and 3 a side as well.
   */
  #rankings(term: Term, stage: number): Ranking[] {
    const stages = this.#byTerm.get(term) ?? [];
    if (stages[stage]) return stages[stage];
    this.#byTerm.set(term, stages);
    const y = (term.y ?? this.#settings.y) as ColumnExpression;
    const key = [
      y.text,
      term.columns.map(({ column, as }) => [column, as]),
      term.alongside?.map(({ text }) => text),
      stage > 0 && (term.where?.text ?? this.#population.subgroup !== undefined),
      stage > 1 && stage,
    ];
    stages[stage] = this.#once(key, () => [
      stage === 0 || (stage === 1 && !term.where && !this.#population.subgroup)
        ? this.#withColumns(y, term)
        : this.#filtered(term, stage),
    ]);
    return stages[stage];
  }

  #withColumns(y: ColumnExpression, { columns, alongside = [] }: Term): Ranking {
    const ranking = this.#once([y.text], () => this.#sorted(y));
    if (columns.length + alongside.length === 0) return ranking;
    const kept = ranking.filter(complete(this.#data, columns, alongside));
    if (kept.n < ranking.n) {
      const names = [...alongside.map(({ text }) => text), ...columns.map(({ column }) => column)].join(" or ");
      this.#warn(`${names} is missing in ${count(ranking.n - kept.n, "row")}, left out of the measures that use it.`);
    }
    return kept;
  }

  #filtered(term: Term, stage: number): Ranking {
    const { contrast } = this.#settings;
    if (stage > 1 && contrast) {
      const keep = rowsLabelled(this.#data.labels(contrast.column), contrast.column, contrast.values[stage - 2]);
      return this.of(term, 0).filter(keep);
    }
    return this.population(term).filter(this.#wanted(term));
  }

  /** 1 for the rows that a term would use, if they had its columns. */
  #wanted({ where }: Term): Uint8Array {
    const { subgroup, included } = this.#population;
    const rows = subgroup ?? included;
    if (!where) return rows;
    return this.#once(["wanted", where.text], () =>
      new Uint8Array(where.evaluate(this.#data, this.#warn)).map((kept, row) => kept & rows[row]),
    );
  }

  /** The rows with weight that a term leaves out for a missing value. */
  incomplete(term: Term): Int32Array {
    const y = (term.y ?? this.#settings.y) as ColumnExpression;
    const variables = [y, ...(term.alongside ?? [])];
    return this.#once(
      ["incomplete", variables.map(({ text }) => text), term.where?.text, term.columns.map(({ column }) => column)],
      () => {
        const [wanted, present] = [this.#wanted(term), complete(this.#data, term.columns, variables)];
        const rows: number[] = [];
        for (let row = 0; row < wanted.length; row++)
          if (wanted[row] > present[row] && this.#weights[row] > 0) rows.push(row);
        return Int32Array.from(rows);
      },
    );
  }
}
