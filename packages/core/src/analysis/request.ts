import { type ColumnSource, findColumn } from "../contracts/columns.ts";
import type { Read } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import { columnsOf, type Values } from "../contracts/param.ts";
import type { PresetTable } from "../contracts/result.ts";
import { validate } from "../contracts/validate.ts";
import { count, listSome, quote } from "../contracts/wording.ts";
import type { Selection } from "../data/domains.ts";
import { type ColumnExpression, compileColumns } from "../data/expression.ts";
import { Memory } from "../data/memory.ts";
import type { IntervalSettings } from "../inference/resampling/resampling.ts";
import { MAX_JOINT } from "../inference/tests/bands.ts";
import { resolveDesign } from "../registry/design-spec.ts";
import type { Registry } from "../registry/registry.ts";
import { compileCall, compileSpec, type Estimand, onCompleteCases } from "../registry/specs.ts";
import { checkLimits, parseLimits } from "../sample/rows/trimming.ts";
import type { SurveySettings } from "../variance/survey.ts";
import { DEFAULT_DENSITY, ESTIMATE_KEYS, type EstimateOptions } from "./options.ts";
import { type Methods, resolveMethods } from "./resampling.ts";

/** Options, checked against a header. It tells what must be read before anything is. */
export interface Request extends SurveySettings, Selection, Methods, IntervalSettings {
  /** As they were given, with their defaults. */
  readonly options: Values<typeof ESTIMATE_KEYS>;
  readonly estimands: readonly Estimand[];
  readonly layouts: readonly PresetTable[];
  readonly warnings: readonly string[];
  readonly reads: readonly Read[];
}

function selectMeasures(options: Request["options"], registry: Registry): { specs: string[]; layouts: PresetTable[] } {
  const names = options.presets.length + options.measures.length > 0 ? new Set(options.presets) : ["summary"];
  const presets = [...names].map((name) => registry.get("preset", name));
  const layouts = presets.flatMap(({ tables }) => tables ?? []);
  const cells = layouts.flatMap(({ rows }) => rows.flatMap((row) => row.cells.filter((cell) => cell !== null)));
  return { specs: [...cells, ...presets.flatMap(({ measures }) => measures ?? []), ...options.measures], layouts };
}

export function resolveRequest(
  data: ColumnSource,
  given: EstimateOptions,
  registry: Registry,
  memory = new Memory(),
): Request {
  const column = (name: string): string => findColumn(data.columns, name, data.name);
  const options = validate(ESTIMATE_KEYS, given, "Options", { noun: "option", column });
  const methods = resolveMethods(options, registry);
  const design = resolveDesign(options.design, registry.list("design"), data);
  const { specs, layouts } = selectMeasures(options, registry);
  const compile = (text: string | undefined, kind: "value" | "condition"): ColumnExpression | undefined =>
    text === undefined ? undefined : compileColumns(text, data, kind);
  const [y, where, domain] = [
    compile(options.y, "value"),
    compile(options.where, "condition"),
    compile(options.domain, "condition"),
  ];
  const compiled = [...new Set(specs)]
    .flatMap((spec) => compileSpec(spec, registry, data))
    .map((estimand) => (options.completeCases ? onCompleteCases(estimand, y) : estimand));
  const estimands = [...new Map(compiled.map((estimand) => [estimand.label, estimand])).values()];
  const calls = estimands.flatMap((estimand) => estimand.calls);
  if (options.y === undefined && calls.some((call) => !call.y)) {
    throw new InputError(`Name the variable with --y. ${data.name} has ${listSome(data.columns.map(quote), 12)}.`);
  }
  if (options.bands && estimands.length > MAX_JOINT) {
    throw new InputError(
      `--bands is limited to ${count(MAX_JOINT, "measure")}, and this run has ${estimands.length}. Ask for fewer.`,
    );
  }
  const by = options.by.map((key) => key.column);
  const repeated = by.find((name, i) => by.indexOf(name) < i);
  if (repeated !== undefined) throw new InputError(`--by names ${quote(repeated)} twice. Give it once.`);
  const { name, params } = compileCall(
    options.density ?? DEFAULT_DENSITY,
    (density) => registry.get("density", density).params,
  );
  const expressions = [y, where, domain, ...calls.flatMap((call) => [call.y, call.where])];
  const limits = parseLimits(options);
  const recomputes = !methods.variance || methods.variance.usesDesignReplicates;
  return {
    data,
    registry,
    memory,
    options,
    design,
    estimands,
    layouts,
    y,
    where,
    domain,
    by,
    ...methods,
    level: options.level,
    seed: methods.resampling.seed ?? 1,
    keepsError: options.variance !== undefined || options.density !== undefined,
    keep: methods.interval.uses,
    size: options.size?.column,
    quantileRule: options.quantileRule,
    smooth: options.smooth,
    influence: options.influence,
    limits,
    warnings: [
      ...(registry.warnings ?? []),
      ...design.warnings,
      ...checkLimits(limits, [...new Set(calls.map((call) => (call.y ?? y)?.text ?? ""))]),
    ],
    density: { definition: registry.get("density", name), params },
    joint: options.covariance || options.bands === true,
    reads: [
      ...design.reads.map((read) => (recomputes ? read : { ...read, late: false })),
      ...columnsOf(ESTIMATE_KEYS, options).map((read) => ({ ...read, from: data })),
      ...expressions.flatMap((expression) => expression?.reads ?? []),
      ...calls.flatMap((call) => call.columns),
    ],
  };
}
