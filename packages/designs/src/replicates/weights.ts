import { InputError } from "@svyineq/core";
import { cell } from "../sampling/nest.ts";
import type { ReplicateColumns } from "./columns.ts";
import type { ReplicateKeys } from "./keys.ts";

export interface ReplicateReader {
  /** One replicate's weights: its column itself where that will do, or else written to the array from `buffer`. */
  read(replicate: number, buffer: () => Float64Array): Float64Array;
  /** Says so if the replicates read so far are on another scale than the full weights. */
  mismatch(): string | undefined;
}

/** The replicates' totals average to the full weights' total, far more closely than this factor. */
const OTHER_SCALE = 3;

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += values[row];
  return sum;
}

/** Keeps no column, so that a reader may drop each after use. `rows` are the data's rows in the second file. */
export function replicateReader(
  { source, names, multipliers }: ReplicateColumns,
  { blank, combined }: ReplicateKeys,
  weights: Float64Array,
  rows: Int32Array | undefined,
): ReplicateReader {
  const totals = new Float64Array(names.length);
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
  return {
    read(replicate, buffer): Float64Array {
      const values = source.numbers(names[replicate]);
      // One missing value makes the sum NaN.
      if (!rows && !multipliers && combined && Number.isFinite((totals[replicate] = sumOf(values)))) return values;
      const out = buffer();
      if (combined) out.fill(1);
      else out.set(weights);
      multiplyBy(names[replicate], values, out);
      if (multipliers) multiplyBy(multipliers[replicate], source.numbers(multipliers[replicate]), out);
      totals[replicate] = sumOf(out);
      return out;
    },
    mismatch(): string | undefined {
      const ratio = sumOf(totals) / totals.filter((total) => total !== 0).length / sumOf(weights);
      if (!(ratio > OTHER_SCALE || ratio < 1 / OTHER_SCALE)) return undefined;
      return (
        `The replicate weights add up to ${Number(ratio.toPrecision(2))} times the full weights, so the standard ` +
        'error of a total, or a linearized one, would be wrong. Bring the full weights to their scale with "weight_scale"' +
        `${ratio < 1 ? ' or, if the replicates are factors, add "combined: false" under "replicates"' : ""}.`
      );
    },
  };
}
