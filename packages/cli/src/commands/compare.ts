import { InputError } from "@svyineq/core";
import { COMPARE_KEYS } from "@svyineq/core/internal";
import type { FileTable } from "@svyineq/formats";
import { type Ignored, type OpenOptions, refusalOf } from "@svyineq/formats/node";
import { type Command, Option } from "commander";
import { parseBetween, perform, planComparison } from "../job/task.ts";
import type { OpenSample, Session } from "../session/session.ts";
import { deliver } from "./emit.ts";
import { addAnalysisFlags, addFlags, repeated, single } from "./flags.ts";
import {
  type AnalysisFlags,
  checkedFlags,
  designOf,
  estimateOptionsOf,
  productsOf,
  readOptionsOf,
  sessionOf,
  stepsOf,
} from "./from-flags.ts";

const EXAMPLES = `
Examples:
  svyineq compare survey.csv --between sex=F,M --y income --design agency.yaml -m gini -m median
  svyineq compare survey.csv --between region --y income --design agency.yaml -m gini
  svyineq compare 2015.csv 2025.csv --y income --design agency.yaml --dominance
  svyineq compare 2015.csv 2025.csv --y income --new-y "income / 1.31" --weight w --years 10 --preset growth
  svyineq compare wave1.csv wave2.csv --overlap --y income --weight w --strata h --psu c --by region`;

type Flags = AnalysisFlags & { readonly between?: string; readonly newDesign?: string };

const comparisonFlags = (): Option[] => [
  single("--between <column=a,b>", "one file: b minus a. With more values, or none, a test that all are equal"),
  new Option("--overlap", "two files: they share some or all PSUs, or their replicates are paired"),
  single("--new-design <file>", "two files: the second one's design, if its columns or its replicate file differ"),
  repeated("--new-y <expr>", "two files: the second one's variable, if it has another name or must be deflated"),
  new Option("--ratio", "the second over the first, in place of their difference"),
  single("--years <n>", "the rate of growth a year over this many, in place of the difference"),
  new Option("--decompose", "also split the change in each poverty measure into growth and redistribution"),
  new Option("--joint", "also test all the measures at once"),
  new Option("--dominance", "also give the Lorenz ordinates, and a verdict on dominance"),
  single(
    "--poverty-dominance <spec>",
    'also give a poverty curve, such as "tip(p=[0.05, 0.1, 0.2])", and a verdict on dominance',
  ),
];

/** The input flags serve both files, which may differ in format. One is refused only if neither has a use for it. */
async function openAll(paths: readonly string[], flags: Flags, session: Session): Promise<FileTable[]> {
  const ignored: Ignored[] = [];
  const options: OpenOptions = { ...readOptionsOf(flags), onIgnored: (found) => ignored.push(found) };
  const samples: FileTable[] = [];
  for (const path of paths) samples.push(await session.open(path, options));
  const useless = ignored.find(
    ({ option }) => ignored.filter((each) => each.option === option).length === paths.length,
  );
  if (useless) throw refusalOf(useless);
  return samples;
}

async function compare(paths: readonly string[], flags: Flags): Promise<number> {
  const { between, newDesign, ...rest } = flags;
  if (paths[0] === "-" && paths[1] === "-") throw new InputError("Only one of the files can be standard input.");
  const sources = [designOf(flags), newDesign === undefined ? undefined : designOf({ design: newDesign })] as const;
  return (await sessionOf(flags)).use(async (session) => {
    const steps = stepsOf(flags);
    const opened: OpenSample[] = [];
    for (const [k, table] of (await openAll(paths, flags, session)).entries()) {
      opened.push(await session.sample(table, sources[k] ?? sources[0], steps));
    }
    const samples = opened.map(({ data }) => data);
    const [common] = samples.map((sample) => estimateOptionsOf(flags, sample));
    const options = {
      ...common,
      ...checkedFlags(COMPARE_KEYS, rest),
      between: between === undefined ? undefined : parseBetween(between, samples[0]),
      design: opened[0].design,
      newDesign: sources[1] && opened[opened.length - 1].design,
    };
    const products = productsOf(flags, [...session.inputs, newDesign]);
    return deliver(await perform(session, planComparison(session, samples, options, products)));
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
  addAnalysisFlags(addFlags(command, "Comparison", comparisonFlags()));
}
