import type { Partition } from "../sampling/nest.ts";
import { columnAt, type Model, valueAt } from "./model.ts";

/** Each unit's weighted totals of the model's columns, in compressed rows: unit u has entries starts[u] to starts[u + 1]. */
export interface UnitMatrix {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export function unitMatrixOf({ width, terms }: Model, weights: Float64Array, units: Partition): UnitMatrix {
  // Each unit's rows as a linked list.
  const head = new Int32Array(units.count).fill(-1);
  const next = new Int32Array(weights.length);
  for (let row = weights.length - 1; row >= 0; row--) {
    next[row] = head[units.of[row]];
    head[units.of[row]] = row;
  }
  const most = Math.min(weights.length * terms.length, units.count * width);
  const [starts, columns, values] = [new Int32Array(units.count + 1), new Int32Array(most), new Float64Array(most)];
  const entryOf = new Int32Array(width).fill(-1);
  let entries = 0;
  for (let unit = 0; unit < units.count; unit++) {
    for (let row = head[unit]; row >= 0; row = next[row]) {
      for (const term of terms) {
        const column = columnAt(term, row);
        if (entryOf[column] < starts[unit]) columns[(entryOf[column] = entries++)] = column;
        values[entryOf[column]] += weights[row] * valueAt(term, row);
      }
    }
    starts[unit + 1] = entries;
  }
  return { starts, columns, values };
}
