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
import { count, KINDS, quote, suggest } from "@svyineq/core/internal";
import { forLine, toJson } from "@svyineq/report";
import type { Command } from "commander";
import { loadPlugins, type Plugins } from "../session/plugins.ts";
import { print } from "./emit.ts";
import { pluginFlag, single } from "./flags.ts";

interface CheckFlags {
  readonly plugin?: readonly string[];
  readonly simulate?: boolean;
  readonly format?: string;
}

const EXAMPLES = `
Examples:
  svyineq check
  svyineq check --plugin hoover.ts --simulate
  svyineq check gini multistage`;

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

async function check(names: readonly string[], flags: CheckFlags): Promise<number> {
  const plugins = await loadPlugins(flags.plugin ?? []);
  const definitions = select(plugins, names);
  const width = Math.max(...definitions.map(({ name }) => name.length));
  const reports: CheckReport[] = [];
  for (const definition of definitions) {
    const report = checkOne(definition, plugins.registry, flags);
    reports.push(report);
    if (flags.format !== "json") await print(`${linesOf(report, width).map(forLine).join("\n")}\n`);
  }
  const failed = reports.filter(({ passed }) => !passed).length;
  await print(
    flags.format === "json"
      ? `${toJson({ schema: 1, passed: failed === 0, reports }, 2)}\n`
      : `\n${reports.length - failed} passed, ${failed} failed.\n`,
  );
  return failed === 0 ? 0 : 1;
}

export function addCheck(program: Command, exit: (code: number) => void): void {
  program
    .command("check")
    .summary("verify measures and designs, built-in or plugged in")
    .description(
      "Checks each measure's u* against numerical differentiation, each design's covariance, and their invariances.",
    )
    .argument("[names...]", "measures, designs or other definitions; by default the plugins' own, or else all")
    .addOption(pluginFlag())
    .option("--simulate", "also set standard errors against repeated sampling")
    .addOption(single("--format <name>", "the output", ["table", "json"]))
    .addHelpText("after", EXAMPLES)
    .action(async (names: string[], flags: CheckFlags) => exit(await check(names, flags)));
}
