import { toJson } from "@svyineq/report";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "../output/atomic.ts";
import { formatOf, print } from "./emit.ts";
import { addFlags, designFlags, inputFlags, pluginFlag, prepareFlags, single } from "./flags.ts";
import { type AnalysisFlags, designOf, readOptionsOf, sessionOf, stepsOf } from "./from-flags.ts";

const FORMATS = ["table", "json"] as const;

const EXAMPLES = `
Examples:
  svyineq describe survey.csv --weight w --strata h --psu c
  svyineq describe psam_h53.csv --design acs-household --format json`;

async function describe(file: string, flags: AnalysisFlags): Promise<void> {
  const [{ describeSurvey }, { descriptionText }] = await Promise.all([
    import("../describe/survey.ts"),
    import("../describe/text.ts"),
  ]);
  const format = formatOf(flags, FORMATS);
  const source = designOf(flags);
  return (await sessionOf(flags)).use(async (session) => {
    const table = await session.open(file, readOptionsOf(flags));
    const { data, resolved: design } = await session.sample(table, source, stepsOf(flags));
    if (flags.out !== undefined) checkWritable(flags.out, [...session.inputs, flags.design ?? []].flat());
    await session.load(design.reads);
    const found = await session.drive(describeSurvey(data, design));
    const description = { ...found, warnings: [...session.warnings(design.reads), ...found.warnings] };
    const content = format === "json" ? `${toJson({ schema: 1, ...description }, 2)}\n` : descriptionText(description);
    await (flags.out === undefined ? print(content) : writeAtomically([{ path: flags.out, content }]));
  });
}

export function addDescribe(program: Command): void {
  const command = program
    .command("describe")
    .summary("show a file's design and weights, and what looks wrong")
    .description(
      "Shows a survey file's strata, PSUs, degrees of freedom, weights and replicates, and what looks wrong.",
    )
    .argument("<file>", "a survey file in any input format; - for standard input")
    .addHelpText("after", EXAMPLES)
    .action(describe);
  addFlags(command, "Design", [...designFlags(), pluginFlag()]);
  addFlags(command, "Preparing", prepareFlags());
  addFlags(command, "Input", inputFlags());
  addFlags(command, "Output", [
    single("--format <name>", "the output, by default a table", FORMATS),
    single("--out <file>", "write to a file, whole or not at all"),
  ]);
}
