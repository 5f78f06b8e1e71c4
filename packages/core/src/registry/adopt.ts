import type { Definition } from "../contracts/definition.ts";
import type { Design } from "../contracts/design.ts";
import { InputError, messageOf, UndefinedError } from "../contracts/errors.ts";
import { quote } from "../contracts/wording.ts";
import { estimatorOf } from "../sample/equations/estimator.ts";

/** An unplanned error in a definition's own code, given the names of the definitions that may have thrown it. */
export function attributed(error: unknown, suspects: readonly (readonly [Definition, origin: string])[]): unknown {
  if (error instanceof InputError || error instanceof UndefinedError) return error;
  const names = new Set(suspects.map(([{ kind, name }, origin]) => `${kind} ${quote(name)} from ${origin}`));
  return new InputError(`The ${[...names].join(" or the ")} failed: ${messageOf(error)}`, { cause: error });
}

/** A definition as a registry keeps it: an error in any of its lesser functions names it too. */
export function adopt(definition: Definition, origin: string): Definition {
  const guard = <T extends object>(owner: T, keys: readonly string[]): T => {
    for (const key of keys) {
      const own: unknown = Reflect.get(owner, key);
      if (typeof own !== "function") continue;
      Reflect.set(owner, key, (...args: unknown[]): unknown => {
        try {
          return own.apply(owner, args);
        } catch (error) {
          throw attributed(error, [[definition, origin]]);
        }
      });
    }
    return owner;
  };
  if (definition.kind === "design") {
    const build: typeof definition.build = (data, keys): Design => {
      const design = definition.build(data, keys);
      if (design.replicates) guard(design.replicates, ["weights", "reads"]);
      return guard(design, ["coverage"]);
    };
    return guard({ ...definition, build }, ["check", "reads"]);
  }
  if (definition.kind === "density") return guard({ ...definition }, ["at", "kernel"]);
  if (definition.kind === "interval") return guard({ ...definition }, ["limits", "resample"]);
  if (definition.kind === "variance") {
    const build: typeof definition.build = (input, options) => {
      const scheme = definition.build(input, options);
      if ("draws" in scheme) guard(scheme.draws, ["times"]);
      if ("replicates" in scheme) guard(scheme.replicates, ["weights"]);
      return scheme;
    };
    return guard({ ...definition, build }, ["build"]);
  }
  if (definition.kind !== "measure") return definition;
  // A plugin may bring its own copy of core, whose solver cannot work on this copy's samples.
  const solver = definition.system && {
    estimate: estimatorOf(definition.system, definition.outputs ?? definition.outputsFor),
  };
  return solver || definition.check || definition.range || definition.proportion || definition.outputsFor
    ? guard({ ...definition, ...solver }, ["check", "range", "proportion", "outputsFor"])
    : definition;
}
