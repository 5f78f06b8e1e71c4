// A stratified sample in stages: the whole of type multistage, and the first phase of type twophase.
import { type Clusters, type ColumnSource, type Design, param, type QuadraticForm, type Values } from "@svyineq/core";
import { count, crossedColumns, type Fault } from "@svyineq/core/internal";
import { psuCoverage } from "./coverage.ts";
import { applyLonelyRule, LONELY_RULES } from "./lonely.ts";
import { type StageTerm, stagesForm } from "./stage-form.ts";
import { orderWarnings } from "./stage-order.ts";
import { clustersOf, readStages, type Stage, weightsOf } from "./stages.ts";

export const STAGE_KEYS = {
  weight: param.column("numbers", {
    optional: true,
    description: "The final weight. If every stage has an fpc, it defaults to the product of N/n",
  }),
  strata: crossedColumns("The first-stage stratum. Several columns are crossed"),
  clusters: param.list(param.column("labels"), {
    default: [],
    description: "The sampling unit of each stage, PSU first. Without it, each row is a PSU",
  }),
  fpc: param.list(param.column("numbers"), {
    default: [],
    description: "The population count of each stage. A stage without one is taken as drawn with replacement",
  }),
  fraction: param.list(param.column("numbers"), {
    optional: true,
    description: "The sampling fraction of each stage, in place of fpc. 0 means with replacement",
  }),
  lonely: param.choice(LONELY_RULES, { default: "fail", description: "The rule for a stratum with one PSU" }),
};
type Keys = Values<typeof STAGE_KEYS> & { readonly calibration?: unknown };

export function checkStages({ weight, clusters, fpc, fraction, calibration }: Keys): Fault[] {
  const faults: Fault[] = [];
  const [key, { length }] = fraction?.length ? (["fraction", fraction] as const) : (["fpc", fpc] as const);
  if (key === "fraction" && fpc.length > 0) {
    faults.push({ path: [key], message: '"fpc" and "fraction" are both given. Keep one, for all the stages.' });
  }
  if (!weight && (calibration || length < Math.max(1, clusters.length))) {
    const derived = calibration ? "" : ', or a population count for every stage with --fpc ("fpc")';
    const message = `the weight is missing. Name its column with --weight (design key "weight")${derived}.`;
    faults.push({ path: ["weight"], message });
  }
  if (length > clusters.length + 1) {
    const message = `"${key}" has ${length} columns and "clusters" has ${clusters.length}. Give one for each stage.`;
    faults.push({ path: [key], message });
  }
  clusters.forEach(({ column }, stage) => {
    if (clusters.findIndex((other) => other.column === column) === stage) return;
    faults.push({ path: ["clusters", stage], message: `"clusters" names "${column}" twice. Name each stage once.` });
  });
  return faults;
}

function describe(stages: readonly Stage[], stratified: boolean, clustered: boolean): string {
  const [{ sizes, groupOf, fractions }] = stages;
  const kind = clustered ? "multistage" : "sample";
  return [
    stratified ? `stratified ${kind}` : clustered ? kind : "unstratified sample",
    stratified && count(sizes.length, "stratum", "strata"),
    clustered && count(groupOf.length, "PSU"),
    stages.length > 1 && count(stages.length, "stage"),
    fractions.some((fraction) => fraction > 0) && "without replacement",
  ]
    .filter(Boolean)
    .join(", ");
}

function firstStage([first, second]: readonly Stage[], rule: string): Clusters {
  const { sizes, fractions } = first;
  const clusters = { ...clustersOf(first), incomplete: second && "its later stages add to the variance" };
  if (rule === "certainty") return { ...clusters, fractions: fractions.map((f, h) => (sizes[h] === 1 ? 1 : f)) };
  if (second || !sizes.some((size, h) => size === 1 && fractions[h] < 1)) return clusters;
  return { ...clusters, incomplete: `its single-PSU strata follow the rule "${rule}"` };
}

type Staged = Design & Required<Pick<Design, "coverage" | "clusters" | "warnings">> & { readonly form: QuadraticForm };

/** Without `weights`, they follow from the sampling fractions. */
export function stagedDesign(
  data: ColumnSource,
  keys: Keys,
  weights?: Float64Array,
): { design: Staged; terms: StageTerm[] } {
  // A program written for the first release builds the design with one column of strata, and not a list.
  const strata = [keys.strata ?? []].flat();
  const stages = readStages(data, { ...keys, strata });
  const { terms, warnings } = applyLonelyRule(stages, keys.lonely, data);
  const used = stages.slice(0, terms.length);
  const design = {
    weights: weights ?? weightsOf(data, stages),
    description: describe(used, strata.length > 0, keys.clusters.length > 0),
    units: used[used.length - 1].units,
    form: stagesForm(terms),
    coverage: psuCoverage(...used),
    clusters: firstStage(used, keys.lonely),
    warnings: [...orderWarnings(data, keys.clusters, stages), ...warnings],
  };
  return { design, terms };
}
