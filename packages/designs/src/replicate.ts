import { defineDesign, param, type Read, type Replicates, readWeights } from "@svyineq/core";
import { count, joinRows, memoryOf, selectRows, sumOf } from "@svyineq/core/internal";
import { findReplicates, lateReads, strayWarning } from "./replicates/columns.ts";
import { replicateForm } from "./replicates/form.ts";
import { checkReplicates, REPLICATE_FIELDS, type ReplicateKeys } from "./replicates/keys.ts";
import { METHODS } from "./replicates/methods.ts";
import { replicateReader } from "./replicates/weights.ts";

function scalesOf({ method, rho, scale, factor, rscales }: ReplicateKeys, length: number): Float64Array {
  const common = (factor ?? 1) * (scale ?? METHODS[method].scale(length, rho ?? 0));
  return Float64Array.from({ length }, (_, r) => common * (rscales?.[r] ?? rscales?.[0] ?? 1));
}

/** A stratum of n PSUs has n replicates of (n − 1)/n under jkn, and one under jk2: either way, PSUs minus strata. */
function defaultDf({ method, rscales }: ReplicateKeys, length: number): number {
  if (method !== "jkn" || !rscales) return method === "jk2" ? length : length - 1;
  const sum = rscales.length > 1 ? sumOf(Float64Array.from(rscales)) : length * rscales[0];
  return Math.min(Math.max(1, Number(sum.toFixed(4))), length);
}

export const replicate = defineDesign({
  name: "replicate",
  summary: "Replicate weights: bootstrap, BRR, Fay, successive differences, jackknife",
  formula: "Σᵣ scale · rscalesᵣ · (θᵣ − centre)²",
  keys: {
    weight: param.column("numbers", { optional: true, description: "The full sample's weight" }),
    weight_scale: param.number({
      above: 0,
      optional: true,
      description: "Multiplies the full weight, where it is stored on another scale than the replicates",
    }),
    replicates: param.object(REPLICATE_FIELDS, { description: "The replicate weights, and how to use them" }),
  },
  examples: [{ weight: "w", replicates: { columns: "r*", method: "bootstrap", center: "mean" } }],
  check({ weight, replicates }) {
    const faults = checkReplicates(replicates);
    if ((weight === undefined) !== (replicates.file_weight === undefined)) return faults;
    const message = weight
      ? '"weight" and "replicates.file_weight" are both given. Keep one.'
      : '"weight" is missing. Name the full sample\'s weight.';
    return [{ path: ["weight"], message }, ...faults];
  },
  reads(data, { weight, replicates }) {
    const columns = findReplicates(data, weight?.column, replicates);
    return [
      ...columns.fileKey.map((column): Read => ({ from: columns.source, column, as: "labels" })),
      { from: columns.weightIsJoined ? columns.source : data, column: columns.weight, as: "numbers" },
      ...columns.names.flatMap((_, r) => lateReads(columns, r)),
    ];
  },
  build(data, { weight, weight_scale, replicates: keys }) {
    const columns = findReplicates(data, weight?.column, keys);
    const { source, names, fileKey } = columns;
    const key = keys.key?.map(({ column }) => column);
    const { inPopulation } = data;
    const rules = { setting: '"replicates.key"', needs: (row: number) => inPopulation?.[row] !== 0 };
    const rows = key && joinRows({ source: data, key }, { source, key: fileKey }, rules);
    const holder = rows && columns.weightIsJoined ? { ...selectRows(source, rows), inPopulation } : data;
    const stored = readWeights(holder, columns.weight);
    const weights = weight_scale === undefined ? stored : stored.map((value) => value * weight_scale);
    const scales = scalesOf(keys, names.length);
    const reader = replicateReader(columns, keys, weights, rows, scales, data);
    const df = keys.df ?? defaultDf(keys, names.length);
    let buffer: Float64Array | undefined;
    const replicates: Replicates = {
      names,
      scales,
      center: keys.center,
      jackknife: keys.method.startsWith("jk"),
      undefinedRule: keys.undefined,
      weights: (r) => reader.read(r, () => (buffer ??= memoryOf(data).zeros(Float64Array, data.rows))),
      reads: (r) => lateReads(columns, r),
    };
    return {
      weights,
      description: count(names.length, `${METHODS[keys.method].title} replicate`),
      form: replicateForm(weights, reader, replicates),
      coverage: ({ length }) => ({ psus: length, df }),
      replicates,
      // The replicates' scale is known only once they have been read.
      get warnings(): string[] {
        return [strayWarning(keys.columns, names), reader.mismatch(), reader.misfit()].flatMap((text) => text ?? []);
      },
    };
  },
});
