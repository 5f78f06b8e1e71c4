import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as core from "@svyineq/core";
import { messageOf, pluginDefinitions } from "@svyineq/core/internal";
import type { Jiti } from "jiti";
import { builtIns } from "../built-ins.ts";
import * as library from "../index.ts";

export interface Plugins {
  readonly registry: core.Registry;
  /** What the plugins define. */
  readonly definitions: readonly core.Definition[];
  /** The files that were loaded. */
  readonly paths: readonly string[];
}

function locate(jiti: Jiti, name: string, folder: string): string {
  if (existsSync(resolve(folder, name))) name = resolve(folder, name);
  const found = jiti.esmResolve(name, { try: true });
  if (found?.startsWith("file:")) return fileURLToPath(found);
  if (found && existsSync(found)) return found;
  throw new core.InputError(
    `The plugin ${name} is neither a file nor a package installed in ${folder}. Check its path, or install it.`,
  );
}

function causeOf(error: unknown, path: string): string {
  const mark = readFileSync(path).toString("hex", 0, 2);
  if (mark === "fffe" || mark === "feff") return "it is in UTF-16. Save it as UTF-8.";
  return messageOf(error).split(/\n(?:Require stack|\s+at )/)[0];
}

/** Loads TypeScript or JavaScript files, or installed packages. They import "svyineq" without having it installed. */
export async function loadPlugins(names: readonly string[], folder = process.cwd()): Promise<Plugins> {
  if (names.length === 0) return { registry: builtIns, definitions: [], paths: [] };
  const { createJiti } = await import("jiti");
  const jiti = createJiti(join(resolve(folder), "plugins.js"), {
    fsCache: false,
    interopDefault: false,
    virtualModules: { svyineq: library, "@svyineq/cli": library, "@svyineq/core": core },
  });
  let registry = builtIns;
  const definitions: core.Definition[] = [];
  const paths: string[] = [];
  for (const name of names) {
    const path = locate(jiti, name, folder);
    if (paths.includes(path)) continue;
    let exports: unknown;
    try {
      exports = await jiti.import(path);
    } catch (error) {
      throw new core.InputError(`The plugin ${name} failed to load: ${causeOf(error, path)}`, { cause: error });
    }
    const found = pluginDefinitions(exports, name);
    registry = registry.with(found, `the plugin ${name}`);
    definitions.push(...found);
    paths.push(path);
  }
  return { registry, definitions, paths };
}
