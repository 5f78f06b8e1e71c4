import { type ColumnSource, findColumn } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import type { Values } from "../../contracts/param.ts";
import type { Result } from "../../contracts/result.ts";
import { validate } from "../../contracts/validate.ts";
import { count, quote } from "../../contracts/wording.ts";
import { type Data, toColumnSource } from "../../data/source.ts";
import { MAX_JOINT } from "../../inference/bands.ts";
import type { Registry } from "../../registry/registry.ts";
import { type Cell, type Estimates, finish, type Steps } from "../cell.ts";
import { analyseImplicates, pool } from "../implicates.ts";
import { ESTIMATE_KEYS, type EstimateOptions } from "../options.ts";
import { type Contrast, type Plan, resolveRequest } from "../plan.ts";
import { NO_CHANGE, toResult } from "../result.ts";
import { describeContrast, distinctNames, type Pair } from "./combine.ts";
import { dominanceTests, jointTests, LORENZ_GRID } from "./hypotheses.ts";
import { COMPARE_KEYS, type CompareOptions } from "./options.ts";
import { checkSamples, compareSamples } from "./samples.ts";
import { severalResult } from "./several.ts";
import { noteSmallSide } from "./small-sides.ts";

/** A comparison, checked against the headers. It runs once its columns have been read. */
export interface Comparison {
  readonly reads: readonly Read[];
  run(): Steps<Result>;
}

interface Request extends Values<typeof COMPARE_KEYS> {
  readonly kind: Contrast["kind"];
  /** True if the user named measures, which are then all that the joint test covers. */
  readonly named: boolean;
  plan(data: ColumnSource, changes?: EstimateOptions): Plan;
}

function requestOf(data: ColumnSource, given: CompareOptions, registry: Registry): Request {
  const column = (name: string): string => findColumn(data.columns, name, data.name);
  const all = validate({ ...ESTIMATE_KEYS, ...COMPARE_KEYS }, given, "Options", { noun: "option", column });
  const options = Object.fromEntries(Object.entries(given).filter(([key]) => !Object.hasOwn(COMPARE_KEYS, key)));
  const named = all.measures.length + all.presets.length > 0;
  if (all.dominance)
    Object.assign(options, { measures: [...all.measures, ...LORENZ_GRID], bands: all.bands ?? (!named || undefined) });
  return {
    ...all,
    named,
    kind: all.ratio ? "ratio" : "difference",
    plan(source, changes) {
      const plan = resolveRequest(source, { ...options, ...changes }, registry);
      if (all.joint && plan.targets.length > MAX_JOINT) {
        throw new InputError(`--joint is limited to ${count(MAX_JOINT, "measure")}. Ask for fewer.`);
      }
      return { ...plan, joint: plan.joint || all.joint || all.dominance || all.overlap };
    },
  };
}

function resultOf(plan: Plan, estimates: Estimates, request: Request, names: Pair<string>, comparison: string): Result {
  const { kind, joint, dominance, named } = request;
  const sides = { names, equal: NO_CHANGE[kind], level: plan.options.level };
  const asked = plan.options.measures.slice(0, dominance ? -LORENZ_GRID.length : undefined);
  const isAdded = ({ target: { label } }: Cell): boolean =>
    dominance && named && LORENZ_GRID.includes(label) && !asked.includes(label);
  const tests = [
    ...(joint ? jointTests(estimates, sides, (cell) => !isAdded(cell)) : []),
    ...(dominance ? dominanceTests(estimates, sides) : []),
  ];
  const result = toResult(plan, estimates, kind);
  return { ...result, settings: { ...result.settings, comparison }, ...(tests.length > 0 && { tests }) };
}

function withinSample(data: ColumnSource, request: Request): Comparison {
  const { between, kind, joint } = request;
  if (request.overlap || request.newDesign !== undefined) {
    throw new InputError(
      `${request.overlap ? "--overlap" : "--new-design"} is for two files. Give a second, or leave it out.`,
    );
  }
  if (!between) throw new InputError("Give a second file, or the domains to compare, as in --between sex=F,M.");
  const [{ column }, { values }] = [between.column, between];
  const base = request.plan(data);
  const by = base.options.by.map((key) => key.column);
  if (by.includes(column)) throw new InputError(`${quote(column)} is in both --between and --by. Keep it in one.`);
  if (values.length === 1 || new Set(values).size < values.length) {
    throw new InputError(`--between needs two or more different values of ${quote(column)}, or none to test them all.`);
  }
  if (values.length === 2) {
    const names = [values[0], values[1]] as const;
    const plan = { ...base, contrast: { column, values: names, kind } };
    return {
      reads: [...plan.reads, { from: data, column, as: "labels" }],
      *run() {
        const estimates = pool(plan, yield* analyseImplicates(plan));
        for (const cell of estimates.cells) noteSmallSide(cell, cell.smallerSide?.df ?? NaN, cell.df);
        return resultOf(plan, estimates, request, names, `${column}: ${describeContrast(names, kind)}`);
      },
    };
  }
  if (request.ratio || request.dominance) {
    throw new InputError(
      `${request.ratio ? "--ratio" : "--dominance"} compares two domains. Name them, as in --between ${column}=A,B.`,
    );
  }
  const plan = { ...request.plan(data, { by: [...by, column] }), joint: true };
  return {
    reads: plan.reads,
    *run() {
      return severalResult(plan, pool(plan, yield* analyseImplicates(plan)), { column, values, joint });
    },
  };
}

function betweenSamples([first, second]: readonly ColumnSource[], request: Request): Comparison {
  const { kind, overlap, newDesign } = request;
  if (request.between) throw new InputError("--between is for one file. For the change in each domain, use --by.");
  const oneDesign = newDesign === undefined;
  const pairing = overlap ? "overlapping" : "independent";
  const plans = [
    { ...request.plan(first), pairing },
    { ...request.plan(second, oneDesign ? {} : ({ design: newDesign } as EstimateOptions)), pairing },
  ] as const;
  const names = distinctNames([first.name, second.name]);
  const how = { plans, names, kind, overlap, oneDesign };
  checkSamples(how);
  return {
    reads: plans.flatMap(({ reads }) => reads),
    *run() {
      const [estimates, relation] = yield* compareSamples(how);
      const result = resultOf(plans[0], estimates, request, names, `${describeContrast(names, kind)}; ${relation}`);
      const keys = { ...result.design.keys, ...(!oneDesign && { new_design: plans[1].design.record }) };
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
  const request = requestOf(samples[0], options, registry);
  return samples.length === 1 ? withinSample(samples[0], request) : betweenSamples(samples, request);
}

/** Compares domains of one sample, or the second of two samples with the first. */
export function compare(data: Data | readonly [Data, Data], options: CompareOptions, registry: Registry): Result {
  if (Array.isArray(data) && data.length !== 2) throw new InputError("Give one sample, or two as [old, new].");
  const samples = Array.isArray(data)
    ? data.map((sample, k) => toColumnSource(sample, k === 0 ? "the old sample" : "the new sample"))
    : [toColumnSource(data)];
  return finish(resolveComparison(samples, options, registry).run());
}
