// What a comparison asks, whatever its sides are, and the form of its answer.
import { type ColumnSource, findColumn } from "../../contracts/columns.ts";
import { InputError } from "../../contracts/errors.ts";
import type { Values } from "../../contracts/param.ts";
import type { Result, ResultRow } from "../../contracts/result.ts";
import { validate } from "../../contracts/validate.ts";
import { count } from "../../contracts/wording.ts";
import type { Memory } from "../../data/memory.ts";
import { MAX_JOINT } from "../../inference/tests/bands.ts";
import type { Registry } from "../../registry/registry.ts";
import { compileSpec } from "../../registry/specs.ts";
import type { Contrast } from "../../sample/rows/rankings.ts";
import type { Analysis, Estimate } from "../../variance/estimate.ts";
import { ESTIMATE_KEYS, type EstimateOptions } from "../options.ts";
import { type Request, resolveRequest } from "../request.ts";
import { NO_CHANGE, toResult } from "../result.ts";
import { describeContrast, type Pair } from "./combine.ts";
import { decomposed } from "./decompose.ts";
import { annualised } from "./growth.ts";
import { type Curve, dominanceTests, jointTests, LORENZ_CURVE, povertyCurve } from "./hypotheses.ts";
import { COMPARE_KEYS, type CompareOptions } from "./options.ts";

export interface Question extends Values<typeof COMPARE_KEYS> {
  readonly kind: Contrast["kind"];
  /** True if the user named measures, which are then all that the joint test covers. */
  readonly named: boolean;
  readonly measures: readonly string[];
  readonly curves: readonly Curve[];
  /** The labels of the parts that `decompose` has added. */
  readonly parts: Set<string>;
  request(data: ColumnSource, changes?: EstimateOptions): Request;
}

function curveOf(spec: string, data: ColumnSource, registry: Registry): Curve {
  const labels = compileSpec(spec, registry, data).map(({ label }) => label);
  if (labels.length > 1 && labels.length <= MAX_JOINT) return povertyCurve(spec, labels);
  throw new InputError(
    `--poverty-dominance takes a poverty measure at 2 to ${count(MAX_JOINT, "point")}, as in "tip(p=[0.05, 0.1, 0.2])" ` +
      'or "fgt(alpha=1, of=value, line=[10000, 15000, 20000])".',
  );
}

export function questionOf(data: ColumnSource, given: CompareOptions, registry: Registry, memory?: Memory): Question {
  const column = (name: string): string => findColumn(data.columns, name, data.name);
  const all = validate({ ...ESTIMATE_KEYS, ...COMPARE_KEYS }, given, "Options", { noun: "option", column });
  const options = Object.fromEntries(Object.entries(given).filter(([key]) => !Object.hasOwn(COMPARE_KEYS, key)));
  const named = all.measures.length + all.presets.length > 0;
  const curves = [
    ...(all.povertyDominance === undefined ? [] : [curveOf(all.povertyDominance, data, registry)]),
    ...(all.dominance ? [LORENZ_CURVE] : []),
  ];
  const measures = [...all.measures, ...curves.flatMap(({ specs }) => specs)];
  if (curves.length > 0) Object.assign(options, { measures, bands: all.bands ?? (!named || undefined) });
  const forms = Object.entries({ ratio: all.ratio, years: all.years, decompose: all.decompose }).filter(([, on]) => on);
  if (forms.length > 1) throw new InputError(`--${forms[0][0]} cannot be combined with --${forms[1][0]}. Keep one.`);
  const parts = new Set<string>();
  const hasTwoSides = !all.between || all.between.values.length === 2;
  return {
    ...all,
    named,
    curves,
    parts,
    kind: all.ratio || all.years ? "ratio" : "difference",
    request(source, changes) {
      const asked = resolveRequest(source, { ...options, ...changes }, registry, memory, hasTwoSides);
      if (curves.length > 0 && asked.variables.length > 1)
        throw new InputError(`--${curves[0].test} is for one variable. Give --y once.`);
      const [request, labels] = all.decompose ? decomposed(asked) : [asked, []];
      for (const label of labels) parts.add(label);
      if (all.joint && request.estimands.length > MAX_JOINT) {
        throw new InputError(`--joint is limited to ${count(MAX_JOINT, "measure")}. Ask for fewer.`);
      }
      return { ...request, joint: request.joint || all.joint || curves.length > 0 || all.overlap };
    },
  };
}

/** A part of a change is no figure of either side, and its moved lines are no one's. */
const asPart = ({ details: _details, ...row }: ResultRow): ResultRow => ({ ...row, sides: [null, null] });

export function resultOf(
  request: Request,
  analysis: Analysis,
  question: Question,
  names: Pair<string>,
  describe: (contrast: string) => string,
): Result {
  const { kind, joint, curves, named, measures, years, parts, newY } = question;
  const sides = { names, equal: NO_CHANGE[kind], level: request.options.level };
  const isAdded = ({ estimand: { label } }: Estimate): boolean =>
    named && curves.some(({ labels }) => labels.includes(label)) && !measures.includes(label);
  const tests = [
    ...(joint ? jointTests(analysis, sides, (estimate) => !isAdded(estimate)) : []),
    ...curves.flatMap((curve) => dominanceTests(analysis, curve, sides)),
  ];
  const ratios = toResult(request, analysis, kind);
  const result = years ? annualised(ratios, years) : ratios;
  const comparison = describe(
    years
      ? `growth a year from ${names[0]} to ${names[1]}, over ${years === 1 ? "1 year" : `${years} years`}`
      : describeContrast(names, kind),
  );
  return {
    ...result,
    results: result.results.map((row) => (parts.has(row.measure) ? asPart(row) : row)),
    settings: { ...result.settings, ...(newY && { newY: newY.join(", ") }), comparison },
    ...(tests.length > 0 && { tests }),
  };
}

/** The flag of the first of these options that is given. */
export function firstGiven(question: Question, keys: readonly (keyof typeof COMPARE_KEYS)[]): string | undefined {
  const key = keys.find((own) => question[own]);
  return key && `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
