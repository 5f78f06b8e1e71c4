// What help and the docs say of a definition, from its metadata alone.
import type { Definition, Param, Params, Registry } from "@svyineq/core";
import { describeParam } from "@svyineq/core/internal";

export interface Parameter {
  readonly name: string;
  readonly takes: string;
  /** "required", "optional" or "default 0.5". */
  readonly need: string;
  readonly description: string;
}

export interface Entry {
  readonly kind: Definition["kind"];
  readonly name: string;
  /** The heading that it is listed under. */
  readonly family: string;
  readonly signature: string;
  readonly summary: string;
  /** Labelled lines: its formula, source and so on. */
  readonly facts: Readonly<Record<string, string>>;
  readonly parameters: readonly Parameter[];
}

function needOf({ default: usual, optional }: Param): string {
  if (usual === undefined) return optional ? "optional" : "required";
  return Array.isArray(usual) && usual.length === 0
    ? "optional"
    : `default ${typeof usual === "string" ? usual : JSON.stringify(usual)}`;
}

function parametersOf(params: Params, prefix = ""): Parameter[] {
  return Object.entries(params).flatMap(([key, shape]) => [
    {
      name: prefix + key,
      takes: shape.kind === "object" ? "keys" : describeParam(shape),
      need: needOf(shape),
      description: shape.description ?? "",
    },
    ...(shape.kind === "object" ? parametersOf(shape.fields, `${prefix}${key}.`) : []),
  ]);
}

function factsOf(definition: Definition): Record<string, string | undefined> {
  if (definition.kind === "preset") {
    const cells = definition.tables?.flatMap(({ rows }) =>
      rows.flatMap((row) => row.cells.filter((cell) => cell !== null)),
    );
    return { Measures: [...(cells ?? []), ...(definition.measures ?? [])].join("; ") };
  }
  if (definition.kind !== "measure") return { Formula: definition.formula };
  const { name, formula, incomes, source, outputs, examples } = definition;
  const example = examples?.find((args) => args !== "");
  return {
    Formula: formula,
    Incomes: incomes ?? "any",
    Outputs: outputs?.map((output) => `${name}.${output}`).join(", "),
    Source: source,
    Example: example && `${name}(${example})`,
  };
}

const HEADINGS = {
  measure: "Other measures",
  design: "Design types",
  density: "Densities (--density)",
  preset: "Presets (--preset)",
  variance: "Variance methods (--variance)",
  interval: "Intervals (--ci)",
};

export function entriesOf(registry: Registry, kinds: readonly Definition["kind"][]): Entry[] {
  return kinds
    .flatMap((kind): readonly Definition[] => registry.list(kind))
    .map((definition) => {
      const { kind, name, summary } = definition;
      const params =
        kind === "design" ? definition.keys : kind === "measure" || kind === "density" ? definition.params : {};
      const names = kind === "design" ? [] : Object.keys(params);
      return {
        kind,
        name,
        family: (kind === "measure" ? definition.family : undefined) ?? HEADINGS[kind],
        signature: names.length > 0 ? `${name}(${names.join(", ")})` : name,
        summary,
        facts: Object.fromEntries(
          Object.entries(factsOf(definition)).filter((fact): fact is [string, string] => Boolean(fact[1])),
        ),
        parameters: parametersOf(params),
      };
    });
}

export function byFamily<T extends Pick<Entry, "family">>(entries: readonly T[]): [family: string, entries: T[]][] {
  const families = [...new Set(entries.map(({ family }) => family))];
  return families.map((family) => [family, entries.filter((entry) => entry.family === family)]);
}
