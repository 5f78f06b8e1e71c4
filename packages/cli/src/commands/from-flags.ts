// From parsed flags to what sessions and plans take.
import { join as joinPaths } from "node:path";
import { type ColumnSource, type EstimateOptions, InputError, type Params, param } from "@svyineq/core";
import { ESTIMATE_KEYS, faultsOf, findColumn, SECOND_FILE_KEYS, validate } from "@svyineq/core/internal";
import { splitCodes } from "@svyineq/formats";
import type { ReadOptions } from "@svyineq/formats/node";
import type { Format } from "@svyineq/report";
import { isSrs, readDesignFile } from "../documents/design-file.ts";
import { checkWritable } from "../output/atomic.ts";
import { formatOfPath } from "../output/formats.ts";
import type { Products } from "../output/produce.ts";
import { loadPlugins } from "../session/plugins.ts";
import { type DesignSource, type Given, type OpenSample, Session } from "../session/session.ts";
import type { DesignFlags, InputFlags, OutputFlags } from "./flags.ts";

export type AnalysisFlags = DesignFlags & InputFlags & OutputFlags & Readonly<Record<string, unknown>>;

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** The flags among `keys` that were given. They are checked here, so that a fault is named by its flag. */
export function checkedFlags(
  keys: Params,
  flags: Readonly<Record<string, unknown>>,
  data?: ColumnSource,
): Record<string, unknown> {
  const given = Object.fromEntries(
    Object.entries(flags).filter(([key, value]) => Object.hasOwn(keys, key) && value !== undefined),
  );
  try {
    const values = validate(keys, given, "Flags", {
      column: data && ((name) => findColumn(data.columns, name, data.name)),
    });
    return Object.fromEntries(Object.keys(given).map((key) => [key, values[key]]));
  } catch (error) {
    const faults = faultsOf(error);
    if (!faults) throw error;
    throw new InputError(
      faults.map(({ path, message }) => message.replace(/^"[^"]*"/, flagOf(String(path[0])))).join("\n"),
    );
  }
}

const COUNTS = { skip: SECOND_FILE_KEYS.skip, threads: param.number({ integer: true, min: 1, optional: true }) };

/** What the key `prepare` would hold for these flags. */
export function stepsOf({ stack, join = [], key = [], na = [], derive }: InputFlags): Given & { spec: object } {
  if (key.length !== join.length && (key.length !== 1 || join.length === 0)) {
    throw new InputError(
      `There ${join.length === 1 ? "is" : "are"} ${join.length} --join and ${key.length} --key. ` +
        "Give each joined file its key, as in --join households.csv --key hh, or one key for all.",
    );
  }
  const joins = join.map((file, k) => ({ file, key: (key[k] ?? key[0]).split(",").map((name) => name.trim()) }));
  return { spec: { stack, join: joins, na: splitCodes(na).byColumn, derive }, folder: process.cwd() };
}

export function readOptionsOf(flags: InputFlags): ReadOptions {
  const na = flags.na && splitCodes(flags.na).everywhere;
  const { inputFormat: format, delimiter, decimal, encoding, sheet, layout } = flags;
  return { na, format, delimiter, decimal, encoding, sheet, layout, ...checkedFlags(COUNTS, { ...flags }) };
}

export async function sessionOf(flags: InputFlags & DesignFlags): Promise<Session> {
  const { registry, paths } = await loadPlugins(flags.plugin ?? []);
  const session = new Session(registry, readOptionsOf(flags).threads);
  session.inputs.push(...paths, ...(flags.design === undefined ? [] : [flags.design]));
  return session;
}

/** Runs `work` on a file that is opened and prepared as the flags say. */
export async function withSample<T>(
  file: string,
  flags: InputFlags & DesignFlags,
  work: (sample: OpenSample, session: Session, source: DesignSource) => Promise<T>,
): Promise<T> {
  const source = designOf(flags);
  return (await sessionOf(flags)).use(async (session) => {
    const table = await session.open(file, readOptionsOf(flags));
    return work(await session.sample(table, source, stepsOf(flags)), session, source);
  });
}

export function designOf(flags: DesignFlags): DesignSource {
  const { design, weight, strata, psu, fpc, lonely, population } = flags;
  const given = Object.entries({ weight, strata, psu, fpc, lonely, population }).flatMap(([key, value]) =>
    value === undefined ? [] : flagOf(key),
  );
  if (isSrs(design) && given.every((flag) => flag === "--population")) {
    return { spec: { type: "srs", population }, folder: process.cwd() };
  }
  if (design !== undefined) {
    if (given.length > 0)
      throw new InputError(`--design cannot be combined with ${given.join(", ")}. Put all of the design in the file.`);
    const document = readDesignFile(design);
    return { spec: document.value, folder: document.folder, document };
  }
  if (population !== undefined && given.length > 1) {
    throw new InputError(
      "--population is for a simple random sample, with no other design flag. For other designs, use --fpc.",
    );
  }
  const staged = [strata, psu, fpc, lonely].some((flag) => flag !== undefined);
  const spec = staged
    ? { type: "multistage", weight, strata, clusters: psu, fpc, lonely }
    : weight === undefined
      ? { type: "srs", population }
      : { type: "weighted", weight };
  return { spec, folder: process.cwd(), flags: population === undefined ? { weight, strata, psu, fpc } : undefined };
}

/** All but the design, which needs the session. */
export function estimateOptionsOf(flags: AnalysisFlags, data: ColumnSource): EstimateOptions {
  const { design: _file, influence: _path, measure, preset, ...rest } = flags;
  return checkedFlags(ESTIMATE_KEYS, { ...rest, measures: measure, presets: preset }, data);
}

export function formatOf({ format, out }: OutputFlags, formats?: readonly Format[]): Format {
  return format ?? formatOfPath(out ?? "", formats);
}

/** Refuses, before any work is done, an output that cannot be written or that would replace one of `inputs`. */
export function productsOf(flags: OutputFlags, inputs: readonly (string | undefined)[]): Products {
  const { out, plots, influence, id, rules, wide } = flags;
  const format = formatOf(flags);
  if (format === "xlsx" && out === undefined)
    throw new InputError("A workbook cannot be printed. Give --out FILE.xlsx.");
  if (id && influence === undefined) throw new InputError("--id is for --influence. Give both, or leave it out.");
  const read = [...inputs, rules?.path].filter((path) => path !== undefined);
  for (const path of [out, influence]) if (path !== undefined) checkWritable(path, read);
  if (plots !== undefined) checkWritable(joinPaths(plots, "lorenz.svg"), read, { createFolders: true });
  return {
    outputs: [{ path: out, format, wide }],
    plots,
    influence: influence === undefined ? undefined : { path: influence, ids: id ?? [] },
    rules: rules?.values,
  };
}
