import type { ColumnSource } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { count, quote } from "../contracts/wording.ts";

const MAX_ROWS = 50_000_000;

/** These rows, or all, each as often as its frequency says. The sample is then just that of the file written out in full. */
export function repeatRows(data: ColumnSource, column: string, rows?: Int32Array): Int32Array {
  const frequencies = data.numbers(column);
  const own = rows ?? Int32Array.from(frequencies.keys());
  let total = 0;
  for (const row of own) {
    const times = frequencies[row];
    if (!(Number.isInteger(times) && times >= 0)) {
      throw new InputError(
        `${data.name}, ${data.locate(row)}, column ${quote(column)}: the frequency is ` +
          `${Number.isNaN(times) ? "missing" : times}. Give every row a whole number of 0 or more. ` +
          "If the column holds sampling weights, name it with --weight.",
      );
    }
    total += times;
  }
  if (total === 0 || total > MAX_ROWS) {
    throw new InputError(
      `The frequencies in ${quote(column)} add up to ${count(total, "row")}, and must be from 1 to the limit of ` +
        `${count(MAX_ROWS, "row")}. If they count the population and not the sample, name the column with --weight.`,
    );
  }
  const repeated = new Int32Array(total);
  let end = 0;
  for (const row of own) repeated.fill(row, end, (end += frequencies[row]));
  return repeated;
}
