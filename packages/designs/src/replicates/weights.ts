import { InputError } from "@svyineq/core";
import { cell } from "../sampling/nest.ts";
import type { ReplicateColumns } from "./columns.ts";
import type { ReplicateKeys } from "./keys.ts";

/** One replicate's weights: its column itself where that will do, or else written to the array from `buffer`. */
export type ReplicateReader = (replicate: number, buffer: () => Float64Array) => Float64Array;

function isComplete(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (values[row] - values[row] !== 0) return false;
  return true;
}

/** Keeps no column, so that a reader may drop each after use. `rows` are the data's rows in the second file. */
export function replicateReader(
  { source, names, multipliers }: ReplicateColumns,
  { blank, combined }: ReplicateKeys,
  weights: Float64Array,
  rows: Int32Array | undefined,
): ReplicateReader {
  function multiplyBy(column: string, values: Float64Array, out: Float64Array): void {
    for (let row = 0; row < out.length; row++) {
      const at = rows ? rows[row] : row;
      const value = values[at];
      if (Number.isFinite(value)) out[row] *= value;
      else if (blank === "zero" && Number.isNaN(value)) out[row] = 0;
      else {
        throw new InputError(
          `${cell(source, at, column)}: the replicate weight is ${Number.isNaN(value) ? "missing" : value}. ` +
            'Give every row one or, if a blank means 0, add "blank: zero" under "replicates".',
        );
      }
    }
  }
  return (replicate, buffer) => {
    const values = source.numbers(names[replicate]);
    if (!rows && !multipliers && combined && isComplete(values)) return values;
    const out = buffer();
    if (combined) out.fill(1);
    else out.set(weights);
    multiplyBy(names[replicate], values, out);
    if (multipliers) multiplyBy(multipliers[replicate], source.numbers(multipliers[replicate]), out);
    return out;
  };
}
