import type { Definition } from "../contracts/definition.ts";
import { isRecord, isTexts } from "../contracts/validate.ts";
import { suggest } from "../contracts/wording.ts";
import { COMMON_DESIGN_KEYS } from "./design-spec.ts";
import { FUNCTIONS } from "./formula.ts";
import { measureFaults, NAME } from "./measure-faults.ts";

const PARAM_KINDS = ["number", "boolean", "text", "spec", "table", "unchecked", "choice", "column", "list", "object"];
const FIELDS = [
  ["kind", "name", "summary", "title", "percent", "family", "formula", "source", "incomes", "examples", "check"],
  ["params", "extensive", "range", "proportion", "outputs", "outputsFor", "usesY"],
  ["estimate", "equations", "start", "system"],
  ["keys", "reads", "build", "at", "measures", "tables"],
  ["options", "usesDesignReplicates", "uses", "resample", "unbounded", "limits"],
].flat();
const SHAPES: Readonly<Record<string, { run?: string; params?: string; reserved?: readonly string[] }>> = {
  measure: { run: "estimate", params: "params", reserved: ["y", "where"] },
  // A design may have had its own "prepare" before that was reserved.
  design: {
    run: "build",
    params: "keys",
    reserved: Object.keys(COMMON_DESIGN_KEYS).filter((key) => key !== "prepare"),
  },
  density: { run: "at", params: "params" },
  preset: {},
  variance: { run: "build" },
  interval: { run: "limits" },
};

export const KINDS = Object.keys(SHAPES) as Definition["kind"][];

function presetFaults({ measures, tables }: Record<string, unknown>): string[] {
  const isTable = (table: unknown): boolean =>
    isRecord(table) &&
    isTexts(table.columns) &&
    Array.isArray(table.rows) &&
    table.rows.every(
      (row) => isRecord(row) && Array.isArray(row.cells) && row.cells.length === (table.columns as string[]).length,
    );
  return [
    measures === undefined && tables === undefined && "it has neither measures nor tables",
    measures !== undefined && !isTexts(measures) && "measures must be a list of specs",
    tables !== undefined &&
      !(Array.isArray(tables) && tables.every(isTable)) &&
      "each table needs columns, and rows with a cell for each",
  ].filter((fault) => fault !== false);
}

function methodFaults({ options = {}, uses, resample }: Record<string, unknown>): string[] {
  const known = ["replicates", "seed", "jackknife"];
  return [
    !(isRecord(options) && Object.keys(options).every((key) => known.includes(key))) &&
      `options must give defaults for some of ${known.join(", ")}, such as { seed: 1 }`,
    ![undefined, "replicates", "studentized"].includes(uses as string) && 'uses must be "replicates" or "studentized"',
    resample !== undefined && typeof resample !== "function" && "resample must be a function",
  ].filter((fault) => fault !== false);
}

/** Fields that would be ignored, but look like misspellings of ones that are not. */
function misspellings(definition: Record<string, unknown>): string[] {
  return Object.keys(definition).flatMap((field) => {
    const hint = FIELDS.includes(field) ? "" : suggest(field, FIELDS);
    return hint.endsWith("?") ? `it has an unknown field, ${field} (${hint.replace("Did", "did")})` : [];
  });
}

/** Everything that is wrong with a definition. */
export function definitionFaults(definition: unknown): string[] {
  if (!isRecord(definition) || !Object.hasOwn(SHAPES, String(definition.kind))) {
    return [
      "it was not made by defineMeasure, defineDesign, defineDensity, definePreset, defineVariance or defineInterval",
    ];
  }
  const { kind, name, summary, examples } = definition;
  const { run, params, reserved } = SHAPES[kind as string];
  const faults = misspellings(definition);
  const inSpecs = kind === "measure" || kind === "density";
  if (typeof name !== "string" || !(inSpecs ? NAME : /^[a-z][\w-]*$/i).test(name)) {
    faults.push(`its name must be a letter, then letters, digits${inSpecs ? "" : ", hyphens"} or underscores`);
  } else if (inSpecs && [...FUNCTIONS, "and", "or", "not", "in"].includes(name.toLowerCase())) {
    faults.push(`its name, ${name}, is a word of the expression language`);
  }
  if (typeof summary !== "string" || summary.trim() === "") faults.push("it needs a summary");
  if (run && typeof definition[run] !== "function")
    faults.push(`it needs a function named ${run}${kind === "measure" ? ", or equations" : ""}`);
  if (run && Object.prototype.toString.call(definition[run]) === "[object AsyncFunction]")
    faults.push(`${run} must not be async`);
  if (definition.check !== undefined && typeof definition.check !== "function") faults.push("check must be a function");
  if (kind === "design" && examples !== undefined && !(Array.isArray(examples) && examples.every(isRecord)))
    faults.push('examples must be a list of sets of keys, such as [{ weight: "w" }]');
  if (kind !== "design" && examples !== undefined && !isTexts(examples))
    faults.push('examples must be a list of arguments, such as ["p=0.3"]');
  if (kind === "measure") faults.push(...measureFaults(definition));
  if (!params) return [...faults, ...(kind === "preset" ? presetFaults : methodFaults)(definition)];
  const declared = definition[params];
  if (!isRecord(declared)) return [...faults, `${params} must be an object, such as { p: param.number() }`];
  for (const [key, shape] of Object.entries(declared)) {
    if (!isRecord(shape) || !PARAM_KINDS.includes(String(shape.kind)))
      faults.push(`${params}.${key} must be made by param.number() or the like`);
    if (reserved?.includes(key)) faults.push(`${params}.${key} is reserved: every ${kind as string} has it already`);
  }
  return faults;
}
