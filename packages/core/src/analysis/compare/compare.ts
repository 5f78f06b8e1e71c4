import { type ColumnSource, findColumn } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import type { Values } from "../../contracts/param.ts";
import type { Result } from "../../contracts/result.ts";
import { finish, type Steps } from "../../contracts/steps.ts";
import { validate } from "../../contracts/validate.ts";
import { count, quote } from "../../contracts/wording.ts";
import { checkApart, prepareData, recordSteps } from "../../data/prepare/prepared.ts";
import { type Data, toColumnSource } from "../../data/source.ts";
import { MAX_JOINT } from "../../inference/tests/bands.ts";
import type { Registry } from "../../registry/registry.ts";
import { compileSpec } from "../../registry/specs.ts";
import type { Contrast } from "../../sample/rows/rankings.ts";
import type { Analysis, Estimate } from "../../variance/estimate.ts";
import { pool } from "../../variance/pooling.ts";
import { analyseImplicates } from "../estimate.ts";
import { ESTIMATE_KEYS, type EstimateOptions, splitSteps } from "../options.ts";
import { type Request, resolveRequest } from "../request.ts";
import { NO_CHANGE, toResult } from "../result.ts";
import { describeContrast, distinctNames, type Pair } from "./combine.ts";
import { type Curve, dominanceTests, jointTests, LORENZ_CURVE, povertyCurve } from "./hypotheses.ts";
import { COMPARE_KEYS, type CompareOptions } from "./options.ts";
import { checkSamples, compareSamples } from "./samples.ts";
import { severalResult } from "./several.ts";
import { flagSmallSide } from "./small-sides.ts";

/** A comparison, checked against the headers. It runs once its columns have been read. */
export interface Comparison {
  readonly reads: readonly Read[];
  run(): Steps<Result>;
}

interface Question extends Values<typeof COMPARE_KEYS> {
  readonly kind: Contrast["kind"];
  /** True if the user named measures, which are then all that the joint test covers. */
  readonly named: boolean;
  readonly measures: readonly string[];
  readonly curves: readonly Curve[];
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

function questionOf(data: ColumnSource, given: CompareOptions, registry: Registry): Question {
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
  return {
    ...all,
    named,
    curves,
    kind: all.ratio ? "ratio" : "difference",
    request(source, changes) {
      const request = resolveRequest(source, { ...options, ...changes }, registry);
      if (all.joint && request.estimands.length > MAX_JOINT) {
        throw new InputError(`--joint is limited to ${count(MAX_JOINT, "measure")}. Ask for fewer.`);
      }
      return { ...request, joint: request.joint || all.joint || curves.length > 0 || all.overlap };
    },
  };
}

function resultOf(
  request: Request,
  analysis: Analysis,
  question: Question,
  names: Pair<string>,
  comparison: string,
): Result {
  const { kind, joint, curves, named, measures } = question;
  const sides = { names, equal: NO_CHANGE[kind], level: request.options.level };
  const isAdded = ({ estimand: { label } }: Estimate): boolean =>
    named && curves.some(({ labels }) => labels.includes(label)) && !measures.includes(label);
  const tests = [
    ...(joint ? jointTests(analysis, sides, (estimate) => !isAdded(estimate)) : []),
    ...curves.flatMap((curve) => dominanceTests(analysis, curve, sides)),
  ];
  const result = toResult(request, analysis, kind);
  return { ...result, settings: { ...result.settings, comparison }, ...(tests.length > 0 && { tests }) };
}

function withinSample(data: ColumnSource, question: Question): Comparison {
  const { between, kind, joint } = question;
  if (question.overlap || question.newDesign !== undefined) {
    throw new InputError(
      `${question.overlap ? "--overlap" : "--new-design"} is for two files. Give a second, or leave it out.`,
    );
  }
  if (!between) throw new InputError("Give a second file, or the domains to compare, as in --between sex=F,M.");
  const [{ column }, { values }] = [between.column, between];
  const base = question.request(data);
  const by = base.options.by.map((key) => key.column);
  if (by.includes(column)) throw new InputError(`${quote(column)} is in both --between and --by. Keep it in one.`);
  if (values.length === 1 || new Set(values).size < values.length) {
    throw new InputError(`--between needs two or more different values of ${quote(column)}, or none to test them all.`);
  }
  if (values.length === 2) {
    const names = [values[0], values[1]] as const;
    const request = { ...base, contrast: { column, values: names, kind } };
    return {
      reads: [...request.reads, { from: data, column, as: "labels" }],
      *run() {
        const analysis = pool(request, yield* analyseImplicates(request));
        for (const estimate of analysis.estimates)
          flagSmallSide(estimate, estimate.smallerSide?.df ?? NaN, estimate.df);
        return resultOf(request, analysis, question, names, `${column}: ${describeContrast(names, kind)}`);
      },
    };
  }
  if (question.ratio || question.curves.length > 0) {
    throw new InputError(
      `--${question.ratio ? "ratio" : question.curves[0].test} compares two domains. Name them, as in --between ${column}=A,B.`,
    );
  }
  const request = { ...question.request(data, { by: [...by, column] }), joint: true };
  return {
    reads: request.reads,
    *run() {
      return severalResult(request, pool(request, yield* analyseImplicates(request)), { column, values, joint });
    },
  };
}

function betweenSamples([first, second]: readonly ColumnSource[], question: Question): Comparison {
  const { kind, overlap, newDesign } = question;
  if (question.between) throw new InputError("--between is for one file. For the change in each domain, use --by.");
  const oneDesign = newDesign === undefined;
  const requests = [
    question.request(first),
    question.request(second, oneDesign ? {} : ({ design: newDesign } as EstimateOptions)),
  ] as const;
  const names = distinctNames([first.name, second.name]);
  const how = { requests, names, kind, overlap, oneDesign };
  checkSamples(how);
  return {
    reads: requests.flatMap(({ reads }) => reads),
    *run() {
      const [analysis, relation] = yield* compareSamples(how);
      const result = resultOf(requests[0], analysis, question, names, `${describeContrast(names, kind)}; ${relation}`);
      const keys = { ...result.design.keys, ...(!oneDesign && { new_design: requests[1].design.record }) };
      return {
        ...result,
        data: { name: names.join(" and "), rows: first.rows + second.rows },
        design: { ...result.design, keys },
      };
    },
  };
}

export function resolveComparison(
  samples: readonly ColumnSource[],
  options: CompareOptions,
  registry: Registry,
): Comparison {
  const question = questionOf(samples[0], options, registry);
  return samples.length === 1 ? withinSample(samples[0], question) : betweenSamples(samples, question);
}

/** Compares domains of one sample, or the second of two samples with the first. */
export function compare(data: Data | readonly [Data, Data], given: CompareOptions, registry: Registry): Result {
  if (Array.isArray(data) && data.length !== 2) throw new InputError("Give one sample, or two as [old, new].");
  const sources = Array.isArray(data)
    ? data.map((sample, k) => toColumnSource(sample, k === 0 ? "the old sample" : "the new sample"))
    : [toColumnSource(data)];
  const [steps, options] = splitSteps(given);
  const designs = [options.design, options.newDesign ?? options.design];
  const samples = sources.map((source, k) => prepareData(source, designs[k], registry.list("design"), steps));
  checkApart(samples);
  const prepared = {
    ...options,
    design: samples[0].design,
    newDesign: options.newDesign && (samples[1]?.design ?? options.newDesign),
  };
  const comparison = resolveComparison(
    samples.map((sample) => sample.data),
    prepared,
    registry,
  );
  return recordSteps(finish(comparison.run()), samples);
}
