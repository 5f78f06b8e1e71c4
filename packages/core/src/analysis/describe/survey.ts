import type { ColumnSource } from "../../contracts/columns.ts";
import type { Design, Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import type { Steps } from "../../contracts/steps.ts";
import { count, listSome, quote } from "../../contracts/wording.ts";
import { type ImplicateKey, implicateRows } from "../../data/implicates.ts";
import { selectRows } from "../../data/source.ts";
import type { ResolvedDesign } from "../../registry/design-spec.ts";
import { type ClusterSummary, labelWarnings, summarizeClusters } from "./clusters.ts";
import type { ColumnSummary } from "./columns.ts";
import { describeReplicates, type ReplicateSummary } from "./replicates.ts";
import { summarizeWeights, type WeightSummary, weightWarnings } from "./weights.ts";

/** What `svyineq describe` reports. With implicates, all but `implicates` is about the first. */
export interface Description {
  readonly file: string;
  readonly design: string;
  readonly rows: number;
  readonly implicates?: number;
  readonly df: number;
  readonly clusters?: ClusterSummary;
  readonly weights: WeightSummary;
  readonly replicates?: ReplicateSummary;
  readonly columns?: readonly ColumnSummary[];
  readonly warnings: readonly string[];
}

function firstImplicate(
  data: ColumnSource,
  key: ImplicateKey,
  warnings: string[],
): { sample: ColumnSource; implicates: number } {
  const { parts, missing } = implicateRows(key, data);
  if (parts.length === 0) throw new InputError(`${data.name}, column ${quote(key.text)}: no row has an implicate.`);
  if (missing.length > 0) {
    warnings.push(`The implicate is missing in ${count(missing.length, "row")}, first at ${data.locate(missing[0])}.`);
  }
  if (parts.length === 1 || parts.some(({ rows }) => rows.length !== parts[0].rows.length)) {
    const sizes = parts.map(({ label, rows }) => `${quote(label)} has ${count(rows.length, "row")}`);
    warnings.push(`An estimate needs two or more implicates of equal size, but ${listSome(sizes, 6)}.`);
  }
  return { sample: selectRows(data, parts[0].rows), implicates: parts.length };
}

/** Builds the design. If it refuses a single-PSU stratum, the refusal becomes a warning. */
function buildLeniently({ definition, keys }: ResolvedDesign, data: ColumnSource, warnings: string[]): Design {
  try {
    return definition.build(data, keys);
  } catch (error) {
    if (!(error instanceof InputError) || definition.name !== "multistage") throw error;
    const design = definition.build(data, { ...keys, lonely: "adjust" });
    warnings.push(error.message);
    // The notice of a rule that the user did not choose is left out.
    return { ...design, warnings: design.warnings?.filter((warning) => warning.startsWith("The stages")) };
  }
}

export function* describeSurvey(data: ColumnSource, resolved: ResolvedDesign): Steps<Description> {
  if (data.rows === 0) throw new InputError(`${data.name} has no rows.`);
  const warnings = [...resolved.warnings];
  const imputed = resolved.implicates && firstImplicate(data, resolved.implicates.key, warnings);
  const sample = imputed?.sample ?? data;
  const design = buildLeniently(resolved, sample, warnings);
  const weights = summarizeWeights(design.weights);
  if (weights.sum === 0) throw new InputError(`${data.name}: every weight is 0. Check the weight's column.`);
  const units = new Int32Array(design.units?.count ?? sample.rows).map((_, unit) => unit);
  const ofData = (read: Read): Read => (read.from === sample ? { ...read, from: data } : read);
  const replicates =
    design.replicates && (yield* describeReplicates(design.replicates, design.weights, weights.sum, ofData));
  return {
    file: data.name,
    design: design.description ?? resolved.definition.name,
    rows: sample.rows,
    implicates: imputed?.implicates,
    df: design.coverage?.(units).df ?? units.length - 1,
    clusters: design.clusters && summarizeClusters(design.clusters),
    weights,
    replicates: replicates?.summary,
    warnings: [
      ...warnings,
      ...(design.warnings ?? []),
      ...(design.clusters ? labelWarnings(design.clusters) : []),
      ...weightWarnings(design.weights, design.subsample ? { ...weights, zeros: 0 } : weights, sample),
      ...(replicates?.warnings ?? []),
    ],
  };
}
