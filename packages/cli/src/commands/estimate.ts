import type { Command } from "commander";
import { perform, planEstimate } from "../job/task.ts";
import { deliver } from "./emit.ts";
import { addAnalysisFlags } from "./flags.ts";
import { type AnalysisFlags, estimateOptionsOf, productsOf, withSample } from "./from-flags.ts";

const EXAMPLES = `
Examples:
  svyineq estimate survey.csv --y income --weight w --strata h --psu c --by region
  svyineq estimate survey.dta --y income --design agency.yaml -m gini -m "atkinson(epsilon=2)"
  svyineq estimate survey.csv --y income --weight w -m "quantile(p=0.9) / quantile(p=0.1)"
  svyineq estimate survey.csv --y income --design agency.yaml --preset beach-davidson --out report.html`;

function estimate(file: string, flags: AnalysisFlags): Promise<number> {
  return withSample(file, flags, async ({ data, design }, session) => {
    const options = { ...estimateOptionsOf(flags, data), design };
    return deliver(await perform(session, planEstimate(session, data, options, productsOf(flags, session.inputs))));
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
    .action(async (file: string, flags: AnalysisFlags) => exit(await estimate(file, flags)));
  addAnalysisFlags(command);
}
