import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, sep } from "node:path";
import { InputError } from "@svyineq/core";
import { firstLook } from "@svyineq/formats";
import { forLine } from "@svyineq/report";
import type { Command } from "commander";
import { starterJob } from "../job/starter.ts";
import { checkWritable, writeAtomically } from "../output/atomic.ts";
import { print } from "./emit.ts";
import { addFlags, type InputFlags, inputFlags, prepareFlags, single } from "./flags.ts";
import { designOf, readOptionsOf, sessionOf, stepsOf } from "./from-flags.ts";

const EXAMPLES = `
Examples:
  svyineq init survey.dta --out job.yaml
  svyineq init persons.csv --join households.csv --key hh > job.yaml`;

async function init(file: string, flags: InputFlags & { readonly out?: string }): Promise<void> {
  const { out } = flags;
  if (file === "-") throw new InputError("A job cannot read standard input. Save the data to a file, and name that.");
  if (out !== undefined && existsSync(out)) throw new InputError(`${out} is there already. Give --out another name.`);
  if (out !== undefined) checkWritable(out);
  const fromJob = (path: string): string =>
    isAbsolute(path) ? path : relative(dirname(out ?? "."), path).replaceAll(sep, "/");
  const { threads: _threads, ...options } = readOptionsOf(flags);
  return (await sessionOf(flags)).use(async (session) => {
    const { data: prepared } = await session.prepare(await session.open(file, options), designOf({}), stepsOf(flags));
    const content = starterJob({
      data: { file: fromJob(file), ...options, layout: options.layout && fromJob(options.layout) },
      prepare: stepsOf({ ...flags, stack: flags.stack?.map(fromJob), join: flags.join?.map(fromJob) }).spec,
      ...(await firstLook(session, prepared, options)),
      stem: `results/${basename(file).replace(/\..*/, "") || "summary"}`,
    });
    if (out === undefined) return print(content);
    await writeAtomically([{ path: out, content }]);
    await print(`${forLine(`Wrote ${out}. Check its guesses, then: svyineq run ${out}`)}\n`);
  });
}

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .summary("write a job to begin from, with guesses at a file's design")
    .description("Looks at a survey file, and writes a commented job: its likely design, variable and missing codes.")
    .argument("<file>", "a survey file in any input format")
    .addHelpText("after", EXAMPLES)
    .action(init);
  addFlags(command, "Preparing", prepareFlags());
  addFlags(command, "Input", inputFlags());
  addFlags(command, "Output", [single("--out <file>", "write the job to this new file, and not to standard output")]);
}
