import { type Clusters, defineDesign, param, readWeights } from "@svyineq/core";
import { count, crossedColumns, type Fault } from "@svyineq/core/internal";
import { psuCoverage } from "./sampling/coverage.ts";
import { applyLonelyRule, LONELY_RULES } from "./sampling/lonely.ts";
import { stagesForm } from "./sampling/stage-form.ts";
import { orderWarnings } from "./sampling/stage-order.ts";
import { clustersOf, readStages, type Stage, weightsOf } from "./sampling/stages.ts";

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

export const multistage = defineDesign({
  name: "multistage",
  summary: "Stratified sample in one or more stages",
  formula: "Σₕ (1 − fₕ) · nₕ/(nₕ − 1) · Σ(z − z̄ₕ)² over PSU totals z of w·u*, plus fₕ times the same within each PSU",
  keys: {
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
    lonely: param.choice(LONELY_RULES, { default: "fail", description: "The rule for a stratum with one PSU" }),
  },
  examples: [
    { weight: "w", strata: "stratum", clusters: "psu" },
    { strata: "stratum", clusters: ["psu", "unit"], fpc: ["psu_count", "unit_count"] },
    { weight: "w", strata: "stratum", clusters: "psu", calibration: { categorical: "g" } },
  ],
  check(keys) {
    const { weight, clusters, fpc } = keys;
    const calibration = "calibration" in keys && keys.calibration;
    const faults: Fault[] = [];
    if (!weight && (calibration || fpc.length < Math.max(1, clusters.length))) {
      const derived = calibration ? "" : ', or a population count for every stage with --fpc ("fpc")';
      const message = `the weight is missing. Name its column with --weight (design key "weight")${derived}.`;
      faults.push({ path: ["weight"], message });
    }
    if (fpc.length > clusters.length + 1) {
      const message = `"fpc" has ${fpc.length} columns and "clusters" has ${clusters.length}. Give one for each stage.`;
      faults.push({ path: ["fpc"], message });
    }
    clusters.forEach(({ column }, stage) => {
      if (clusters.findIndex((other) => other.column === column) === stage) return;
      faults.push({ path: ["clusters", stage], message: `"clusters" names "${column}" twice. Name each stage once.` });
    });
    return faults;
  },
  build(data, keys) {
    const stages = readStages(data, keys);
    const weights = keys.weight ? readWeights(data, keys.weight.column) : weightsOf(stages, data.rows);
    const { terms, warnings } = applyLonelyRule(stages, keys.lonely, data);
    const used = stages.slice(0, terms.length);
    return {
      weights,
      description: describe(used, Boolean(keys.strata?.length), keys.clusters.length > 0),
      units: used[used.length - 1].units,
      form: stagesForm(terms),
      coverage: psuCoverage(...used),
      clusters: firstStage(used, keys.lonely),
      warnings: [...orderWarnings(data, keys.clusters, stages), ...warnings],
    };
  },
});
