// The lighter checks of densities and presets.

import { createRegistry } from "../analysis/methods.ts";
import type { DensityDefinition } from "../contracts/density.ts";
import type { PresetDefinition } from "../contracts/preset.ts";
import { validate } from "../contracts/validate.ts";
import { brief } from "../contracts/wording.ts";
import { isSame } from "../data/algebra.ts";
import { toColumnSource } from "../data/source.ts";
import type { Registry } from "../registry/registry.ts";
import { compileSpec } from "../registry/specs.ts";
import { generatedValues } from "./arguments.ts";
import { Bench } from "./bench.ts";
import { normal } from "./population.ts";
import { type CheckReport, reportOf, runTrials } from "./report.ts";

const [ROWS, MEDIAN, SIGMA] = [5000, 25_000, 0.6];
const SCORES = [-0.8, 0, 0.8];

/** Checks a density estimator against a lognormal's density, unless it needs a parameter, such as a bandwidth. */
export function checkDensity(definition: DensityDefinition): CheckReport {
  createRegistry([definition], "the check");
  const incomeAt = (z: number): number => MEDIAN * Math.exp(SIGMA * z);
  const y = Float64Array.from({ length: ROWS }, (_, i) => incomeAt(normal((i + 0.5) / ROWS)));
  const [given] = generatedValues(definition.params, () => () => "y");
  let changed = false;
  const estimates = (weight: number): number[] => {
    const [{ distribution }] = new Bench({ y, w: y.map(() => weight), domain: y.map(() => 1) }).samples();
    const params = validate(definition.params, given, definition.name);
    const densities = SCORES.map((z) => definition.at(distribution, incomeAt(z), params));
    changed = !isSame(distribution.values, y) || distribution.weights.some((own) => own !== weight);
    return densities;
  };
  const differs = (found: number[], expected: number[], tolerance: number, what: string): string | undefined => {
    const k = found.findIndex((value, i) => !(Math.abs(value - expected[i]) <= tolerance * expected[i]));
    if (k < 0) return undefined;
    return `at ${brief(incomeAt(SCORES[k]))} it gives ${brief(found[k])}, ${what} ${brief(expected[k])}`;
  };
  const truth = SCORES.map((z) => Math.exp((-z * z) / 2) / (Math.sqrt(2 * Math.PI) * SIGMA * incomeAt(z)));
  const checks = runTrials(definition.name, {
    inputs(): string | undefined {
      const bad = estimates(1).findIndex((density) => !(density >= 0 && density < Infinity));
      if (changed) return "it changes the values or the weights, which measures share. Work on a copy.";
      return bad < 0 ? undefined : "it must give a finite number of 0 or more";
    },
    accuracy:
      Object.keys(given).length > 0 ? undefined : () => differs(estimates(1), truth, 0.1, "but the true density is"),
    "weight scale": () => differs(estimates(371), estimates(1), 1e-6, "with rescaled weights, and otherwise"),
  });
  return reportOf(definition, checks);
}

/** Checks that each of a preset's specs is valid with the measures of a registry. */
export function checkPreset(definition: PresetDefinition, registry: Registry): CheckReport {
  createRegistry([definition], "the check");
  const cells = definition.tables?.flatMap(({ rows }) => rows.flatMap((row) => row.cells)) ?? [];
  const specs = new Set([...(definition.measures ?? []), ...cells].filter((spec) => spec !== null));
  const checks = [...specs].flatMap((spec) =>
    runTrials(spec, {
      spec(): undefined {
        // The user's columns are not known, so any word or quoted name in the spec counts as one.
        const names = [/[\p{L}\p{N}_.]+/gu, /(?<=`)[^`]+(?=`)/g, /(?<=["'])[^"']+(?=["'])/g].flatMap(
          (form) => spec.match(form) ?? [],
        );
        compileSpec(spec, registry, toColumnSource(Object.fromEntries(names.map((name) => [name, []]))));
      },
    }),
  );
  return reportOf(definition, checks);
}
