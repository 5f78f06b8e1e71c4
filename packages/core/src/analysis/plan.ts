import { type ColumnSource, findColumn } from "../contracts/columns.ts";
import type { DensityDefinition } from "../contracts/density.ts";
import type { Read } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import { columnsOf, type Params, type Values } from "../contracts/param.ts";
import type { PresetTable } from "../contracts/result.ts";
import { validate } from "../contracts/validate.ts";
import { count, listSome, quote } from "../contracts/wording.ts";
import { type ColumnExpression, compileColumns } from "../data/expression.ts";
import { Memory } from "../data/memory.ts";
import { MAX_JOINT } from "../inference/bands.ts";
import { type ResolvedDesign, resolveDesign } from "../registry/design-spec.ts";
import type { Registry } from "../registry/registry.ts";
import { compileCall, compileSpec, type Target } from "../registry/specs.ts";
import { checkResampling } from "../variance/options.ts";
import { ESTIMATE_KEYS, type EstimateOptions } from "./options.ts";
import { checkLimits, type Limits, parseLimits } from "./prepare.ts";

/** Two domains of one sample, to be compared: the second minus, or over, the first. */
export interface Contrast {
  readonly column: string;
  readonly values: readonly [string, string];
  readonly kind: "difference" | "ratio";
}

/** Options, checked against a header. It tells what must be read before anything is. */
export interface Plan {
  readonly data: ColumnSource;
  readonly registry: Registry;
  readonly memory: Memory;
  readonly options: Values<typeof ESTIMATE_KEYS>;
  readonly design: ResolvedDesign;
  readonly targets: readonly Target[];
  readonly layouts: readonly PresetTable[];
  readonly y: ColumnExpression | undefined;
  readonly where: ColumnExpression | undefined;
  readonly limits: Limits;
  readonly density: { readonly definition: DensityDefinition; readonly params: Values<Params> };
  readonly contrast?: Contrast;
  /** For one of two samples that are compared, how they are related. */
  readonly pairing?: "independent" | "overlapping";
  readonly warnings: readonly string[];
  /** Keeps what `Estimates.covariance` needs. */
  readonly joint: boolean;
  readonly reads: readonly Read[];
}

function selectMeasures(options: Plan["options"], registry: Registry): { specs: string[]; layouts: PresetTable[] } {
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
): Plan {
  const column = (name: string): string => findColumn(data.columns, name, data.name);
  const options = validate(ESTIMATE_KEYS, given, "Options", { noun: "option", column });
  checkResampling(options);
  const design = resolveDesign(options.design, registry.list("design"), data);
  const { specs, layouts } = selectMeasures(options, registry);
  const compiled = [...new Set(specs)].flatMap((spec) => compileSpec(spec, registry, data));
  const targets = [...new Map(compiled.map((target) => [target.label, target])).values()];
  const calls = targets.flatMap((target) => target.calls);
  if (options.y === undefined && calls.some((call) => !call.y)) {
    throw new InputError(`Name the variable with --y. ${data.name} has ${listSome(data.columns.map(quote), 12)}.`);
  }
  if (options.bands && targets.length > MAX_JOINT) {
    throw new InputError(
      `--bands is limited to ${count(MAX_JOINT, "measure")}, and this run has ${targets.length}. Ask for fewer.`,
    );
  }
  const by = options.by.map((key) => key.column);
  const repeated = by.find((name, i) => by.indexOf(name) < i);
  if (repeated !== undefined) throw new InputError(`--by names ${quote(repeated)} twice. Give it once.`);
  const y = options.y === undefined ? undefined : compileColumns(options.y, data, "value");
  const where = options.where === undefined ? undefined : compileColumns(options.where, data, "condition");
  const { name, params } = compileCall(options.density, (density) => registry.get("density", density).params);
  const expressions = [y, where, ...calls.flatMap((call) => [call.y, call.where])];
  const limits = parseLimits(options);
  const recomputes = options.variance === undefined || options.variance === "replicate";
  return {
    data,
    registry,
    memory,
    options,
    design,
    targets,
    layouts,
    y,
    where,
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
