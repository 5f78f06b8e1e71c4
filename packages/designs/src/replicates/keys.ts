import { type Param, param, type Values } from "@svyineq/core";
import { type Fault, SECOND_FILE_KEYS } from "@svyineq/core/internal";
import { METHOD_NAMES } from "./methods.ts";

const optionalText = (description: string): Param<string | undefined> => param.text({ optional: true, description });

export const REPLICATE_FIELDS = {
  columns: param.list(param.text(), { description: "The replicate weights: names, or globs such as 'bsw*'" }),
  count: param.number({ integer: true, min: 2, optional: true, description: "How many columns there must be" }),
  method: param.choice(METHOD_NAMES, { description: "How the replicates were made, which sets the scale" }),
  rho: param.number({ min: 0, below: 1, optional: true, description: "Fay's coefficient" }),
  scale: param.number({ above: 0, optional: true, description: "The scale, in place of the method's" }),
  factor: param.number({
    above: 0,
    optional: true,
    description: "Multiplies the scale: for a mean bootstrap, the number of samples in each weight",
  }),
  rscales: param.list(param.number({ min: 0 }), {
    optional: true,
    description: "A further multiplier for each replicate, or one for all",
  }),
  center: param.choice(["estimate", "mean"], {
    default: "estimate",
    description: "Take deviations from the full sample's estimate, or from the replicates' mean",
  }),
  df: param.number({
    above: 0,
    optional: true,
    description: "Degrees of freedom. Default: replicates minus one; jkn, the sum of rscales; jk2, replicates",
  }),
  multipliers: param.list(param.text(), {
    optional: true,
    description: "Columns that multiply the replicate weights, one each: names or globs",
  }),
  combined: param.boolean({
    default: true,
    description: "False if the columns are factors by which to multiply the full weight",
  }),
  blank: param.choice(["error", "zero"], { default: "error", description: "What a missing replicate weight means" }),
  undefined: param.choice(["fail", "skip"], {
    default: "fail",
    description: "Where a replicate gives no estimate: no standard error, or leave it out and scale the others up",
  }),
  file: param.table({ optional: true, description: "A second file that holds the replicate weights" }),
  key: param.list(param.column("labels"), { optional: true, description: "The columns on which to join that file" }),
  file_key: param.list(param.text(), { optional: true, description: "Their names in that file, if they differ" }),
  file_weight: optionalText('The full weight in that file, in place of "weight"'),
  ...SECOND_FILE_KEYS,
};
export type ReplicateKeys = Values<typeof REPLICATE_FIELDS>;

export function checkReplicates(keys: ReplicateKeys): Fault[] {
  const { method, rho, scale, rscales, file, key, file_key } = keys;
  const faults: Fault[] = [];
  const fault = (name: string, message: string): void => {
    faults.push({ path: ["replicates", name], message: `"replicates.${name}" ${message}` });
  };
  if (method === "fay" && rho === undefined) fault("rho", "is missing. Give Fay's coefficient, often 0.5.");
  if (method !== "fay" && rho !== undefined) fault("rho", `does not apply to ${method}. Remove it, or use method fay.`);
  if (method === "jkn" && !rscales) {
    fault("rscales", "is missing. Method jkn needs (n − 1)/n for each replicate, where its stratum has n PSUs.");
  }
  if (method === "custom" && scale === undefined && !rscales) {
    fault("scale", 'is missing. Method custom needs "scale", "rscales" or both.');
  }
  if (rscales?.every((value) => value === 0)) fault("rscales", "has no positive number. Give one for each replicate.");
  if (file && !key?.length) fault("key", "is missing. Name the columns that identify a row of the second file.");
  if (key && file_key && key.length !== file_key.length) fault("file_key", 'must have as many columns as "key".');
  for (const name of file ? [] : ["key", "file_key", "file_weight", ...Object.keys(SECOND_FILE_KEYS)]) {
    if (keys[name as keyof ReplicateKeys] !== undefined)
      fault(name, 'applies to a second file. Give "file", or remove it.');
  }
  return faults;
}
