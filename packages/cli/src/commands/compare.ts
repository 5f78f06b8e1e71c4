import { join } from "node:path";
import { type CompareOptions, InputError, type Read, type Result } from "@svyineq/core";
import { findColumn, planComparison, quote } from "@svyineq/core/internal";
import { type Command, Option } from "commander";
import { checkWritable, type OutputFile, writeAtomically } from "../output/atomic.ts";
import { influenceFile, influenceFormat } from "../output/influence.ts";
import { render } from "../output/render.ts";
import type { FileTable } from "../session/file-table.ts";
import { conclude, formatOf, print } from "./emit.ts";
import { addAnalysisFlags, addFlags, repeated, single } from "./flags.ts";
import { type AnalysisFlags, designOf, estimateOptionsOf, readOptionsOf, sessionOf } from "./from-flags.ts";

const EXAMPLES = `
Examples:
  svyineq compare survey.csv --between sex=F,M --y income --design agency.yaml -m gini -m median
  svyineq compare survey.csv --between region --y income --design agency.yaml -m gini
  svyineq compare 2015.csv 2025.csv --y income --design agency.yaml --dominance
  svyineq compare wave1.csv wave2.csv --overlap --y income --weight w --strata h --psu c --by region`;

type Flags = AnalysisFlags &
  Pick<CompareOptions, "overlap" | "ratio" | "joint" | "dominance"> & {
    readonly between?: string;
    readonly newDesign?: string;
    readonly plots?: string;
    readonly influence?: string;
    readonly id?: readonly string[];
  };

const comparisonFlags = (): Option[] => [
  single("--between <column=a,b>", "one file: b minus a. With more values, or none, a test that all are equal"),
  new Option("--overlap", "two files: they share some or all PSUs, or their replicates are paired"),
  single("--new-design <file>", "two files: the second one's design, if its columns or its replicate file differ"),
  new Option("--ratio", "the second over the first, in place of their difference"),
  new Option("--joint", "also test all the measures at once"),
  new Option("--dominance", "also give the Lorenz ordinates, and a verdict on dominance"),
];

const exportFlags = (): Option[] => [
  single("--plots <folder>", "save plots of the domains' intervals there, as SVG"),
  single("--influence <file>", "one file: save each row's u* for each comparison, as .csv or .parquet"),
  repeated("--id <columns>", "columns that identify those rows", true),
];

/** A value that has a comma in it stands in quotes. */
function parseBetween(text: string, data: FileTable): CompareOptions["between"] {
  const at = text.indexOf("=");
  const column = findColumn(data.columns, at < 0 ? text : text.slice(0, at), data.name);
  if (at < 0) return { column };
  const items = [...`${text.slice(at + 1)},`.matchAll(/\s*(?:"([^"]*)"|'([^']*)'|([^,]*?))\s*,/gy)];
  const values = items.map((item) => item[1] ?? item[2] ?? item[3]);
  if (values.includes("")) throw new InputError(`--between is ${quote(text)}. Write it as COLUMN=A,B, as in sex=F,M.`);
  return { column, values };
}

async function filesOf(result: Result, flags: Flags, data: FileTable, ids: readonly string[]): Promise<OutputFile[]> {
  const { plots, influence } = flags;
  const rules = flags.rules?.values;
  const drawn =
    plots === undefined ? [] : await (await import("../report/plots/plots.ts")).plotFiles(plots, result, { rules });
  return influence === undefined ? drawn : [...drawn, await influenceFile(influence, result, { data, ids, rules })];
}

async function compare(paths: readonly string[], flags: Flags): Promise<number> {
  const { between, overlap, ratio, joint, dominance, newDesign, out, plots, influence } = flags;
  if (paths[0] === "-" && paths[1] === "-") throw new InputError("Only one of the files can be standard input.");
  if (flags.id && influence === undefined) throw new InputError("--id is for --influence. Give both, or leave it out.");
  if (plots !== undefined && !flags.by && between?.includes("=") !== false) {
    throw new InputError("--plots draws the comparison in each domain. Add --by, or leave it out.");
  }
  if (influence !== undefined) influenceFormat(influence);
  const sources = [designOf(flags), newDesign === undefined ? undefined : designOf({ design: newDesign })] as const;
  return (await sessionOf(flags)).use(async (session) => {
    const samples: FileTable[] = [];
    for (const path of paths) samples.push(await session.open(path, readOptionsOf(flags)));
    const [first, last] = [samples[0], samples[samples.length - 1]];
    const [common] = samples.map((sample) => estimateOptionsOf(flags, sample));
    const options = {
      ...common,
      overlap,
      ratio,
      joint,
      dominance,
      influence: influence !== undefined,
      between: between === undefined ? undefined : parseBetween(between, first),
      design: await session.design(sources[0], first),
      newDesign: sources[1] && (await session.design(sources[1], last)),
    };
    const comparison = planComparison(samples, options, session.registry);
    const ids = (flags.id ?? []).map((id) => findColumn(first.columns, id, first.name));
    const inputs = [...session.inputs, flags.design ?? [], newDesign ?? [], flags.rules?.path ?? []].flat();
    for (const path of [out ?? [], influence ?? []].flat()) checkWritable(path, inputs);
    if (plots !== undefined) checkWritable(join(plots, "plot.svg"), inputs, { createFolders: true });
    await session.load([...comparison.reads, ...ids.map((column): Read => ({ column, as: "labels", from: first }))]);
    const result = await session.result(comparison.run());
    const content = await render(result, formatOf(flags), { rules: flags.rules?.values });
    const files = await filesOf(result, flags, first, ids);
    await writeAtomically(out === undefined ? files : [{ path: out, content }, ...files]);
    if (out === undefined) await print(content);
    return conclude(result);
  });
}

export function addCompare(program: Command, exit: (code: number) => void): void {
  const command = program
    .command("compare")
    .summary("compare domains of one sample, or two samples")
    .description("Gives differences or ratios, with their standard errors and tests: the second against the first.")
    .argument("<file>", "a survey file; with a second, the older")
    .argument("[new-file]", "a second sample, taken as independent unless --overlap is given")
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, second: string | undefined, flags: Flags) =>
      exit(await compare(second === undefined ? [file] : [file, second], flags)),
    );
  addFlags(addAnalysisFlags(addFlags(command, "Comparison", comparisonFlags())), "Output", exportFlags());
}
