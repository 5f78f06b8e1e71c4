import { codeWarnings, describeSurvey, quote } from "@svyineq/core/internal";
import { listColumns } from "@svyineq/formats";
import { descriptionText, toJson } from "@svyineq/report";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "../output/atomic.ts";
import { print } from "./emit.ts";
import { addFlags, designFlags, inputFlags, pluginFlag, prepareFlags, single } from "./flags.ts";
import { type AnalysisFlags, formatOf, readOptionsOf, withSample } from "./from-flags.ts";

const FORMATS = ["table", "json"] as const;

const EXAMPLES = `
Examples:
  svyineq describe survey.csv --weight w --strata h --psu c
  svyineq describe psam_h53.csv --design acs-household --format json`;

const UNDECLARED =
  "No design is declared, so none was checked, and the file is taken as a simple random sample. Give a survey's " +
  "--weight, --strata and --psu, or its --design. To mean a simple random sample, give --design srs.";

async function describe(file: string, flags: AnalysisFlags): Promise<void> {
  const format = formatOf(flags, FORMATS);
  return withSample(file, flags, async ({ data, resolved: design }, session, source) => {
    if (flags.out !== undefined) checkWritable(flags.out, session.inputs);
    const listing = await listColumns(session, data, design.reads, readOptionsOf(flags));
    const found = await session.drive(describeSurvey(data, design));
    const notes = session.warnings(design.reads).filter((note) => !listing.isSpurious(note));
    // The design's labels are no amounts, and a reader has told of the codes that have value labels.
    const isTold = (name: string): boolean =>
      design.reads.some(({ column, as }) => column === name && as === "labels") ||
      notes.some((note) => note.includes(`column ${quote(name)}`) && note.includes("--na"));
    const codes = codeWarnings(listing.columns.filter(({ name }) => !isTold(name)));
    const isBare = source.flags && Object.values(source.flags).every((flag) => flag === undefined);
    const undeclared = isBare && !notes.some((note) => note.includes("--design srs")) ? [UNDECLARED] : [];
    const warnings = [...new Set([...undeclared, ...notes, ...found.warnings, ...listing.warnings, ...codes])];
    const description = { ...found, columns: listing.columns, warnings };
    const content = format === "json" ? `${toJson({ schema: 1, ...description }, 2)}\n` : descriptionText(description);
    await (flags.out === undefined ? print(content) : writeAtomically([{ path: flags.out, content }]));
  });
}

export function addDescribe(program: Command): void {
  const command = program
    .command("describe")
    .summary("show a file's design, weights and columns, and what looks wrong")
    .description(
      "Shows a survey file's strata, PSUs, degrees of freedom, weights, replicates and columns, and what looks wrong.",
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
