// What an author passes to a function of y, and the values that it gets for them in each row.
import { isColumn, undeclaredColumn } from "../../contracts/param.ts";
import type { Argument } from "../../contracts/sample.ts";
import { count } from "../../contracts/wording.ts";
import { Node } from "../linear/node.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { Estimated } from "./row-estimates.ts";

/** These declare two parameters, and take any number. */
const VARIADIC: readonly unknown[] = [Math.max, Math.min, Math.hypot];

/** A parameter with no argument is `undefined`, and every comparison with that is quietly false. */
export function requireArguments(g: { readonly length: number }, given: readonly unknown[]): void {
  if (g.length <= 1 + given.length || VARIADIC.includes(g)) return;
  throw new TypeError(
    `a function of y has ${count(g.length - 1, "parameter")} after y, but is given ${count(given.length, "argument")}: ` +
      "pass an estimate, a number or a column for each, as in sample.mean((y, m) => y < m, sample.median())",
  );
}

/** Arguments bound to a sample. They move with a point: a value for each estimate, then a shift for each row estimate. */
export class Bindings {
  readonly sample: WeightedRows;
  readonly estimates: Node[] = [];
  readonly rowEstimates: Estimated[] = [];
  /** Every argument that differs from row to row, in the sample's order. */
  readonly columns: Float64Array[] = [];
  readonly #values: number[];
  readonly #estimatePlaces: number[] = [];
  readonly #columnPlaces: number[] = [];
  readonly #rowPlaces: number[] = [];
  readonly #shifts: number[] = [];

  constructor(sample: WeightedRows, given: readonly (Argument | Float64Array)[]) {
    this.sample = sample;
    this.#values = given.map((arg, place) => {
      if (typeof arg === "string") throw undeclaredColumn(`the text ${JSON.stringify(arg)} is given as an argument`);
      if (Array.isArray(arg))
        throw new TypeError("a list is given as one argument: spread it, as in sample.mean(g, ...columns)");
      if (arg instanceof Estimated) {
        const own = arg.on(sample.ranking, sample.context.data.rows);
        this.rowEstimates.push(own);
        this.#rowPlaces.push(place);
        this.#shifts.push(0);
        this.columns.push(own.values);
      } else if (arg instanceof Float64Array) this.columns.push(arg);
      else if (isColumn(arg)) this.columns.push(sample.column({ column: arg.column }));
      else {
        const node = Node.of(arg as Node);
        if (!node.isConstant) {
          this.estimates.push(node);
          this.#estimatePlaces.push(place);
        }
        return node.value;
      }
      this.#columnPlaces.push(place);
      return NaN;
    });
  }

  /** Where the arguments stand at their estimates. */
  get point(): number[] {
    return [...this.estimates.map(({ value }) => value), ...this.rowEstimates.map(() => 0)];
  }

  moveTo(point: readonly number[]): void {
    const places = this.#estimatePlaces;
    for (let k = 0; k < places.length; k++) this.#values[places[k]] = point[k];
    for (let k = 0; k < this.#shifts.length; k++) this.#shifts[k] = point[places.length + k];
  }

  /** The arguments' values in one row. The next call overwrites them. */
  at(row: number): number[] {
    const values = this.#values;
    const columns = this.columns;
    const places = this.#columnPlaces;
    const shifts = this.#shifts;
    for (let k = 0; k < columns.length; k++) values[places[k]] = columns[k][row];
    for (let k = 0; k < shifts.length; k++) values[this.#rowPlaces[k]] += shifts[k] * this.rowEstimates[k].units[row];
    return values;
  }
}
