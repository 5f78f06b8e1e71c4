import { basename } from "node:path";
import { InputError, param, type Values } from "@svyineq/core";
import { ESTIMATE_KEYS, isRecord, quote } from "@svyineq/core/internal";
import { forLine } from "@svyineq/report";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "../output/atomic.ts";
import { print, warn } from "./emit.ts";
import { addFlags, designFlags, inputFlags, pluginFlag, prepareFlags, repeated, single } from "./flags.ts";
import { type AnalysisFlags, checkedFlags, withSample } from "./from-flags.ts";

const EXAMPLES = `
Examples:
  svyineq replicates survey.csv --design design.yaml --id id --out weights.csv
  svyineq replicates survey.csv --weight w --strata h --psu c --id id --variance jackknife --out weights.csv
  svyineq estimate public.csv --y income --design weights.design.yaml`;

const KEYS = { id: param.list(param.column("labels")), replicates: ESTIMATE_KEYS.replicates, seed: ESTIMATE_KEYS.seed };

async function replicates(file: string, flags: AnalysisFlags & { readonly variance?: string }): Promise<void> {
  const [{ release }, files] = await Promise.all([
    import("@svyineq/designs/internal"),
    import("../output/replicate-files.ts"),
  ]);
  const { out = "replicates.csv", variance = "bootstrap" } = flags;
  if (!/\.csv$/i.test(out)) throw new InputError(`--out is ${quote(out)}. End its name in .csv.`);
  if (!flags.id)
    throw new InputError("--id is missing. Name the columns that identify a row, on which the weights are joined.");
  const designPath = out.replace(/csv$/i, "design.yaml");
  return withSample(file, flags, async ({ data, resolved: design }, session, source) => {
    const { id, ...given } = checkedFlags(KEYS, flags, data) as Values<typeof KEYS>;
    const method = session.registry.get("variance", variance);
    const unused = Object.keys(given).find((key) => !Object.hasOwn(method.options ?? {}, key));
    if (unused) throw new InputError(`--${unused} does not apply to --variance ${variance}. Leave it out.`);
    const ids = [...new Set(id.map(({ column }) => column))];
    const taken = ids.find((name) =>
      new RegExp(`^(${files.FULL_WEIGHT}$|${files.REPLICATE_PREFIX}\\d)`, "i").test(name),
    );
    if (taken) throw new InputError(`--id is ${quote(taken)}, a name that the weights will have. Rename that column.`);
    for (const path of [out, designPath]) checkWritable(path, session.inputs);

    await session.load([...design.reads, ...ids.map((column) => ({ from: data, column, as: "labels" as const }))]);
    const made = await session.drive(release(data, ids, design, method, given));
    await writeAtomically([
      { path: out, content: files.weightsCsv(data, ids, made) },
      { path: designPath, content: files.designYaml(basename(out), ids, made, design) },
    ]);
    const hasSteps = isRecord(source.spec) && source.spec.prepare !== undefined;
    const steps = `The steps under "prepare" are not in ${designPath}. Copy those that the released file still needs, such as its missing codes.`;
    warn([...session.warnings(design.reads), ...design.warnings, ...made.warnings, ...(hasSteps ? [steps] : [])]);
    await print(`${forLine(`Wrote ${files.summaryOf(made)}: ${out}, and its design file ${designPath}`)}\n`);
  });
}

export function addReplicates(program: Command): void {
  const command = program
    .command("replicates")
    .summary("write replicate weights, to release a file without its strata and PSUs")
    .description("Writes bootstrap or jackknife weights for a design, and the design file that reads them.")
    .argument("<file>", "a survey file in any input format; - for standard input")
    .addHelpText("after", EXAMPLES)
    .action(replicates);
  addFlags(command, "Design", [...designFlags(), pluginFlag()]);
  addFlags(command, "Replicates", [
    single("--variance <method>", "bootstrap (default), jackknife, or a plugin's"),
    single("--replicates <n>", "the number of bootstrap replicates (default 999)"),
    single("--seed <n>", "the bootstrap's seed (default 1)"),
  ]);
  addFlags(command, "Preparing", prepareFlags());
  addFlags(command, "Input", inputFlags());
  addFlags(command, "Output", [
    repeated("--id <columns>", "the columns that identify a row, on which the weights are joined; required", true),
    single("--out <file>", "the weights (default replicates.csv). The design file of x.csv is x.design.yaml"),
  ]);
}
