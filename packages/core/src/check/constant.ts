// A measure that gives one value whatever the data has a u* of zero, and so passes every other check.
import { succeeds } from "./arguments.ts";
import { Bench, type Statistic } from "./bench.ts";
import { NUMBERS, population, type Rows, roughSample, scatter } from "./population.ts";

/** Values of any magnitude and of the given signs: a measure may rightly respond only to losses, or to a tiny line. */
function extreme(rows: Rows, signs: readonly number[]): Rows {
  const columns = ["y", ...NUMBERS.filter((name) => name in rows)].map((name, k) => [
    name,
    rows[name].map((_, i) => signs[i % signs.length] * 10 ** (18 * scatter(i, [31, 37, 41, 43][k % 4]) - 6)),
  ]);
  return { ...rows, ...Object.fromEntries(columns) };
}

/** What is wrong if none of the statistics, which are one measure's with several arguments, moves with the data. */
export function constantFault(statistics: readonly Statistic[], columns: readonly string[]): string | undefined {
  const seen = statistics.map((): number[] => []);
  const makers = [
    () => roughSample(columns),
    () => population(3000, columns),
    () => extreme(population(600, columns), [1]),
    () => extreme(population(500, columns), [1, 0, -1]),
  ];
  const moves = (values: number[]): boolean =>
    values.some((value) => Math.abs(value - values[0]) > 1e-12 * Math.abs(values[0]));
  for (const make of makers) {
    const samples = new Bench(make()).samples();
    for (const [k, statistic] of statistics.entries()) {
      for (const sample of samples) succeeds(() => seen[k].push(statistic(sample).value));
      if (moves(seen[k])) return undefined;
    }
  }
  return (
    "its estimate is the same whatever the data, so its standard error is zero. A function of y may be comparing " +
    "with something that is not a number: pass a column as an argument, as in sample.mean((y, value) => y > value, x)."
  );
}
