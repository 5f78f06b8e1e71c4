import {
  type CheckReport,
  checkDensity,
  checkDesign,
  checkInterval,
  checkMeasure,
  checkPreset,
  checkVariance,
  type Definition,
  InputError,
  type Registry,
} from "@svyineq/core";
import { checkOnData, count, KINDS, quote, readsOfCheck, suggest } from "@svyineq/core/internal";
import { forLines, toJson } from "@svyineq/report";
import type { Command } from "commander";
import { loadPlugins, type Plugins } from "../session/plugins.ts";
import { print } from "./emit.ts";
import { addFlags, type InputFlags, inputFlags, pluginFlag, prepareFlags, repeated, single } from "./flags.ts";
import { withSample } from "./from-flags.ts";

interface CheckFlags extends InputFlags {
  readonly data?: string;
  readonly y?: string;
  readonly weight?: string;
  readonly measure?: readonly string[];
  readonly simulate?: boolean;
  readonly format?: string;
}

const EXAMPLES = `
Examples:
  svyineq check
  svyineq check --plugin hoover.ts --simulate
  svyineq check gini multistage
  svyineq check --plugin model.ts --data survey.csv --y income --weight w -m "model(on=[age, urban])"`;

/** Those that are named; or else the plugins' own; or else all. */
function select({ registry, definitions }: Plugins, names: readonly string[]): readonly Definition[] {
  const all = KINDS.flatMap((kind): readonly Definition[] => registry.list(kind));
  const known = all.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      `There is no measure, design, density, preset, variance method or interval ${quote(unknown)}. ${suggest(unknown, known)}`,
    );
  }
  if (names.length > 0) return all.filter(({ name }) => names.includes(name));
  return definitions.length > 0 ? definitions : all;
}

function checkOne(definition: Definition, registry: Registry, { simulate }: CheckFlags): CheckReport {
  switch (definition.kind) {
    case "measure":
      return checkMeasure(definition, { simulate });
    case "design":
      return checkDesign(definition);
    case "density":
      return checkDensity(definition);
    case "variance":
      return checkVariance(definition);
    case "interval":
      return checkInterval(definition);
    case "preset":
      return checkPreset(definition, registry);
  }
}

function linesOf({ kind, name, passed, failures, checks }: CheckReport, width: number): string[] {
  const tally = `${passed ? "" : `${failures.length} of `}${count(checks.length, "check")}`;
  const head = `${passed ? "ok  " : "FAIL"}  ${kind.padEnd(8)}  ${name.padEnd(width)}  ${tally}`;
  return [head, ...failures.map((failure) => `      ${failure}`)];
}

/** Specs, or else measures that need no arguments, on the user's own rows. */
async function checkData(file: string, definitions: readonly Definition[], flags: CheckFlags): Promise<CheckReport[]> {
  const measures = flags.measure ?? definitions.flatMap(({ kind, name }) => (kind === "measure" ? name : []));
  if (measures.length === 0) throw new InputError('--data is for measures. Name one, as in -m "quantile(p=0.9)".');
  const options = { y: flags.y, weight: flags.weight, simulate: flags.simulate, measures };
  return withSample(file, flags, async ({ data }, session) => {
    await session.load(readsOfCheck(data, options, session.registry));
    return checkOnData(data, options, session.registry);
  });
}

async function check(names: readonly string[], flags: CheckFlags): Promise<number> {
  const { data, plugin, simulate: _simulate, format, ...forData } = flags;
  if (data === undefined && Object.keys(forData).length > 0)
    throw new InputError(
      "--y, --weight, -m and the flags for input are for your own rows. Give their file with --data.",
    );
  if (names.length > 0 && flags.measure) throw new InputError("Give names or -m, not both.");
  const plugins = await loadPlugins(plugin ?? []);
  const definitions = select(plugins, names);
  const reports: CheckReport[] = [];
  const show = async (report: CheckReport, all: readonly { readonly name: string }[]): Promise<void> => {
    const width = Math.max(...all.map(({ name }) => name.length));
    reports.push(report);
    if (format !== "json") await print(`${forLines(linesOf(report, width))}\n`);
  };
  if (data === undefined) {
    for (const definition of definitions) await show(checkOne(definition, plugins.registry, flags), definitions);
  } else {
    const all = await checkData(data, names.length > 0 || plugin ? definitions : [], flags);
    for (const report of all) await show(report, all);
  }
  const failed = reports.filter(({ passed }) => !passed).length;
  await print(
    format === "json"
      ? `${toJson({ schema: 1, passed: failed === 0, reports }, 2)}\n`
      : `\n${reports.length - failed} passed, ${failed} failed.\n`,
  );
  return failed === 0 ? 0 : 1;
}

export function addCheck(program: Command, exit: (code: number) => void): void {
  const command = program
    .command("check")
    .summary("verify measures, designs and methods, built-in or plugged in")
    .description(
      "Checks each measure's u* against numerical differentiation, each design's covariance, and their invariances; and variance methods and intervals against known answers.",
    )
    .argument("[names...]", "measures, designs or other definitions; by default the plugins' own, or else all")
    .addOption(pluginFlag())
    .option("--simulate", "also set standard errors against repeated sampling")
    .addOption(single("--format <name>", "the output", ["table", "json"]))
    .addHelpText("after", EXAMPLES)
    .action(async (names: string[], flags: CheckFlags) => exit(await check(names, flags)));
  addFlags(command, "On your own data", [
    single("--data <file>", "check measures on up to 5,000 rows of this file, in place of generated ones"),
    single("--y <expr>", "the variable"),
    single("--weight <column>", "the weights"),
    repeated("-m, --measure <spec>", "a measure with its arguments; repeatable"),
    ...prepareFlags(),
    ...inputFlags(),
  ]);
}
