import { type ColumnSource, InputError } from "@svyineq/core";
import { addUp, memoryOf, sumOf } from "@svyineq/core/internal";
import { cell, indices } from "../sampling/nest.ts";
import type { ReplicateColumns } from "./columns.ts";
import type { ReplicateKeys } from "./keys.ts";
import { scaleCheck } from "./scale-check.ts";

export interface ReplicateReader {
  /** One replicate's weights: its column itself where that will do, or else written to the array from `buffer`. */
  read(replicate: number, buffer: () => Float64Array): Float64Array;
  /** Says so if the replicates read so far are on another scale than the full weights. */
  mismatch(): string | undefined;
  /** Says so if, once all are read, the replicates vary more or less than their method implies. */
  misfit(): string | undefined;
}

/** The replicates' totals average to the full weights' total, far more closely than this factor. */
const OTHER_SCALE = 3;
/** Past this factor, the scale check would measure only the gap between the totals. */
const SAME_SCALE = 1.5;

/** Keeps no column, so that a reader may drop each after use. `rows` are the data's rows in the second file. */
export function replicateReader(
  { source, names, multipliers }: ReplicateColumns,
  { blank, combined }: ReplicateKeys,
  weights: Float64Array,
  rows: Int32Array | undefined,
  scales: Float64Array,
  data: ColumnSource,
): ReplicateReader {
  const [{ inPopulation }, memory] = [data, memoryOf(data)];
  const check = scaleCheck(weights, scales);
  const totals = new Float64Array(names.length);
  // A row outside the population enters no estimate. If it lacks either weight, it keeps its full weight in the
  // replicate, so that the sums can still be compared.
  const idle = inPopulation ? indices(weights.length).filter((row) => !inPopulation[row] && weights[row] === 0) : [];
  function multiplyBy(column: string, values: Float64Array, out: Float64Array): void {
    for (let row = 0; row < out.length; row++) {
      const at = rows ? rows[row] : row;
      const value = values[at];
      if (Number.isFinite(value)) out[row] *= value;
      else if (blank === "zero" && Number.isNaN(value)) out[row] = 0;
      else if (inPopulation?.[row] === 0) out[row] = NaN;
      else {
        throw new InputError(
          `${cell(source, at, column)}: the replicate weight is ${Number.isNaN(value) ? "missing" : value}. ` +
            'Give every row one or, if a blank means 0, add "blank: zero" under "replicates".',
        );
      }
    }
  }
  function weightsOf(replicate: number, buffer: () => Float64Array): Float64Array {
    const values = source.numbers(names[replicate]);
    // One missing value makes the sum NaN.
    const asStored = !rows && !multipliers && combined && idle.length === 0;
    if (asStored && Number.isFinite((totals[replicate] = memory.fold(addUp, values.length, 0, values)))) return values;
    const out = buffer();
    if (combined) out.fill(1);
    else out.set(weights);
    multiplyBy(names[replicate], values, out);
    if (multipliers) multiplyBy(multipliers[replicate], source.numbers(multipliers[replicate]), out);
    if (inPopulation) for (let row = 0; row < out.length; row++) if (Number.isNaN(out[row])) out[row] = weights[row];
    for (const row of idle) out[row] = 0;
    totals[replicate] = sumOf(out);
    return out;
  }
  const relativeSum = (): number => sumOf(totals) / totals.filter((total) => total !== 0).length / sumOf(weights);
  return {
    read(replicate, buffer): Float64Array {
      const values = weightsOf(replicate, buffer);
      check.add(replicate, values);
      return values;
    },
    misfit(): string | undefined {
      const warning = check.warning();
      return warning && Math.abs(Math.log(relativeSum())) <= Math.log(SAME_SCALE) ? warning : undefined;
    },
    mismatch(): string | undefined {
      const ratio = relativeSum();
      if (!(ratio > OTHER_SCALE || ratio < 1 / OTHER_SCALE)) return undefined;
      return (
        `The replicate weights add up to ${Number(ratio.toPrecision(2))} times the full weights, so the standard ` +
        'error of a total, or a linearized one, would be wrong. Bring the full weights to their scale with "weight_scale"' +
        `${ratio < 1 ? ' or, if the replicates are factors, add "combined: false" under "replicates"' : ""}.`
      );
    },
  };
}
