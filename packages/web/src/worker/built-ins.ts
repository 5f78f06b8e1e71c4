import type { Registry } from "@svyineq/core";
import { builtInRegistry } from "@svyineq/core/internal";
import { designs } from "@svyineq/designs";
import { densities, measures, presets } from "@svyineq/measures";

export const builtIns: Registry = builtInRegistry([...measures, ...designs, ...densities, ...presets], (own) => own);
