import { forLines } from "@svyineq/report";
import { type Command, Option } from "commander";
import { conclude, print } from "./emit.ts";
import { threadsFlag } from "./flags.ts";
import { readOptionsOf } from "./from-flags.ts";

interface RunFlags {
  readonly check?: boolean;
  readonly threads?: string;
}

const EXAMPLE = `
A job file, whose paths are relative to it:
  version: 1
  data: survey.csv
  design: design.yaml
  rules: { suppress: { n_below: 30 } }
  tables:
    - name: regions
      y: income
      measures: [median, gini]
      by: region
      outputs: [results/regions.csv, results/regions.html]`;

async function run(path: string, flags: RunFlags): Promise<number> {
  const { runJob } = await import("../job/run.ts");
  const { tables, written } = await runJob(path, { check: flags.check, threads: readOptionsOf(flags).threads });
  const lines = flags.check ? [`${path} is valid.`] : written.map((file) => `Wrote ${file}`);
  const codes = tables.map(({ name, result }) => conclude(result, `${name}: `));
  await print(`${forLines(lines)}\n`);
  return Math.max(0, ...codes);
}

export function addRun(program: Command, exit: (code: number) => void): void {
  program
    .command("run")
    .summary("run a job file: many tables from one reading of the data")
    .description("Runs a job file. Its outputs and a manifest are written together, or not at all.")
    .argument("<job>", "a YAML or JSON job file")
    .addOption(new Option("--check", "check the job against the data's header, and write nothing"))
    .addOption(threadsFlag())
    .addHelpText("after", EXAMPLE)
    .action(async (path: string, flags: RunFlags) => exit(await run(path, flags)));
}
