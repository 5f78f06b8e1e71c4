import * as core from "@svyineq/core";
import { builtInRegistry, messageOf, pluginDefinitions, quote } from "@svyineq/core/internal";
import { clustersOf, designs, nestedPsus, psuCoverage } from "@svyineq/designs";
import { calibratable } from "@svyineq/designs/internal";
import { densities, measures, presets } from "@svyineq/measures";

export interface Plugin {
  readonly name: string;
  readonly source: string;
}

const builtIns = builtInRegistry([...measures, ...designs, ...densities, ...presets], (definition) =>
  definition.kind === "design" ? calibratable(definition) : definition,
);

function importLibrary(name: string): unknown {
  if (["svyineq", "@svyineq/cli", "@svyineq/core"].includes(name))
    return { ...core, builtIns, clustersOf, nestedPsus, psuCoverage };
  throw new Error(`it imports ${quote(name)}, and in R a plugin can import only "svyineq". Make it one file.`);
}

/** V8 runs scripts, so a module in JavaScript or TypeScript is turned into CommonJS. */
async function exportsOf({ name, source }: Plugin): Promise<unknown> {
  const { transform } = await import("sucrase");
  try {
    const { code } = transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true });
    const module = { exports: {} };
    // oxlint-disable-next-line no-new-func, no-implied-eval -- A plugin is code that the user has asked to run.
    new Function("module", "exports", "require", code)(module, module.exports, importLibrary);
    return module.exports;
  } catch (error) {
    throw new core.InputError(`The plugin ${name} failed to load: ${messageOf(error)}`);
  }
}

export async function registryWith(plugins: readonly Plugin[]): Promise<core.Registry> {
  let registry = builtIns;
  for (const plugin of plugins)
    registry = registry.with(pluginDefinitions(await exportsOf(plugin), plugin.name), `the plugin ${plugin.name}`);
  return registry;
}
