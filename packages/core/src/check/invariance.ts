// What must not change an estimate.

import { brief } from "../contracts/wording.ts";
import { distance, isSame, length } from "../data/algebra.ts";
import { once } from "../data/once.ts";
import { gather } from "../data/vectors.ts";
import type { MeasureCall } from "../registry/formula.ts";
import { Bench, type Samples, SCOPES, type Statistic } from "./bench.ts";
import { pick, type Rows, scatter, shuffled } from "./population.ts";
import { percent, type Trial } from "./report.ts";

/** `count()` is held fixed, as a correction such as Bessel's rightly depends on it. */
const CONDITIONS = { count: 100 };
const WEIGHT_FACTOR = 1 / 70_001;

interface Outcome {
  readonly value: number;
  /** w·u* for each row. */
  readonly z?: Float64Array;
}

function difference(before: readonly Outcome[], after: readonly Outcome[], when: string): string | undefined {
  for (const [scope, { value, z }] of after.entries()) {
    const { value: expected, z: usual = [] } = before[scope];
    if (!(Math.abs(value - expected) <= 1e-8 * (Math.abs(expected) + length(usual)))) {
      return `in ${SCOPES[scope]}, the estimate is ${brief(value, 9)} and not ${brief(expected, 9)} when ${when}`;
    }
    const error = z ? distance(z, usual) : 0;
    if (!(error <= 1e-5 * length(usual) + 1e-12 * Math.abs(value))) {
      return `in ${SCOPES[scope]}, w·u* moves by ${percent(error / length(usual))} of itself when ${when}`;
    }
  }
  return undefined;
}

/** Which of its inputs a statistic changes, if any. They are shared with every other measure. */
export function mutationFault(statistic: Statistic, { params, columns }: MeasureCall, rows: Rows): string | undefined {
  const bench = new Bench(rows);
  const samples = bench.samples();
  const numbers = columns.filter(({ as }) => as === "numbers");
  const inputs = samples.flatMap((sample) => [
    { name: "sample.values", array: sample.values },
    { name: "sample.weights", array: sample.weights },
    ...numbers.map((column) => ({ name: "the array of sample.column", array: sample.column(column) })),
  ]);
  const [copies, given] = [inputs.map(({ array }) => array.slice()), JSON.stringify(params)];
  for (const sample of samples) {
    const estimate = statistic(sample);
    if (!Number.isFinite(estimate.value)) return `its estimate is ${estimate.value}`;
    bench.influence(estimate);
    const changed = inputs.find(({ array }, k) => !isSame(array, copies[k]));
    if (changed) return `it changes ${changed.name}, which other measures share. Work on a copy.`;
    if (JSON.stringify(params) !== given) return "it changes its parameters, which every domain shares.";
  }
  return undefined;
}

interface Variant {
  readonly bench: Bench;
  readonly samples: Samples;
}

function variantOf(rows: Rows): Variant {
  const bench = new Bench(rows, CONDITIONS);
  return { bench, samples: bench.samples() };
}

/** The trials of each of a measure's outputs. They share their samples, so that one estimate serves them all. */
export function invarianceTrials(extensive: boolean, rows: Rows): (statistic: Statistic) => Record<string, Trial> {
  const n = rows.y.length;
  const orders = [shuffled(n), shuffled(n).reverse()];
  const twice = pick(rows, Int32Array.of(...rows.y.keys(), ...rows.y.keys()));
  const usual = variantOf(rows);
  const scaled = variantOf({ ...rows, w: rows.w.map((w) => w * WEIGHT_FACTOR) });
  const reordered = orders.map((order) => variantOf(pick(rows, order)));
  const split = variantOf({
    ...twice,
    w: twice.w.map((weight, row) => weight * (row < n ? scatter(row, 23) : 1 - scatter(row - n, 23))),
  });
  const padded = variantOf({
    ...twice,
    y: twice.y.map((value, row) => (row < n ? value : value * [0.11, 1, 1.003, 9][row % 4])),
    w: twice.w.map((weight, row) => (row < n ? weight : 0)),
  });
  const replicate = variantOf({ ...rows, w: rows.w.map((weight, row) => weight * 2 * scatter(row, 29)) });
  return (statistic) => {
    const outcomes = ({ bench, samples }: Variant): Required<Outcome>[] =>
      samples.map(statistic).map((estimate) => ({
        value: estimate.value,
        z: bench.influence(estimate).map((u, row) => u * bench.rows.w[row]),
      }));
    const values = (samples: Samples): Outcome[] => samples.map((sample) => ({ value: statistic(sample).value }));
    const before = once(() => outcomes(usual));
    return {
      "weight scale"(): string | undefined {
        const factor = extensive ? WEIGHT_FACTOR : 1;
        const expected = before().map(({ value, z }) => ({ value: factor * value, z: z.map((own) => factor * own) }));
        const hint = extensive ? "" : ". If it should grow with them, as a total does, declare extensive: true.";
        return difference(expected, outcomes(scaled), `all weights are rescaled${hint}`);
      },
      "row order"(): string | undefined {
        const [first, second] = orders.map((order, k) => {
          const expected = before().map(({ value, z }) => ({ value, z: gather(z, order) }));
          return difference(expected, outcomes(reordered[k]), "rows, tied ones too, are reordered");
        });
        return first ?? second;
      },
      "split rows": () =>
        difference(before(), values(split.samples), "each row is split into two that share its weight"),
      "zero weights": () =>
        difference(before(), values(padded.samples), "rows of zero weight are added, as replicates have them"),
      replicates(): string | undefined {
        for (const sample of usual.samples) statistic(sample);
        const again = values(usual.bench.samples(replicate.bench.rows.w));
        const cause = "a function of y must not read a variable that changes; pass estimates to it as arguments.";
        return difference(values(replicate.samples), again, `it was first computed under other weights: ${cause}`);
      },
    };
  };
}
