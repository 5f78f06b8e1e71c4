import { InputError, type QuadraticForm, type Replicates, type Totals, UndefinedError } from "@svyineq/core";
import type { ReplicateReader } from "./weights.ts";

/** One replicate's part of a variance: scale · shift². */
interface Term {
  readonly column: Float64Array;
  readonly scale: number;
  readonly shift: number;
}

const total = (terms: readonly Term[], of: (term: Term) => number): number =>
  terms.reduce((sum, term) => sum + of(term), 0);

/** The replicates applied to u*: replicate r moves an estimate by Σ(wᵣ − w)·u* = Σ(wᵣ/w − 1)·z. */
export function replicateForm(weights: Float64Array, reader: ReplicateReader, replicates: Replicates): QuadraticForm {
  const { scales, center, undefinedRule } = replicates;
  // Every variance passes over all the replicates, so they are kept from the first one on.
  let columns: Float64Array[] | undefined;
  function readAll(): Float64Array[] {
    const all = Array.from(scales, (_, replicate) => reader.read(replicate, () => new Float64Array(weights.length)));
    const mismatch = reader.mismatch();
    if (mismatch) throw new InputError(mismatch);
    const weightless = [...weights.keys()].filter((row) => weights[row] === 0);
    if (all.some((column) => weightless.some((row) => column[row] !== 0))) {
      throw new InputError(
        "Some rows have a full weight of 0 but weight in a replicate, which u* cannot carry. Leave out --variance linearized.",
      );
    }
    return all;
  }

  function centred(terms: Term[]): Term[] {
    const mean = center === "mean" ? total(terms, ({ shift }) => shift) / terms.length : 0;
    return terms.map((term) => ({ ...term, shift: term.shift - mean }));
  }

  function termsOf({ values, active }: Totals): Term[] {
    const rows = active.filter((row) => weights[row] > 0).sort();
    const influence = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) influence[i] = values[rows[i]] / weights[rows[i]];
    const all = (columns ??= readAll()).map((column, replicate) => {
      let shift = 0;
      for (let i = 0; i < rows.length; i++) shift += (column[rows[i]] - weights[rows[i]]) * influence[i];
      return { column, scale: scales[replicate], shift };
    });
    // Leaving it out for some results and not for others would make their covariances inconsistent.
    const isEmpty = ({ column }: Term): boolean => rows.every((row) => column[row] === 0);
    if (undefinedRule === "skip" && rows.length > 0 && all.some(isEmpty)) {
      throw new UndefinedError(
        "a replicate is empty in its domain, and only recomputing can skip one; leave out --variance linearized",
      );
    }
    return centred(all);
  }

  return {
    variance: (totals) => total(termsOf(totals), ({ scale, shift }) => scale * shift * shift),
    multiply(totals): Float64Array {
      const loads = centred(termsOf(totals).map((term) => ({ ...term, shift: term.scale * term.shift })));
      const product = new Float64Array(weights.length);
      for (const { column, shift } of loads) {
        for (let row = 0; row < product.length; row++) product[row] += shift * (column[row] - weights[row]);
      }
      return product.map((sum, row) => (weights[row] > 0 ? sum / weights[row] : 0));
    },
  };
}
