// The commands that list what is registered.
import { type Definition, InputError } from "@svyineq/core";
import { quote, suggest } from "@svyineq/core/internal";
import { forTerminal, toJson } from "@svyineq/report";
import type { Command } from "commander";
import { readyMadeDesigns } from "../documents/design-file.ts";
import { readyMadeRules } from "../documents/rules-file.ts";
import { entriesOf } from "../reference/entries.ts";
import { detail, listing } from "../reference/text.ts";
import { loadPlugins } from "../session/plugins.ts";
import { print } from "./emit.ts";
import { pluginFlag, single } from "./flags.ts";

interface CatalogueFlags {
  readonly plugin?: readonly string[];
  readonly format?: string;
}

interface Catalogue {
  readonly command: string;
  readonly summary: string;
  readonly noun: string;
  readonly kinds: readonly Definition["kind"][];
  /** Files that are listed too, and printed as they are. */
  readonly files: () => readonly { name: string; summary: string; text: string }[];
  /** The flag that takes those files. */
  readonly flag?: string;
  readonly footer: string;
}

const CATALOGUES: readonly Catalogue[] = [
  {
    command: "measures",
    summary: "list the measures, presets and densities, or explain one",
    noun: "measure, preset or density",
    kinds: ["measure", "preset", "density"],
    files: () => [],
    footer:
      'Every measure also takes y=COLUMN, where="CONDITION" and size=COLUMN.\nFor formulas and parameters: svyineq measures NAME',
  },
  {
    command: "designs",
    summary:
      "list the design types, ready-made designs, variance methods and intervals, explain one, or print a design",
    noun: "design",
    kinds: ["design", "variance", "interval"],
    files: readyMadeDesigns,
    flag: "--design",
    footer: "For a type's keys, or to print a ready-made design file and edit it: svyineq designs NAME",
  },
  {
    command: "rules",
    summary: "list the ready-made publication rules, or print one set",
    noun: "set of rules",
    kinds: [],
    files: readyMadeRules,
    flag: "--rules",
    footer: "To print a set, with what is unconfirmed in it, and edit it: svyineq rules NAME",
  },
];

async function show(catalogue: Catalogue, name: string | undefined, flags: CatalogueFlags): Promise<string> {
  const { registry } = await loadPlugins(flags.plugin ?? []);
  const allEntries = entriesOf(registry, catalogue.kinds);
  const allFiles = catalogue
    .files()
    .map((file) => ({ ...file, family: `Ready-made ${catalogue.command} (${catalogue.flag})`, signature: file.name }));
  const isWanted = (item: { name: string }): boolean => name === undefined || item.name === name;
  const [entries, files] = [allEntries.filter(isWanted), allFiles.filter(isWanted)];
  if (name !== undefined && entries.length + files.length === 0) {
    const names = [...allEntries, ...allFiles].map((item) => item.name);
    throw new InputError(`There is no ${catalogue.noun} ${quote(name)}. ${suggest(name, names)}`);
  }
  if (flags.format === "json") return `${toJson([...entries, ...files], 2)}\n`;
  if (name === undefined) return forTerminal(`${listing([...entries, ...files])}\n${catalogue.footer}\n`);
  return forTerminal([...entries.map(detail), ...files.map(({ text }) => text)].join("\n"));
}

export function addCatalogues(program: Command): void {
  for (const catalogue of CATALOGUES) {
    program
      .command(catalogue.command)
      .description(catalogue.summary)
      .argument("[name]", `a ${catalogue.noun}`)
      .addOption(pluginFlag())
      .addOption(single("--format <name>", "the output", ["table", "json"]))
      .action(async (name: string | undefined, flags: CatalogueFlags) => print(await show(catalogue, name, flags)));
  }
}
