import { defineDesign, param, readWeights } from "@svyineq/core";
import { count, type Fault } from "@svyineq/core/internal";
import { calibrate, calibrationKey, checkCalibration } from "./calibration/calibrate.ts";
import { coverageOf } from "./sampling/coverage.ts";
import { applyLonelyRule, LONELY_RULES } from "./sampling/lonely.ts";
import { stagesForm } from "./sampling/stage-form.ts";
import { orderWarnings } from "./sampling/stage-order.ts";
import { firstStageClusters, readStages, type Stage, weightsOf } from "./sampling/stages.ts";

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

export const multistage = defineDesign({
  name: "multistage",
  summary: "Stratified sample in one or more stages",
  formula: "Σₕ (1 − fₕ) · nₕ/(nₕ − 1) · Σ(z − z̄ₕ)² over PSU totals z of w·u*, plus fₕ times the same within each PSU",
  keys: {
    weight: param.column("numbers", {
      optional: true,
      description: "The final weight. If every stage has an fpc, it defaults to the product of N/n",
    }),
    strata: param.column("labels", { optional: true, description: "The first-stage stratum" }),
    clusters: param.list(param.column("labels"), {
      default: [],
      description: "The sampling unit of each stage, PSU first. Without it, each row is a PSU",
    }),
    fpc: param.list(param.column("numbers"), {
      default: [],
      description: "The population count of each stage. A stage without one is taken as drawn with replacement",
    }),
    lonely: param.choice(LONELY_RULES, { default: "fail", description: "The rule for a stratum with one PSU" }),
    calibration: calibrationKey,
  },
  examples: [
    { weight: "w", strata: "stratum", clusters: "psu" },
    { strata: "stratum", clusters: ["psu", "unit"], fpc: ["psu_count", "unit_count"] },
    { weight: "w", strata: "stratum", clusters: "psu", calibration: { categorical: "g" } },
  ],
  check({ weight, clusters, fpc, calibration }) {
    const faults: Fault[] = checkCalibration(calibration);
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
    const last = stages[terms.length - 1];
    const design = {
      weights,
      description: describe(stages.slice(0, terms.length), keys.strata !== undefined, keys.clusters.length > 0),
      units: last.unitOf && { of: last.unitOf, count: last.groupOf.length },
      form: stagesForm(terms),
      coverage: coverageOf(terms),
      clusters: firstStageClusters(stages[0], terms, keys.lonely),
      warnings: [...orderWarnings(data, keys.clusters, stages), ...warnings],
    };
    return calibrate(design, data, keys.calibration);
  },
});
