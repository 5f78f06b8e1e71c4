import type { ColumnSource } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { count, quote } from "../contracts/wording.ts";
import { memoryOf } from "./source.ts";
import { countOutside } from "./vectors.loops.ts";

/** A column of weights. A missing, infinite or negative one is an `InputError` that says where it is, or 0 outside `where`. */
export function readWeights(data: ColumnSource, column: string, what = "weight"): Float64Array {
  const { inPopulation } = data;
  const isBad = (weight: number): boolean => !(weight >= 0 && weight < Infinity);
  let weights = data.numbers(column);
  if (memoryOf(data).fold(countOutside, weights.length, 0, weights, 0, Infinity) === 0) return weights;
  if (inPopulation) weights = weights.map((weight, row) => (inPopulation[row] === 0 && isBad(weight) ? 0 : weight));
  for (let row = 0; row < weights.length; row++) {
    if (!isBad(weights[row])) continue;
    const others = weights.filter(isBad).length - 1;
    throw new InputError(
      `${data.name}, ${data.locate(row)}, column ${quote(column)}: the ${what} is ` +
        `${Number.isNaN(weights[row]) ? "missing" : weights[row]}` +
        `${others > 0 ? ` (and ${count(others, "other row")} lack a valid one)` : ""}. ` +
        `Give every row a ${what} of 0 or more; 0 leaves a row out.`,
    );
  }
  return weights;
}
