import { createRegistry, type Registry } from "@svyineq/core";
import { designs } from "@svyineq/designs";
import { densities, measures, presets } from "@svyineq/measures";

/** Every built-in measure, design, density and preset. Add plugins with `builtIns.with(...)`. */
export const builtIns: Registry = createRegistry([...measures, ...designs, ...densities, ...presets], "svyineq");
