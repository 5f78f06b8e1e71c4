import type { Command } from "commander";
import { Task } from "../job/task.ts";
import { deliver } from "./emit.ts";
import { addAnalysisFlags, addFlags } from "./flags.ts";
import { type AnalysisFlags, designOf, estimateOptionsOf, readOptionsOf, sessionOf, stepsOf } from "./from-flags.ts";
import { type ProductFlags, productFlags, productsOf } from "./products.ts";

const EXAMPLES = `
Examples:
  svyineq estimate survey.csv --y income --weight w --strata h --psu c --by region
  svyineq estimate survey.dta --y income --design agency.yaml -m gini -m "atkinson(epsilon=2)"
  svyineq estimate survey.csv --y income --weight w -m "quantile(p=0.9) / quantile(p=0.1)"
  svyineq estimate survey.csv --y income --design agency.yaml --preset beach-davidson --out report.html`;

async function estimate(file: string, flags: AnalysisFlags & ProductFlags): Promise<number> {
  const source = designOf(flags);
  return (await sessionOf(flags)).use(async (session) => {
    const { data, design } = await session.sample(
      await session.open(file, readOptionsOf(flags)),
      source,
      stepsOf(flags),
    );
    const options = { ...estimateOptionsOf(flags, data), design };
    const task = new Task(session, data, options, productsOf(flags, [...session.inputs, flags.design]));
    await session.load(task.reads);
    return deliver(await task.run());
  });
}

export function addEstimate(program: Command, exit: (code: number) => void): void {
  const command = program
    .command("estimate")
    .summary("estimate measures, with their design-based standard errors")
    .description("Estimates measures from a survey file, with standard errors that follow its design.")
    .argument(
      "<file>",
      "CSV, Parquet, Arrow, Stata, SPSS, SAS, R, Excel or fixed width, perhaps compressed; " +
        "a.zip/b.csv for a file in an archive; - for standard input",
    )
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, flags: AnalysisFlags & ProductFlags) => exit(await estimate(file, flags)));
  addFlags(addAnalysisFlags(command), "Output", productFlags());
}
