import { type ColumnSource, defineDesign, InputError, param, readWeights } from "@svyineq/core";
import { count, crossedColumns, type Fault, quote } from "@svyineq/core/internal";
import { APPROXIMATIONS, approximateForm } from "./pps/approximations.ts";
import { JOINT_FIELDS, jointReads, yatesGrundyForm } from "./pps/joint.ts";
import { psuCoverage } from "./sampling/coverage.ts";
import { groupValues } from "./sampling/group-values.ts";
import { cell } from "./sampling/nest.ts";
import { clustersOf, nestedPsus, type Stage } from "./sampling/stages.ts";

const TITLES = { brewer: "Brewer", overton: "Overton", "hartley-rao": "Hartley–Rao", "yates-grundy": "Yates–Grundy" };

/** Past this mean weight, the rows of certainty PSUs are a subsample, and not just calibrated. */
const SUBSAMPLED = 1.5;

function readProbabilities(data: ColumnSource, column: string, psus: Stage, psuOf: Int32Array): Float64Array {
  const name = (psu: number): string =>
    `PSU ${quote(psus.unitLabel?.(psu) ?? "")} of ${psus.groupName(psus.groupOf[psu])}`;
  const remedy = (): string =>
    'Give every PSU its own chance of selection in "probability", and any row weights in "weight".';
  const fault = (value: number): string | undefined =>
    value > 0 && value <= 1 ? undefined : "but must be above 0 and at most 1";
  const groups = { of: psuOf, count: psus.groupOf.length, name };
  const probabilities = groupValues(data, column, groups, { what: "probability", fault, remedy });
  const lacking = probabilities.findIndex(Number.isNaN);
  if (lacking < 0) return probabilities;
  throw new InputError(
    `${cell(data, psuOf.indexOf(lacking), column)}: the variance needs the probability of a PSU outside --where too. ${remedy()}`,
  );
}

/** Each stratum's number of PSUs that were not certain to be sampled. */
function drawnIn(data: ColumnSource, psus: Stage, probabilities: Float64Array): Int32Array {
  const drawn = new Int32Array(psus.sizes.length);
  for (const [psu, p] of probabilities.entries()) if (p < 1) drawn[psus.groupOf[psu]]++;
  if (!drawn.includes(1)) return drawn;
  throw new InputError(
    `In ${data.name}, ${psus.groupName(drawn.indexOf(1))} has only one PSU with a probability under 1, so its variance ` +
      "cannot be estimated. Merge it with a similar stratum. If the file is an extract, use the whole file and select " +
      "rows with --where.",
  );
}

export const pps = defineDesign({
  name: "pps",
  summary: "PSUs drawn with unequal probabilities, without replacement",
  formula:
    "Over PSU totals z of w·u*, in each stratum: Brewer's n/(n − 1) · Σ(1 − π)(z − z̄)²; ΣΣ(1 − πᵢπⱼ/πᵢⱼ)·zᵢzⱼ with " +
    "Overton's or Hartley and Rao's πᵢⱼ; or Yates and Grundy's Σ(πᵢπⱼ/πᵢⱼ − 1)(zᵢ − zⱼ)² over pairs",
  keys: {
    probability: param.column("numbers", { description: "The PSU's chance of being in the sample" }),
    strata: crossedColumns("The stratum. Several columns are crossed"),
    clusters: param.list(param.column("labels"), { default: [], description: "The PSU. Without it, each row is one" }),
    weight: param.column("numbers", { optional: true, description: "The final weight. Default: 1/probability" }),
    method: param.choice(Object.keys(TITLES) as (keyof typeof TITLES)[], {
      default: "brewer",
      description: 'An approximation, or yates-grundy with the joint probabilities in "joint"',
    }),
    joint: param.object(JOINT_FIELDS, { optional: true, description: "The joint probabilities of pairs of PSUs" }),
  },
  examples: [
    { probability: "probability", strata: "stratum", clusters: "psu" },
    { probability: "probability", strata: "stratum", clusters: "psu", weight: "w", method: "overton" },
    { probability: "probability", method: "hartley-rao" },
  ],
  check(keys) {
    const { method, joint, clusters, weight } = keys;
    const faults: Fault[] = [];
    const fault = (key: string, message: string): number =>
      faults.push({ path: [key], message: `"${key}" ${message}` });
    const isExact = method === "yates-grundy";
    if (isExact && !joint) fault("joint", 'is missing. Method yates-grundy needs its "file" of joint probabilities.');
    if (!isExact && joint) fault("joint", `does not apply to ${method}. Remove it, or use method yates-grundy.`);
    if (isExact && clusters.length === 0) {
      fault("clusters", 'is missing. Name the column whose labels "joint" uses: the PSU, or the identifier of a row.');
    }
    if (clusters.length > 1) fault("clusters", "names several stages, but type pps has only one. Name the PSU alone.");
    if ("calibration" in keys && keys.calibration && !weight)
      fault("weight", "is missing. Name the calibrated weight.");
    return faults;
  },
  reads: (_, { joint, strata }) => (joint ? jointReads(joint, strata) : []),
  build(data, { probability, strata, clusters: [psu], weight, method, joint }) {
    const psus = nestedPsus(data, { strata, psu });
    const clusters = {
      ...clustersOf(psus),
      incomplete: "its PSUs were drawn with unequal probabilities, without replacement",
    };
    const { psuOf, stratumOf } = clusters;
    const p = readProbabilities(data, probability.column, psus, psuOf);
    const drawn = drawnIn(data, psus, p);
    const weights = weight ? readWeights(data, weight.column) : Float64Array.from(psuOf, (own) => 1 / p[own]);
    const certain = weights.filter((value, row) => value > 0 && p[psuOf[row]] === 1);
    const warning =
      "The weights show that PSUs of probability 1 were subsampled, and type pps gives them no variance. Make each a " +
      "stratum, and its second-stage units the PSUs.";
    return {
      weights,
      description: [
        "unequal probabilities without replacement",
        ...(strata?.length ? [count(drawn.length, "stratum", "strata")] : []),
        ...(psu ? [count(p.length, "PSU")] : []),
        TITLES[method],
      ].join(", "),
      units: psus.units,
      form:
        method === "yates-grundy"
          ? yatesGrundyForm(joint ? jointReads(joint, strata) : [], psus, p)
          : approximateForm(APPROXIMATIONS[method], p, stratumOf, drawn),
      indefinite: method !== "brewer",
      coverage: psuCoverage(psus),
      clusters,
      warnings: certain.reduce((sum, value) => sum + value, 0) > SUBSAMPLED * certain.length ? [warning] : [],
    };
  },
});
