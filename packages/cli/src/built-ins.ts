import type { Registry } from "@svyineq/core";
import { builtInRegistry } from "@svyineq/core/internal";
import { designs } from "@svyineq/designs";
import { calibratable } from "@svyineq/designs/internal";
import { densities, measures, presets } from "@svyineq/measures";

/** Every built-in measure, design, density and preset. Add plugins with `builtIns.with(...)`. */
export const builtIns: Registry = builtInRegistry([...measures, ...designs, ...densities, ...presets], (definition) =>
  definition.kind === "design" ? calibratable(definition) : definition,
);
