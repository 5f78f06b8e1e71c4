// The keys of a job file. They drive its validation and its JSON Schema.
import { type DesignDefinition, type Params, param } from "@svyineq/core";
import {
  COMPARE_KEYS,
  designSchema,
  ESTIMATE_KEYS,
  type JsonSchema,
  PREPARE,
  paramsSchema,
} from "@svyineq/core/internal";
import { FORMATS, LABEL, RULES } from "@svyineq/report";

const optionalText = (description: string): ReturnType<typeof param.text<{ optional: true }>> =>
  param.text({ optional: true, description });

/** Files spell an option as `quantile_rule`; the library, as `quantileRule`. */
export const OPTION_NAMES = new Map(
  Object.keys(ESTIMATE_KEYS)
    .filter((name) => name !== "design" && name !== "influence")
    .map((name) => [name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), name]),
);

const OPTIONS: Params = Object.fromEntries(
  [...OPTION_NAMES].map(([key, name]) => [key, (ESTIMATE_KEYS as Params)[name]]),
);

const DATA = {
  file: param.text({ description: "The data file" }),
  format: optionalText("Its format, where its name and first bytes do not tell"),
  na: param.list(param.text(), { default: [], description: "Codes that mean missing" }),
  delimiter: optionalText("The field separator of a text file"),
  decimal: param.choice([".", ","], { optional: true, description: "The decimal mark" }),
  encoding: optionalText("The text's encoding"),
  skip: param.number({ integer: true, min: 0, optional: true, description: "Lines above the header" }),
  sheet: optionalText("Which of the file's worksheets, data sets, R data frames or record types to read"),
  layout: optionalText("The layout of a fixed-width file: a DDI codebook, a SAS program, a Stata dictionary or YAML"),
};

const OUTPUT = {
  file: param.text({ description: "The file to write" }),
  format: param.choice(FORMATS, { optional: true, description: "By default, what the file's extension implies" }),
  wide: param.boolean({ optional: true, description: "Replaces the table's own" }),
};

const INFLUENCE = {
  file: param.text({ description: "A .csv or .parquet file" }),
  id: param.list(param.text(), { default: [], description: "Columns that identify the rows" }),
};

const { between: _between, newDesign: _newDesign, newY, povertyDominance, ...FORMS } = COMPARE_KEYS;

const COMPARE = {
  between: optionalText("Domains of the job's data, as in sex=F,M"),
  old: param.object(DATA, { optional: true, description: "An earlier file, to set the job's data against" }),
  new: param.object(DATA, { optional: true, description: "A later file, to set against the job's data" }),
  design: param.unchecked({ optional: true, description: "The other file's design, in place of the job's" }),
  prepare: { ...PREPARE, description: "The other file's steps, in place of the job's" } as typeof PREPARE,
  new_y: newY,
  ...FORMS,
  poverty_dominance: povertyDominance,
};

const TABLE = {
  name: param.text({ description: "What the manifest and messages call the table" }),
  title: optionalText("Its title in HTML, Excel and LaTeX"),
  labels: param.list(param.object(LABEL), { default: [], description: "Titles for measures, before the job's" }),
  wide: param.boolean({ optional: true, description: "Lays its outputs out as domains by measures" }),
  compare: param.object(COMPARE, { optional: true, description: "Makes it a table of comparisons" }),
  outputs: param.list(param.object(OUTPUT), { default: [], description: "The files that hold its results" }),
  plots: optionalText("A folder for its plots, as SVG"),
  influence: param.object(INFLUENCE, { optional: true, description: "Each row's u* for each result" }),
  rules: param.unchecked({ optional: true, description: "Publication rules that replace the job's" }),
};

export const JOB_KEYS = {
  version: param.number({ integer: true, min: 1, max: 1, description: "The version of this file format: 1" }),
  $schema: optionalText("A JSON Schema, for editors"),
  description: optionalText("A note for readers of the file"),
  data: param.object(DATA, { description: "The data file, and how to read it" }),
  prepare: PREPARE,
  design: param.unchecked({
    optional: true,
    description: "A design, a design file, the name of a ready-made design, or srs",
  }),
  plugins: param.list(param.text(), { default: [], description: "Files or installed packages" }),
  rules: param.unchecked({
    optional: true,
    description: "Publication rules, a file of them, or a ready-made set's name",
  }),
  labels: param.list(param.object(LABEL), { default: [], description: "Titles for measures, in every table" }),
  defaults: param.object(OPTIONS, { optional: true, description: "Options for every table that does not set them" }),
  tables: param.list(param.object({ ...OPTIONS, ...TABLE }), { description: "What to estimate, and where it goes" }),
  manifest: optionalText("Where the manifest goes. By default beside the job, as NAME.manifest.json"),
};

/** The keys' schema, with the places where a path may stand for a set of keys. */
export function jobSchema(designs: readonly DesignDefinition[]): JsonSchema {
  const orPath = (schema: JsonSchema): JsonSchema => ({ anyOf: [{ type: "string" }, schema] });
  const ref = (name: string): JsonSchema => ({ $ref: `#/definitions/${name}` });
  const oneOrMore = (name: string): JsonSchema => ({ anyOf: [ref(name), { type: "array", items: ref(name) }] });
  const refined = (params: Params, shapes: Record<string, JsonSchema>): JsonSchema => {
    const schema = paramsSchema(params);
    const own = Object.entries(shapes).map(([key, shape]) => [key, { description: params[key].description, ...shape }]);
    return { ...schema, properties: { ...(schema.properties as object), ...Object.fromEntries(own) } };
  };
  const { $schema, ...design } = designSchema(designs);
  const rules = orPath(ref("rules"));
  const sample = { design: ref("design"), prepare: ref("prepare") };
  const compare = refined(COMPARE, { old: ref("data"), new: ref("data"), ...sample });
  const influence = orPath(paramsSchema(INFLUENCE));
  return {
    $schema,
    title: "svyineq job file",
    ...refined(JOB_KEYS, { data: ref("data"), ...sample, rules, tables: oneOrMore("table") }),
    definitions: {
      table: refined({ ...TABLE, ...OPTIONS }, { outputs: oneOrMore("output"), influence, rules, compare }),
      data: orPath(paramsSchema(DATA)),
      design: orPath(design),
      prepare: (paramsSchema({ prepare: PREPARE }).properties as Record<string, JsonSchema>).prepare,
      output: orPath(paramsSchema(OUTPUT)),
      rules: paramsSchema(RULES),
    },
  };
}
