import { type ColumnSource, InputError } from "@svyineq/core";
import { cell, type Partition } from "./nest.ts";

export interface Groups extends Partition {
  /** For messages: `PSU "3" of stratum "North"`. */
  readonly name: (group: number) => string;
}

/** What a column holds for each group. */
export interface Quantity {
  readonly what: string;
  /** Why a number cannot be the group's, if it cannot: "but must be from 0 to 1". */
  fault(value: number, group: number): string | undefined;
  remedy(value: number): string;
}

/** The value that all the rows of each group share. Rows outside the population may lack it, which can leave NaN. */
export function groupValues(data: ColumnSource, column: string, groups: Groups, quantity: Quantity): Float64Array {
  const values = data.numbers(column);
  const groupOf = groups.of;
  const found = new Float64Array(groups.count).fill(NaN);
  for (let row = 0; row < values.length; row++) {
    const group = groupOf[row];
    const value = values[row];
    if (value === found[group]) continue;
    const why = quantity.fault(value, group);
    let fault = Number.isNaN(value) ? "is missing" : why && `is ${value}, ${why}`;
    if (fault && data.inPopulation?.[row] === 0) continue;
    if (!fault && Number.isNaN(found[group])) {
      found[group] = value;
      continue;
    }
    const first = groupOf.findIndex((other, at) => other === group && values[at] === found[group]);
    fault ??= `is ${value}, but ${found[group]} at ${data.locate(first)}, also in ${groups.name(group)}`;
    throw new InputError(`${cell(data, row, column)}: the ${quantity.what} ${fault}. ${quantity.remedy(value)}`);
  }
  return found;
}
