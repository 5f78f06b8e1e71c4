import { checkTable, fromTables, PUBLISHED_KEYS } from "@svyineq/core/internal";
import { readDocument, withLines } from "@svyineq/formats/node";
import { checkOverrides } from "@svyineq/report";
import { type Command, Option } from "commander";
import { produce } from "../output/produce.ts";
import { loadPlugins } from "../session/plugins.ts";
import { deliver } from "./emit.ts";
import { addFlags, levelFlag, outputFlags, pluginFlag, repeated, single } from "./flags.ts";
import { type AnalysisFlags, checkedFlags, productsOf } from "./from-flags.ts";

const EXAMPLES = `
A table is YAML or JSON with n, mean, sd, p, cutoffs, and means or shares.

Examples:
  svyineq published deciles.yaml
  svyineq published deciles.yaml --deff 1.8 -m "income_share(of=quantile, from=0.9)" -m palma
  svyineq published 2015.yaml 2025.yaml -m qsr`;

async function published(paths: readonly string[], flags: AnalysisFlags): Promise<number> {
  const options = checkedFlags(PUBLISHED_KEYS, { ...flags, measures: flags.measure, presets: flags.preset });
  const tables = paths.map((path) => {
    const document = readDocument(path);
    return withLines(document, () => checkTable(document.value, document.name));
  });
  const plugins = await loadPlugins(flags.plugin ?? []);
  const products = productsOf(flags, [...paths, ...plugins.paths]);
  checkOverrides(products.rules, plugins.registry);
  return deliver(await produce(fromTables(tables, options, plugins.registry), products, plugins));
}

export function addPublished(program: Command, exit: (code: number) => void): void {
  const command = program
    .command("published")
    .summary("standard errors from a published table, without microdata")
    .description(
      "Gives standard errors for shares, means, gaps and ratios from a table of deciles or other quantile groups.",
    )
    .argument("<table>", "a table; with a second, the older")
    .argument("[new-table]", "a table from an independent sample: gives the change")
    .addHelpText("after", EXAMPLES)
    .action(async (table: string, second: string | undefined, flags: AnalysisFlags) =>
      exit(await published(second === undefined ? [table] : [table, second], flags)),
    );
  addFlags(command, "What to estimate", [
    repeated("-m, --measure <spec>", "a measure, or arithmetic on measures; repeatable"),
    repeated("--preset <name>", "a named set of measures; repeatable. With neither, the table's own groups"),
    pluginFlag(),
    new Option("--ratio", "two tables: the second over the first, in place of their difference"),
  ]);
  addFlags(command, "Inference", [
    single("--method <name>", "corrected (default), or beach for the formulas of Beach (2021) as printed"),
    single("--deff <d>", "a design effect, which multiplies every variance (default 1)"),
    levelFlag(),
    new Option("--bands", "also give bands that hold for all the results at once"),
    new Option("--covariance", "also give the results' joint covariance"),
  ]);
  addFlags(command, "Output", outputFlags());
}
