import type { Definition } from "../contracts/definition.ts";
import { InputError } from "../contracts/errors.ts";
import { isRecord } from "../contracts/validate.ts";
import { KINDS } from "./faults.ts";

const isDefinition = (value: unknown): boolean => isRecord(value) && KINDS.some((kind) => kind === value.kind);

/** The definitions among a module's exports, alone or in lists. The default export must be one, or a list of them. */
function definitionsIn(exports: unknown): unknown[] {
  if (!isRecord(exports) || isDefinition(exports)) return [exports ?? []].flat();
  const { default: main, ...named } = exports;
  // A CommonJS module's exports arrive as its default export.
  const isModule = isRecord(main) && (Object.keys(main).length === 0 || Object.values(main).flat().some(isDefinition));
  const others = Object.values(named).flat().filter(isDefinition);
  return [...new Set([...(isModule ? definitionsIn(main) : [main ?? []].flat()), ...others])];
}

/** What a plugin's module defines. The registry checks each. */
export function pluginDefinitions(exports: unknown, name: string): Definition[] {
  const found = definitionsIn(exports) as Definition[];
  if (found.length > 0) return found;
  throw new InputError(`The plugin ${name} exports no definition. Write: export default defineMeasure({ ... }).`);
}
