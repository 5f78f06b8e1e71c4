import { InputError } from "../../contracts/errors.ts";
import { type Param, param, type Values } from "../../contracts/param.ts";
import type { PresetTable, Result } from "../../contracts/result.ts";
import { validate } from "../../contracts/validate.ts";
import { brief, count, quote } from "../../contracts/wording.ts";
import { toColumnSource } from "../../data/source.ts";
import { allCalls } from "../../registry/formula.ts";
import type { Registry } from "../../registry/registry.ts";
import type { Analysis } from "../../variance/estimate.ts";
import { combine, describeContrast, distinctNames } from "../compare/combine.ts";
import { ESTIMATE_KEYS, type EstimateOptions } from "../options.ts";
import { type Request, resolveRequest } from "../request.ts";
import { toResult } from "../result.ts";
import { beachEstimates } from "./beach.ts";
import { correctedEstimates, tableDesign } from "./corrected.ts";
import { rebuild } from "./rebuild.ts";
import { checkTable, type PublishedTable, type Table } from "./table.ts";

export interface PublishedOptions
  extends Pick<EstimateOptions, "measures" | "presets" | "level" | "bands" | "covariance"> {
  /** Default: corrected. */
  readonly method?: "corrected" | "beach";
  /** A design effect, which multiplies every variance. Default: 1. */
  readonly deff?: number;
  /** Two tables: the second over the first, in place of their difference. */
  readonly ratio?: boolean;
}

export const PUBLISHED_KEYS = {
  measures: ESTIMATE_KEYS.measures,
  presets: ESTIMATE_KEYS.presets,
  level: ESTIMATE_KEYS.level,
  bands: ESTIMATE_KEYS.bands,
  covariance: ESTIMATE_KEYS.covariance,
  method: param.choice(["corrected", "beach"], { default: "corrected", description: "The formulas" }),
  deff: param.number({ above: 0, default: 1, description: "A design effect" }),
  ratio: param.boolean({ default: false, description: "Give ratios in place of differences" }),
} satisfies Record<keyof PublishedOptions, Param>;
type Options = Values<typeof PUBLISHED_KEYS>;

const STATISTICS = { "Income share": "income_share", Mean: "group_mean", "Relative mean": "relative_mean" };

/** The groups between the proportions that all the tables have. */
function ownGroups(tables: readonly Table[]): PresetTable {
  const [own, ...others] = tables.map(({ groups }) => groups.map(({ to }) => to));
  const ends = own.filter((p) => others.every((other) => other.includes(p)));
  if (ends.length < 2) throw new InputError('The tables have no value of "p" in common. Name the measures with -m.');
  const rows = ends.map((to, k) => {
    const limits = ["of=quantile", k > 0 && `from=${ends[k - 1]}`, to < 1 && `to=${to}`].filter(Boolean).join(", ");
    const label = `${brief(100 * (ends[k - 1] ?? 0))}–${brief(100 * to)}%`;
    return { label, cells: Object.values(STATISTICS).map((name) => `${name}(${limits})`) };
  });
  return { title: "Quantile groups", stub: "Group", columns: Object.keys(STATISTICS), rows };
}

function refuseUnsupported({ estimands }: Request): void {
  for (const estimand of estimands) {
    const { label } = estimand;
    for (const { definition, params, y, where, size, columns } of allCalls(estimand)) {
      let need: string | undefined;
      if (y || where || size || columns.length > 0) need = "columns";
      else if (definition.extensive) need = "the size of the population";
      else if (params.bessel === true) need = "the sample's rows";
      if (need)
        throw new InputError(`${quote(label)} needs ${need}, which a published table does not give. Leave it out.`);
    }
  }
}

function analyseTable(table: Table, options: Options, registry: Registry): { request: Request; analysis: Analysis } {
  const { method, deff, ratio: _ratio, ...asked } = options;
  const sample = rebuild(table);
  const definition = tableDesign(table, sample, deff);
  const data = toColumnSource({ income: sample.y }, table.name);
  const fixed = { ci: "woodruff", y: "income", design: { type: definition.name } };
  const request = resolveRequest(data, { ...asked, ...fixed }, registry.with(definition));
  refuseUnsupported(request);
  const description = `${count(table.groups.length, "quantile group")} of a ${deff === 1 ? "simple random sample" : `sample with a design effect of ${deff}`}`;
  const own =
    method === "beach" ? beachEstimates(request, table, deff) : correctedEstimates(request, table, sample, deff);
  const used = method === "beach" ? 'Shares are taken against "mean".' : "The groups' figure is used.";
  const warnings = [...own.warnings, ...table.warnings.map((text) => `${text} ${used}`)];
  return { request, analysis: { ...own, design: { ...own.design, description }, warnings } };
}

/** One checked table, or the change from a first to a second. */
export function fromTables(tables: readonly Table[], given: PublishedOptions, registry: Registry): Result {
  const options = validate(PUBLISHED_KEYS, given, "Options", { noun: "option" });
  const { method, deff, ratio, level, bands } = options;
  if (ratio && tables.length === 1)
    throw new InputError("--ratio compares two tables. Give a second, or leave it out.");
  if (method === "beach" && (bands || options.covariance)) {
    throw new InputError(
      `--method beach has no joint covariance for ${bands ? "--bands" : "--covariance"}. Leave one out.`,
    );
  }
  const layout = options.measures.length + options.presets.length === 0 ? ownGroups(tables) : undefined;
  const measures = layout?.rows.flatMap(({ cells }) => cells as string[]) ?? options.measures;
  const [first, second] = tables.map((table) => analyseTable(table, { ...options, measures }, registry));
  const request = layout ? { ...first.request, layouts: [layout] } : first.request;
  const names = second && distinctNames([tables[0].name, tables[1].name]);
  const kind = ratio ? "ratio" : "difference";
  const result = names
    ? toResult(request, combine([first.analysis, second.analysis], { names, kind }), kind)
    : toResult(request, first.analysis);
  const comparison = names && `${describeContrast(names, kind)}; independent samples`;
  const { y, by, variance, density, quantileRule, presets } = result.settings;
  const settings = { y, by, level, variance, density, quantileRule, presets, method, deff };
  return {
    ...result,
    data: { name: names?.join(" and ") ?? tables[0].name, rows: tables.reduce((sum, { n }) => sum + n, 0) },
    settings: { ...settings, ...(bands && { bands }), ...(comparison && { comparison }) },
  };
}

/** Standard errors from a published table of quantile groups, or for the change between two. */
export function published(
  table: PublishedTable | readonly [PublishedTable, PublishedTable],
  options: PublishedOptions,
  registry: Registry,
): Result {
  if (!Array.isArray(table)) return fromTables([checkTable(table, "the table")], options, registry);
  if (table.length !== 2) throw new InputError("Give one table, or two as [old, new].");
  return fromTables([checkTable(table[0], "the old table"), checkTable(table[1], "the new table")], options, registry);
}
