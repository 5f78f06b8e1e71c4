import { Container } from "inversify";
import type { Definition } from "../contracts/definition.ts";
import { InputError } from "../contracts/errors.ts";
import { isRecord } from "../contracts/validate.ts";
import { quote, suggest } from "../contracts/wording.ts";
import { once } from "../data/once.ts";
import { adopt, attributed } from "./adopt.ts";
import { definitionFaults, KINDS } from "./faults.ts";

type Kind = Definition["kind"];
type DefinitionOf<K extends Kind> = Extract<Definition, { kind: K }>;

/** The definitions that can be named. It never changes: `with` makes a new one. */
export interface Registry {
  /** A registry with these definitions as well. `origin` names them in messages. */
  with(definitions: Definition | readonly Definition[], origin?: string): Registry;
  get<K extends Kind>(kind: K, name: string): DefinitionOf<K>;
  list<K extends Kind>(kind: K): readonly DefinitionOf<K>[];
  originOf(definition: Definition): string | undefined;
  /** One for each plugin that takes the place of a built-in. */
  readonly warnings?: readonly string[];
}

/** The origin of the definitions that come with svyineq. */
export const BUILT_IN = "svyineq";

interface Entry {
  readonly definition: Definition;
  readonly origin: string;
  /** The built-in of the same name, which it hides. */
  readonly hides?: Entry;
}

export type Adapt = (definition: Definition) => Definition;

/** Each layer of definitions is a child container, so a plugin never alters the registry that it extends. */
class ContainerRegistry implements Registry {
  readonly #container: Container;
  readonly #adapt: Adapt;
  readonly #entries = once((kind: Kind): readonly Entry[] => {
    const all = this.#container.getAll<readonly Entry[]>(kind, { chained: true }).toReversed().flat();
    return all.filter((entry) => !all.some(({ hides }) => hides === entry));
  });

  constructor(container: Container, adapt: Adapt) {
    this.#container = container;
    this.#adapt = adapt;
  }

  with(definitions: Definition | readonly Definition[], origin = "a plugin"): Registry {
    const layer = new Map<Kind, Entry[]>();
    const problems: string[] = [];
    for (const definition of [definitions].flat()) {
      const faults = definitionFaults(definition);
      if (faults.length === 0) {
        const added = layer.get(definition.kind) ?? [];
        const rival = [...added, ...this.#entries(definition.kind)].find(
          (entry) => entry.definition.name.toLowerCase() === definition.name.toLowerCase(),
        );
        // A later release may add a built-in under a name that a plugin has already.
        const hides = rival?.origin === BUILT_IN && origin !== BUILT_IN ? rival : undefined;
        if (rival && !hides)
          faults.push(`a ${definition.kind} of that name comes from ${rival.origin}; rename this one`);
        layer.set(definition.kind, [...added, { definition: adopt(this.#adapt(definition), origin), origin, hides }]);
      }
      const name =
        isRecord(definition) && typeof definition.name === "string" ? quote(definition.name) : "a definition";
      problems.push(...faults.map((fault) => `In ${origin}, ${name} is refused: ${fault}.`));
    }
    if (problems.length > 0) throw new InputError(problems.join("\n"));
    const container = new Container({ parent: this.#container });
    for (const [kind, entries] of layer) container.bind<readonly Entry[]>(kind).toConstantValue(entries);
    return new ContainerRegistry(container, this.#adapt);
  }

  get warnings(): string[] {
    return KINDS.flatMap((kind) => this.#entries(kind))
      .filter(({ hides }) => hides)
      .map(
        ({ definition: { kind, name }, origin }) =>
          `The ${kind} ${quote(name)} from ${origin} is used in place of the built-in one of that name. Rename it to have both.`,
      );
  }

  list<K extends Kind>(kind: K): readonly DefinitionOf<K>[] {
    return this.#entries(kind).map(({ definition }) => definition as DefinitionOf<K>);
  }

  get<K extends Kind>(kind: K, name: string): DefinitionOf<K> {
    const found = this.#entries(kind).find(({ definition }) => definition.name === name);
    if (found) return found.definition as DefinitionOf<K>;
    const names = this.#entries(kind).map(({ definition }) => definition.name);
    throw new InputError(`There is no ${kind} ${quote(name)}. ${suggest(name, names)}`);
  }

  originOf(definition: Definition): string | undefined {
    return this.#entries(definition.kind).find((entry) => entry.definition.name === definition.name)?.origin;
  }
}

/** `adapt` is applied to each definition that is added to it. */
export function emptyRegistry(adapt: Adapt = (definition) => definition): Registry {
  return new ContainerRegistry(new Container(), adapt);
}

/** What to throw when a definition's own code has thrown: an unplanned error is given the definition's name. */
export function blame(error: unknown, definitions: readonly Definition[], registry: Registry): unknown {
  return attributed(
    error,
    definitions.map((definition) => [definition, registry.originOf(definition) ?? "a plugin"]),
  );
}
