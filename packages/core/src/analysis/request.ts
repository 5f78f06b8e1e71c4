import { type ColumnSource, findColumn } from "../contracts/columns.ts";
import type { Read } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import { columnsOf, type Values } from "../contracts/param.ts";
import { validate } from "../contracts/validate.ts";
import { count, quote } from "../contracts/wording.ts";
import type { Selection } from "../data/domains.ts";
import { type ColumnExpression, compileColumns } from "../data/expression.ts";
import { Memory } from "../data/memory.ts";
import type { IntervalSettings } from "../inference/resampling/resampling.ts";
import { MAX_JOINT } from "../inference/tests/bands.ts";
import { resolveDesign } from "../registry/design-spec.ts";
import { allCalls, allTerms, isCall, variablesOf } from "../registry/formula.ts";
import type { Registry } from "../registry/registry.ts";
import { compileDensity } from "../registry/specs.ts";
import { isEstimated } from "../variance/limits.ts";
import type { SurveySettings } from "../variance/survey.ts";
import { resolveWanted, shadowWarnings, type Wanted } from "./estimands.ts";
import { resolveLimits } from "./limits.ts";
import { DEFAULT_DENSITY, ESTIMATE_KEYS, type EstimateOptions } from "./options.ts";
import { type Methods, resolveMethods } from "./resampling.ts";

/** Options, checked against a header. It tells what must be read before anything is. */
export interface Request extends SurveySettings, Selection, Methods, IntervalSettings, Wanted {
  /** As they were given, with their defaults. */
  readonly options: Values<typeof ESTIMATE_KEYS>;
  readonly warnings: readonly string[];
  readonly reads: readonly Read[];
}

export function resolveRequest(
  data: ColumnSource,
  given: EstimateOptions,
  registry: Registry,
  memory = new Memory(),
  compares = false,
): Request {
  const column = (name: string): string => findColumn(data.columns, name, data.name);
  const options = validate(ESTIMATE_KEYS, given, "Options", { noun: "option", column });
  const methods = resolveMethods(options, registry);
  const design = resolveDesign(options.design, registry.list("design"), data);
  const wanted = resolveWanted(options, data, registry);
  const { y, estimands } = wanted;
  const [where, domain] = [options.where, options.domain].map((text): ColumnExpression | undefined =>
    text === undefined ? undefined : compileColumns(text, data, "condition"),
  );
  if (options.bands && estimands.length > MAX_JOINT) {
    throw new InputError(
      `--bands is limited to ${count(MAX_JOINT, "measure")}, and this run has ${estimands.length}. Ask for fewer.`,
    );
  }
  const by = options.by.map((key) => key.column);
  const repeated = by.find((name, i) => by.indexOf(name) < i);
  if (repeated !== undefined) throw new InputError(`--by names ${quote(repeated)} twice. Give it once.`);
  const density = compileDensity(options.density ?? DEFAULT_DENSITY, registry);
  const variables = variablesOf(estimands.flatMap(allCalls), y);
  const withoutY = estimands.flatMap(allCalls).find(({ definition }) => definition.usesY === false)?.definition.name;
  const { limits, warnings } = resolveLimits(options, { data, registry, variables, withoutY });
  const all = [...estimands, ...limits.filter(isEstimated).map(({ estimand }) => estimand)];
  const calls = all.flatMap(allCalls);
  const anchored = (compares ? all.slice(estimands.length) : all).find(
    ({ formula }) => !allTerms(formula).every(isCall),
  );
  if (anchored)
    throw new InputError(
      `In ${quote(anchored.label)}, old() and new() are for the lines of svyineq compare, with two files or two domains. Leave them out.`,
    );
  const ofCalls = calls.flatMap((call) => [call.y, call.where]);
  const expressions = [y, where, domain, ...limits.map((own) => own.column), ...ofCalls];
  const grouped = options.frequency && expressions.find((expression) => expression?.grouped);
  if (grouped)
    throw new InputError(
      `With --frequency, the groups of ${quote(grouped.text)} could count a row once or as often as it stands. ` +
        "Make it a column with --derive, which counts each row once.",
    );
  const recomputes = !methods.variance || methods.variance.usesDesignReplicates;
  return {
    data,
    registry,
    memory,
    options,
    design,
    ...wanted,
    where,
    domain,
    by,
    margins: options.margins,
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
    warnings: [...(registry.warnings ?? []), ...design.warnings, ...shadowWarnings(all, registry), ...warnings],
    density,
    joint: options.covariance || options.bands === true,
    reads: [
      ...design.reads.map((read) => (recomputes ? read : { ...read, late: false })),
      ...columnsOf(ESTIMATE_KEYS, options).map((read) => ({ ...read, from: data })),
      ...expressions.flatMap((expression) => expression?.reads ?? []),
      ...calls.flatMap((call) => call.columns),
      ...calls.flatMap(({ size }): Read[] => (size ? [{ column: size, as: "numbers", from: data }] : [])),
    ],
  };
}
