import { join } from "node:path";
import { InputError } from "@svyineq/core";
import type { Command, Option } from "commander";
import { type Products, Task } from "../job/task.ts";
import { checkWritable, writeAtomically } from "../output/atomic.ts";
import { conclude, formatOf, print } from "./emit.ts";
import { addAnalysisFlags, addFlags, type OutputFlags, repeated, single } from "./flags.ts";
import { type AnalysisFlags, designOf, estimateOptionsOf, readOptionsOf, sessionOf } from "./from-flags.ts";

const EXAMPLES = `
Examples:
  svyineq estimate survey.csv --y income --weight w --strata h --psu c --by region
  svyineq estimate survey.dta --y income --design agency.yaml -m gini -m "atkinson(epsilon=2)"
  svyineq estimate survey.csv --y income --weight w -m "quantile(p=0.9) / quantile(p=0.1)"
  svyineq estimate survey.csv --y income --design agency.yaml --preset beach-davidson --out report.html`;

interface ExportFlags {
  readonly plots?: string;
  readonly influence?: string;
  readonly id?: readonly string[];
}

const exportFlags = (): Option[] => [
  single("--plots <folder>", "save the report's plots there, as SVG"),
  single("--influence <file>", "save each row's u* for each result, as .csv or .parquet"),
  repeated("--id <columns>", "columns that identify the rows in that file", true),
];

function productsOf(flags: OutputFlags & ExportFlags): Products {
  const { out, plots, influence, id, rules } = flags;
  if (id && influence === undefined) throw new InputError("--id is for --influence. Give both, or leave it out.");
  return {
    outputs: [{ path: out, format: formatOf(flags) }],
    plots,
    influence: influence === undefined ? undefined : { path: influence, ids: id ?? [] },
    rules: rules?.values,
  };
}

async function estimate(file: string, flags: AnalysisFlags & ExportFlags): Promise<number> {
  const source = designOf(flags);
  const products = productsOf(flags);
  return (await sessionOf(flags)).use(async (session) => {
    const data = await session.open(file, readOptionsOf(flags));
    const options = { ...estimateOptionsOf(flags, data), design: await session.design(source, data) };
    const task = new Task(session, data, options, products);
    const inputs = [...session.inputs, flags.design ?? [], flags.rules?.path ?? []].flat();
    for (const path of [flags.out ?? [], flags.influence ?? []].flat()) checkWritable(path, inputs);
    if (flags.plots !== undefined) checkWritable(join(flags.plots, "lorenz.svg"), inputs, { createFolders: true });
    await session.load(task.reads);
    const { result, files, printed } = await task.run();
    await writeAtomically(files);
    await print(printed);
    return conclude(result);
  });
}

export function addEstimate(program: Command, exit: (code: number) => void): void {
  const command = program
    .command("estimate")
    .summary("estimate measures, with their design-based standard errors")
    .description("Estimates measures from a survey file, with standard errors that follow its design.")
    .argument("<file>", "CSV, Parquet, Arrow, Stata, SPSS, SAS, Excel or fixed width; - for standard input")
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, flags: AnalysisFlags & ExportFlags) => exit(await estimate(file, flags)));
  addFlags(addAnalysisFlags(command), "Output", exportFlags());
}
