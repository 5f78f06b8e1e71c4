import { type Column, InputError, param, type QuadraticForm, type Read, type Values } from "@svyineq/core";
import { designColumn, hasColumn, matchLevels, quote, SECOND_FILE_KEYS } from "@svyineq/core/internal";
import { cell, completeLabels, cross } from "../sampling/nest.ts";
import type { Stage } from "../sampling/stages.ts";

export const JOINT_FIELDS = {
  file: param.table({ description: "A row for each pair of sampled PSUs in one stratum" }),
  first: param.text({ default: "first", description: "Its column with the label of one PSU" }),
  second: param.text({ default: "second", description: "Its column with the label of the other" }),
  probability: param.text({ default: "probability", description: "Its column with their joint probability" }),
  ...SECOND_FILE_KEYS,
};
type Joint = Values<typeof JOINT_FIELDS>;

/** The file's columns: the two PSUs, their probability, and the strata if it has them. */
export function jointReads({ file, first, second, probability }: Joint, strata: readonly Column[] = []): Read[] {
  const read = (name: string, as: Read["as"]): Read => ({ from: file, column: designColumn(file, name), as });
  const cells = strata.every(({ column }) => hasColumn(file, column)) ? strata : [];
  return [
    read(first, "labels"),
    read(second, "labels"),
    read(probability, "numbers"),
    ...cells.map(({ column }) => read(column, "labels")),
  ];
}

/** For each of the two columns of labels, each row's PSU, or -1 if that is not in the sample. */
function pairsOf([first, second, , ...strata]: readonly Read[], psus: Stage): Int32Array[] {
  const file = first.from;
  const columns = strata.map(({ column }) => completeLabels(file, column, "stratum"));
  const cells = cross(file, columns);
  const labels = Array.from(psus.groupOf, (_, psu) => psus.unitLabel?.(psu) ?? "");
  const distinct = [...new Set(labels)];
  const keyOf = (stratum: string, label?: string): string => JSON.stringify([strata.length > 0 && stratum, label]);
  const keys = labels.map((label, psu) => keyOf(psus.groupLabel(psus.groupOf[psu]), label));
  const index = new Map(keys.map((key, psu) => [key, psu]));
  const repeated = keys.findIndex((key, psu) => index.get(key) !== psu);
  if (repeated >= 0) {
    throw new InputError(
      `${file.name} does not say which stratum's PSU ${quote(labels[repeated])} it means. Give it the data's columns of strata.`,
    );
  }
  return [first, second].map(({ column }) => {
    const { codes, levels } = completeLabels(file, column, "PSU");
    const matched = matchLevels({ levels }, { levels: distinct });
    return codes.map((code, row) => index.get(keyOf(cells.label(cells.of[row]), distinct[matched[code]])) ?? -1);
  });
}

/** Joint probabilities are often stored with few digits. */
const ROUNDING = 1e-4;

/** Each PSU's joint probabilities with the later ones of its stratum. Pairs with a certainty PSU add nothing. */
function readJoint(reads: readonly Read[], psus: Stage, p: Float64Array): Map<number, number>[] {
  const { from: file, column } = reads[2];
  const [[firsts, seconds], values] = [pairsOf(reads, psus), file.numbers(column)];
  const joint = Array.from(p, () => new Map<number, number>());
  for (const [row, value] of values.entries()) {
    const [i, j] = [Math.min(firsts[row], seconds[row]), Math.max(firsts[row], seconds[row])];
    if (i < 0 || i === j) continue;
    const independent = psus.groupOf[i] !== psus.groupOf[j] || p[i] === 1 || p[j] === 1;
    const differs = (expected: number): boolean => Math.abs(value / expected - 1) > ROUNDING;
    let fault: string | undefined;
    if (!(value > 0 && value <= Math.min(p[i], p[j]) * (1 + ROUNDING))) {
      fault = `must be above 0, and no more than either PSU's own (${p[i]} and ${p[j]})`;
    } else if (independent && differs(p[i] * p[j])) {
      fault = `must be ${p[i] * p[j]}, as these PSUs are drawn independently: they lie in two strata, or one is certain`;
    } else if (differs(joint[i].get(j) ?? value)) fault = `an earlier row gives this pair ${joint[i].get(j)}`;
    if (fault) {
      const found = Number.isNaN(value) ? "missing" : value;
      throw new InputError(`${cell(file, row, column)}: the joint probability is ${found}, but ${fault}.`);
    }
    if (!independent) joint[i].set(j, value);
  }
  return joint;
}

/** Σ (πᵢπⱼ/πᵢⱼ − 1)(zᵢ − zⱼ)² over the pairs in each stratum (Yates and Grundy 1953). */
export function yatesGrundyForm(reads: readonly Read[], psus: Stage, p: Float64Array): QuadraticForm {
  const joint = readJoint(reads, psus, p);
  const earlier = Array.from(psus.sizes, (): number[] => []);
  const pairs: { readonly i: number; readonly j: number; readonly scale: number }[] = [];
  for (const [j, stratum] of psus.groupOf.entries()) {
    if (p[j] === 1) continue;
    for (const i of earlier[stratum]) {
      const both = joint[i].get(j);
      if (both === undefined) {
        const labels = [i, j].map((psu) => quote(psus.unitLabel?.(psu) ?? "")).join(" and ");
        throw new InputError(
          `${reads[0].from.name} has no joint probability for PSUs ${labels} of ${psus.groupName(stratum)}. ` +
            "Give it a row for each pair of sampled PSUs in a stratum, under the labels that the data has.",
        );
      }
      pairs.push({ i, j, scale: (p[i] * p[j]) / both - 1 });
    }
    earlier[stratum].push(j);
  }
  return {
    variance: ({ values }) => pairs.reduce((sum, { i, j, scale }) => sum + scale * (values[i] - values[j]) ** 2, 0),
    multiply({ values }): Float64Array {
      const product = new Float64Array(values.length);
      for (const { i, j, scale } of pairs) {
        product[i] += scale * (values[i] - values[j]);
        product[j] -= scale * (values[i] - values[j]);
      }
      return product;
    },
  };
}
