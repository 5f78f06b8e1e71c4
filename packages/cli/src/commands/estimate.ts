import { planEstimate, runPlan } from "@svyineq/core/internal";
import type { Command } from "commander";
import { checkWritable } from "../output/atomic.ts";
import { emit } from "./emit.ts";
import { addAnalysisFlags } from "./flags.ts";
import { type AnalysisFlags, designOf, estimateOptionsOf, readOptionsOf, sessionOf } from "./from-flags.ts";

const EXAMPLES = `
Examples:
  svyineq estimate survey.csv --y income --weight w --strata h --psu c --by region
  svyineq estimate survey.dta --y income --design agency.yaml -m gini -m "atkinson(epsilon=2)"
  svyineq estimate survey.csv --y income --weight w -m "quantile(p=0.9) / quantile(p=0.1)"
  svyineq estimate survey.csv --y income --design agency.yaml --preset beach-davidson --out report.html`;

async function estimate(file: string, flags: AnalysisFlags): Promise<number> {
  const source = designOf(flags);
  return (await sessionOf(flags)).use(async (session) => {
    const data = await session.open(file, readOptionsOf(flags));
    const options = { ...estimateOptionsOf(flags, data), design: await session.design(source, data) };
    const plan = planEstimate(data, options, session.registry);
    if (flags.out !== undefined) checkWritable(flags.out, [...session.inputs, flags.design ?? []].flat());
    await session.load(plan.reads);
    return emit(await session.result(runPlan(plan)), flags);
  });
}

export function addEstimate(program: Command, exit: (code: number) => void): void {
  const command = program
    .command("estimate")
    .summary("estimate measures, with their design-based standard errors")
    .description("Estimates measures from a survey file, with standard errors that follow its design.")
    .argument("<file>", "CSV, Parquet, Arrow, Stata, SPSS, SAS, Excel or fixed width; - for standard input")
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, flags: AnalysisFlags) => exit(await estimate(file, flags)));
  addAnalysisFlags(command);
}
