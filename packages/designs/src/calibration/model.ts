import { type ColumnSource, InputError } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";
import { cell, completeLabels, cross } from "../sampling/nest.ts";
import type { Calibration } from "./keys.ts";

/** The regression needs memory in the square of its columns. */
const MOST_COLUMNS = 4000;

/** A sparse model matrix. Each term puts one entry in each row: a category's 1, or a number. */
export interface Model {
  readonly width: number;
  readonly terms: readonly Term[];
}

interface Term {
  readonly offset: number;
  readonly codes?: Int32Array;
  readonly values?: Float64Array;
}

export const columnAt = ({ offset, codes }: Term, row: number): number => (codes ? offset + codes[row] : offset);
export const valueAt = ({ values }: Term, row: number): number => (values ? values[row] : 1);

/** Centred where the model spans a constant, and scaled: the normal equations square any ill conditioning. */
function standardized(data: ColumnSource, column: string, weights: Float64Array, centred: boolean): Float64Array {
  const values = data.numbers(column);
  let [sum, total, largest] = [0, 0, 0];
  for (let row = 0; row < values.length; row++) {
    if (weights[row] === 0) continue;
    if (!Number.isFinite(values[row])) {
      throw new InputError(
        `${cell(data, row, column)}: the calibration variable is missing. Give the value that calibration used.`,
      );
    }
    sum += weights[row] * values[row];
    total += weights[row];
    largest = Math.max(largest, Math.abs(values[row]));
  }
  const centre = centred ? sum / total : 0;
  return values.map((value, row) => (weights[row] === 0 ? 0 : (value - centre) / (largest || 1)));
}

export function readModel(data: ColumnSource, keys: Calibration, weights: Float64Array): Model {
  const factors = keys.categorical.length === 0 && keys.intercept ? [[]] : keys.categorical;
  const terms: Term[] = [];
  const isWeighted = (row: number): boolean => weights[row] > 0;
  let width = 0;
  for (const columns of factors) {
    const labels = columns.map(({ column }) => completeLabels(data, column, "calibration category", isWeighted));
    const cells = cross(data, labels);
    terms.push({ offset: width, codes: cells.of });
    width += cells.count;
    if (width <= MOST_COLUMNS) continue;
    throw new InputError(
      `${data.name}: with ${columns.map(({ column }) => quote(column)).join(" × ")}, the calibration has ` +
        `${count(width, "category", "categories")}; the most is ${MOST_COLUMNS}. ` +
        'List a continuous variable under "numeric".',
    );
  }
  for (const { column } of keys.numeric) {
    terms.push({ offset: width++, values: standardized(data, column, weights, factors.length > 0) });
  }
  return { width, terms };
}

/** X′·diag(weights)·X. */
export function gramOf({ width, terms }: Model, weights: Float64Array): Float64Array[] {
  const gram = Array.from({ length: width }, () => new Float64Array(width));
  terms.forEach((first, t) => {
    for (const second of terms.slice(t)) {
      for (let row = 0; row < weights.length; row++) {
        gram[columnAt(first, row)][columnAt(second, row)] += weights[row] * valueAt(first, row) * valueAt(second, row);
      }
    }
  });
  for (let i = 0; i < width; i++) for (let j = 0; j < i; j++) gram[i][j] = gram[j][i];
  return gram;
}
