import type { ColumnSource } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { count } from "../../contracts/wording.ts";
import { type Population, partitionOf, rowsLabelled } from "../../data/domains.ts";
import type { ColumnExpression } from "../../data/expression.ts";
import type { Ranking } from "./ranking.ts";
import { type Limit, Limited } from "./trimming.ts";
import type { Variables, Warn } from "./variables.ts";

/** The `size` of a term that counts each row once. */
export const NO_SIZE = "";

/** What picks a measure's rows: its variable, its own `where`, and the other columns that a row must have. */
export interface Term {
  readonly y?: ColumnExpression;
  readonly where?: ColumnExpression;
  readonly columns: readonly Read[];
  /** Other variables that a row must have. */
  readonly alongside?: readonly ColumnExpression[];
  /** A column that stands for the run's `size` in its own rows. */
  readonly size?: string;
  /** For a term that sets a line or a limit: it is of the whole population, whatever the domain and the subgroup. */
  readonly whole?: boolean;
  /** For a term that sets a domain's own line: the `where` of each measure that it stands within. */
  readonly within?: readonly ColumnExpression[];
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
  readonly contrast?: Contrast;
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

const conditionsOf = ({ where, within = [] }: Term): readonly ColumnExpression[] =>
  where ? [where, ...within] : within;

/** The rankings that measures are computed on. Each variable is sorted once; every domain is a subset in that order. */
export class Rankings {
  readonly #settings: RankingSettings;
  readonly #variables: Variables;
  readonly #limited: Limited;
  readonly #data: ColumnSource;
  readonly #population: Population;
  readonly #warn: Warn;
  readonly #cache = new Map<string, unknown>();
  readonly #byTerm = new WeakMap<Term, Ranking[][]>();

  /** Without `warn`, it is one of many that differ only in their limits, and says nothing. */
  constructor(
    settings: RankingSettings,
    variables: Variables,
    population: Population,
    limits: readonly Limit[],
    warn?: Warn,
  ) {
    this.#settings = settings;
    this.#variables = variables;
    this.#limited = new Limited(variables, limits, warn);
    this.#data = variables.data;
    this.#population = population;
    this.#warn = warn ?? ((): void => {});
  }

  /** The same sorted rows, under other limits. */
  limitedBy(limits: readonly Limit[], warn?: Warn): Rankings {
    return new Rankings(this.#settings, this.#variables, this.#population, limits, warn);
  }

  #once<T>(key: readonly unknown[], make: () => T): T {
    const text = JSON.stringify(key);
    if (!this.#cache.has(text)) this.#cache.set(text, make());
    return this.#cache.get(text) as T;
  }

  /** The whole population's ranking for a term, before its own `where` and `size`. */
  population(term: Term): Ranking {
    return this.#rankings(term, 0)[0];
  }

  /** `side` picks one of the two domains that a contrast compares. */
  of(term: Term, domain: number, side?: 0 | 1): Ranking {
    const rankings = this.#rankings(term, side === undefined ? 1 : 2 + side);
    if (term.whole) return rankings[0];
    if (!rankings[domain]) {
      const { codes, first, count: parts } = partitionOf(this.#population, domain);
      for (const [k, part] of rankings[0].split(codes, parts).entries()) rankings[first + k] = part;
    }
    return rankings[domain];
  }

  /**
   * The whole ranking and, once one is asked for, each domain's. Stage 0 is the population's, 1 applies the term's
   * conditions, its size and the subgroup, 2 and 3 a side as well.
   */
  #rankings(term: Term, stage: number): Ranking[] {
    const stages = this.#byTerm.get(term) ?? [];
    if (stages[stage]) return stages[stage];
    this.#byTerm.set(term, stages);
    const size = stage > 0 ? term.size : undefined;
    const selection = stage > 0 ? this.#selection(term) : undefined;
    const key = [...this.#variableKey(term), size, selection];
    const whole = (): Ranking[] =>
      this.#once([...this.#variableKey(term), size, undefined], () => [this.#withColumns(term, size)]);
    if (stage > 1) stages[stage] = this.#once([...key, stage], () => [this.#onSide(term, stage - 2)]);
    else stages[stage] = selection ? this.#once(key, () => [whole()[0].filter(this.#wanted(term))]) : whole();
    return stages[stage];
  }

  /** Whether a term's variable was top-coded by this run, and not only by the data's producer. */
  isCodedOnRequest(term: Term): boolean {
    return this.#limited.lowers(this.#variableOf(term));
  }

  #variableOf(term: Term): ColumnExpression {
    return (term.y ?? this.#settings.y) as ColumnExpression;
  }

  #variableKey(term: Term): unknown[] {
    const { columns, alongside } = term;
    return [
      this.#variableOf(term).text,
      columns.map(({ column, as }) => [column, as]),
      alongside?.map(({ text }) => text),
    ];
  }

  /** What narrows a term's rows, if anything does. */
  #selection(term: Term): unknown[] | undefined {
    const [conditions, inSubgroup] = [conditionsOf(term), !term.whole && this.#population.subgroup !== undefined];
    return inSubgroup || conditions.length > 0 ? [inSubgroup, ...conditions.map(({ text }) => text)] : undefined;
  }

  #withColumns(term: Term, size: string | undefined): Ranking {
    const [y, { columns, alongside = [] }] = [this.#variableOf(term), term];
    const ranking = this.#once([y.text, size], () => this.#limited.of(y, size));
    if (columns.length + alongside.length === 0) return ranking;
    const kept = ranking.filter(complete(this.#data, columns, alongside));
    if (kept.n < ranking.n && size === undefined) {
      const names = [...alongside.map(({ text }) => text), ...columns.map(({ column }) => column)].join(" or ");
      this.#warn(`${names} is missing in ${count(ranking.n - kept.n, "row")}, left out of the measures that use it.`);
    }
    return kept;
  }

  #onSide(term: Term, side: number): Ranking {
    const { column, values } = this.#settings.contrast as Contrast;
    return this.of(term, 0).filter(rowsLabelled(this.#data.labels(column), column, values[side]));
  }

  /** 1 for the rows that a term would use, if they had its columns. */
  #wanted(term: Term): Uint8Array {
    const { subgroup, included } = this.#population;
    return this.#once(["wanted", [this.#selection(term)]], () =>
      conditionsOf(term).reduce<Uint8Array>(
        (rows, where) => new Uint8Array(where.evaluate(this.#data, this.#warn)).map((kept, row) => kept & rows[row]),
        term.whole ? included : (subgroup ?? included),
      ),
    );
  }

  /** The rows with weight that a term leaves out for a missing value. */
  incomplete(term: Term): Int32Array {
    return this.#once([["incomplete"], ...this.#variableKey(term), term.size, this.#selection(term)], () => {
      const present = complete(this.#data, term.columns, [this.#variableOf(term), ...(term.alongside ?? [])]);
      const [wanted, weights] = [this.#wanted(term), this.#variables.weights.of(term.size)];
      const rows: number[] = [];
      for (let row = 0; row < wanted.length; row++) if (wanted[row] > present[row] && weights[row] > 0) rows.push(row);
      return Int32Array.from(rows);
    });
  }
}
