import type { ColumnSource } from "../../contracts/columns.ts";
import { InputError } from "../../contracts/errors.ts";
import { count, quote } from "../../contracts/wording.ts";
import type { ColumnExpression } from "../../data/expression.ts";
import type { Memory } from "../../data/memory.ts";
import { countOutside } from "../../data/vectors.loops.ts";
import { listRows } from "./parts.loops.ts";
import { Ranking } from "./ranking.ts";

export type Warn = (message: string) => void;

export interface RowWeights {
  /** Each row's weight under the run's `size`, or under one that stands for it. */
  of(size?: string): Float64Array;
  /** Rows of zero weight are kept only if replicate weights might give them some. */
  readonly keepWeightless: boolean;
  /** True if such rows are expected. */
  readonly subsample?: boolean;
}

/** The population's rows in the order of each variable, before any trimming or coding. */
export class Variables {
  readonly data: ColumnSource;
  readonly weights: RowWeights;
  readonly #included: Uint8Array;
  readonly #memory: Memory;
  readonly #warn: Warn;
  readonly #sorted = new Map<string, Ranking>();

  constructor(data: ColumnSource, included: Uint8Array, weights: RowWeights, memory: Memory, warn: Warn) {
    this.data = data;
    this.weights = weights;
    this.#included = included;
    this.#memory = memory;
    this.#warn = warn;
  }

  /** Each is sorted once. */
  sorted(y: ColumnExpression, size?: string): Ranking {
    const key = JSON.stringify([y.text, size]);
    let ranking = this.#sorted.get(key);
    if (!ranking) {
      ranking = this.sort(y, size, this.data, this.#warn);
      this.#sorted.set(key, ranking);
    }
    return ranking;
  }

  /** `data` may have other values in the same rows. */
  sort(y: ColumnExpression, size: string | undefined, data: ColumnSource, warn: Warn): Ranking {
    const [included, weights, { keepWeightless, subsample }] = [this.#included, this.weights.of(size), this.weights];
    const values = y.evaluate(data, warn);
    const rows = this.#memory.zeros(Int32Array, data.rows);
    const least = keepWeightless ? 0 : Number.MIN_VALUE;
    const n = this.#memory.fold(listRows, data.rows, 0, included, values, weights, least, rows);
    const isWhole = n === data.rows && this.#memory.fold(countOutside, n, 0, weights, Number.MIN_VALUE, Infinity) === 0;
    let missing = 0;
    let weightless = 0;
    for (let row = 0; !isWhole && row < rows.length; row++) {
      if (included[row] === 0) continue;
      if (weights[row] === 0) weightless++;
      else if (Number.isNaN(values[row])) missing++;
      else if (!Number.isFinite(values[row])) {
        throw new InputError(
          `${data.name}, ${data.locate(row)}: ${quote(y.text)} has no finite value. ` +
            "Leave such rows out with --where, or bound the value with max() or min().",
        );
      }
    }
    if (missing > 0) {
      const which = size ? ` with any ${size}` : "";
      warn(
        `${y.text} is missing in ${count(missing, "row")}${which}, left out of its estimates and kept in the design.`,
      );
    }
    // A measure's own size, such as the number of children, is meant to be 0 in some rows.
    if (weightless > 0 && !subsample && size === undefined)
      warn(`The weight is zero in ${count(weightless, "row")}, kept in the design and not counted in n.`);
    const ranking = Ranking.sorted(y.text, values, rows.subarray(0, n), this.#memory);
    ranking.size = size;
    return ranking;
  }
}
