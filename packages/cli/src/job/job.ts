import { existsSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, resolve } from "node:path";
import { type CompareOptions, InputError } from "@svyineq/core";
import { isRecord, type Path, quote, suggest, validate } from "@svyineq/core/internal";
import { READY_MADE } from "@svyineq/designs/internal";
import { type ReadOptions, readDocument, type UserDocument } from "@svyineq/formats/node";
import { type Label, parseRules, type Rules } from "@svyineq/report";
import { isSrs, readReadyMade } from "../documents/design-file.ts";
import { readRules } from "../documents/rules-file.ts";
import { formatOfPath } from "../output/formats.ts";
import type { Products } from "../output/produce.ts";
import type { DesignSource, Given } from "../session/session.ts";
import { Faults } from "./faults.ts";
import { JOB_KEYS, OPTION_NAMES } from "./keys.ts";

export interface JobTable {
  readonly name: string;
  /** The estimate's options, by the library's names, each with its place in the job file. */
  readonly options: readonly { readonly name: string; readonly value: unknown; readonly path: Path }[];
  readonly products: Products;
  readonly compare?: { readonly options: CompareOptions; readonly between?: string; readonly other?: OtherFile };
}

/** The file that a table sets the job's data against. What it lacks is the job's. */
export interface OtherFile extends Pick<Job, "data">, Partial<Pick<Job, "design" | "prepare">> {
  readonly isOlder: boolean;
}

/** A job file whose form is right. Its paths lead from the working directory. */
export interface Job {
  readonly document: UserDocument;
  readonly folder: string;
  readonly data: { readonly path: string; readonly options: ReadOptions };
  readonly design: DesignSource;
  readonly prepare: Given;
  readonly plugins: readonly string[];
  readonly tables: readonly JobTable[];
  /** The labels of the job and of its tables, each with its place in the file. */
  readonly labels: readonly { readonly label: Label; readonly path: Path }[];
  readonly manifest: string;
  /** The names of the ready-made designs that it uses. */
  readonly readyMade: ReadonlySet<string>;
  /** The job, design and rules files. */
  readonly documents: readonly string[];
}

type Keys = Record<string, unknown>;

const each = (value: unknown, change: (item: unknown) => unknown): unknown =>
  Array.isArray(value) ? value.map(change) : change(value);
const spelledOut = (value: unknown): unknown => (typeof value === "string" ? { file: value } : value);

/** Wherever a set of keys has a `file`, the path alone may stand for it. */
function expand(job: Keys): Keys {
  const compare = (keys: unknown): unknown =>
    isRecord(keys) ? { ...keys, old: spelledOut(keys.old), new: spelledOut(keys.new) } : keys;
  const table = (keys: unknown): unknown =>
    isRecord(keys)
      ? {
          ...keys,
          compare: compare(keys.compare),
          outputs: each(keys.outputs, spelledOut),
          influence: spelledOut(keys.influence),
        }
      : keys;
  return { ...job, data: spelledOut(job.data), tables: each(job.tables, table) };
}

function optionsOf(table: Keys, at: Path, defaults: unknown): JobTable["options"] {
  return [...OPTION_NAMES].flatMap(([key, name]) => {
    if (table[key] !== undefined) return [{ name, value: table[key], path: [...at, key] }];
    const value = isRecord(defaults) ? defaults[key] : undefined;
    return value === undefined ? [] : [{ name, value, path: ["defaults", key] }];
  });
}

const placed = (labels: readonly Label[], at: Path): Job["labels"] =>
  labels.map((label, k) => ({ label, path: [...at, "labels", k] }));

export function readJob(path: string): Job {
  const document = readDocument(path);
  const folder = dirname(path);
  const faults = new Faults(document);
  const documents = [path];
  // A job written on Windows runs anywhere.
  const place = (name: string): string => (isAbsolute(name) ? name : join(folder, name.replaceAll("\\", "/")));

  const given = isRecord(document.value) ? document.value : undefined;
  if (typeof given?.version === "number" && given.version > 1) {
    faults.add(["version"], `the job has version ${given.version}, and this svyineq reads version 1. Upgrade it.`);
    throw faults.error;
  }
  const keys = faults.attempt([], () => validate(JOB_KEYS, given ? expand(given) : document.value, path));
  if (!given) throw faults.error;

  const rulesAt = (value: unknown, at: Path): Rules | undefined =>
    faults.attempt(at, () => {
      if (typeof value !== "string") return value === undefined || value === null ? undefined : parseRules(value);
      const { path: file, values } = readRules(value, place(value));
      if (file !== undefined) documents.push(file);
      return values;
    });
  const readyMade = new Set<string>();
  const designAt = (value: unknown, at: Path): DesignSource | undefined =>
    faults.attempt(at, (): DesignSource => {
      if (value === undefined) return { spec: { type: "srs" }, folder, flags: {} };
      if (isSrs(value)) return { spec: { type: "srs" }, folder };
      if (typeof value !== "string") return { spec: value, folder, document, base: at };
      if (Object.hasOwn(READY_MADE, value.toLowerCase())) {
        const file = readReadyMade(value.toLowerCase(), folder);
        readyMade.add(file.readyMade);
        return { spec: file.value, folder, document: file };
      }
      if (/^[\w-]+$/.test(value) && !existsSync(place(value))) {
        const names = ["srs", ...Object.keys(READY_MADE)];
        throw new InputError(`${quote(value)} is neither a file nor a ready-made design. ${suggest(value, names)}`);
      }
      documents.push(place(value));
      const file = readDocument(place(value));
      return { spec: file.value, folder: dirname(place(value)), document: file };
    });
  const design = designAt(given.design, ["design"]);
  const rules = rulesAt(given.rules, ["rules"]);
  const written = [given.tables].flat().map((table) => (isRecord(table) ? table : {}));
  const ownRules = written.map((table, i) => rulesAt(table.rules, ["tables", i, "rules"]));
  if (written.length === 0) faults.add(["tables"], '"tables" is empty. Give at least one table.');
  for (const [i, table] of written.entries()) {
    if (typeof table.name !== "string") continue;
    if (written.findIndex(({ name }) => name === table.name) < i) {
      faults.add(["tables", i, "name"], `two tables are named ${quote(table.name)}. Give each its own name.`);
    }
    if ([table.outputs, table.plots, table.influence].flat().every((value) => value === undefined)) {
      faults.add(["tables", i], `the table ${quote(table.name)} is written nowhere. Give it "outputs".`);
    }
  }
  if (!keys || !design || faults.any) throw faults.error;

  // Results name the data as the job does, so that they do not depend on where it is run from.
  const dataOf = ({ file, layout, ...options }: typeof keys.data): Job["data"] => ({
    path: resolve(place(file)),
    options: { ...options, name: file, layout: layout && place(layout) },
  });
  const compareOf = (compare: (typeof keys.tables)[number]["compare"], i: number): JobTable["compare"] => {
    if (!compare) return undefined;
    const { between, old, new: next, design: own, prepare: _steps, ...rest } = compare;
    const { new_y: newY, poverty_dominance: povertyDominance, ...options } = rest;
    const [at, file, { prepare }] = [["tables", i, "compare"], old ?? next, written[i].compare as Keys];
    if ([between, old, next].filter((key) => key !== undefined).length !== 1)
      faults.add(at, '"compare" needs just one of "between", "old" and "new".');
    if (!file && (own ?? prepare) !== undefined)
      faults.add(at, 'under "compare", "design" and "prepare" are for the file in "old" or "new". Leave them out.');
    const other = file && {
      data: dataOf(file),
      isOlder: old !== undefined,
      design: own === undefined ? undefined : designAt(own, [...at, "design"]),
      prepare: prepare === undefined ? undefined : { spec: prepare, folder, document, base: at },
    };
    return { options: { ...options, newY, povertyDominance }, between, other };
  };
  const tables = keys.tables.map(
    ({ name, title, wide, labels, outputs, plots, influence, compare }, i): JobTable => ({
      name,
      options: optionsOf(written[i], ["tables", i], given.defaults),
      compare: compareOf(compare, i),
      products: {
        outputs: outputs.map(({ file, format, wide: own }, k) => ({
          wide: own ?? wide,
          path: place(file),
          format: format ?? faults.attempt(["tables", i, "outputs", k], () => formatOfPath(file)) ?? "table",
        })),
        plots: plots === undefined ? undefined : place(plots),
        influence: influence && { path: place(influence.file), ids: influence.id },
        rules: ownRules[i] ?? rules,
        name,
        title,
        labels: [...labels, ...keys.labels],
      },
    }),
  );
  if (faults.any) throw faults.error;
  return {
    document,
    folder,
    data: dataOf(keys.data),
    design,
    prepare: { spec: given.prepare, folder, document },
    plugins: keys.plugins.map((name) => name.replaceAll("\\", "/")),
    tables,
    labels: [...placed(keys.labels, []), ...keys.tables.flatMap(({ labels }, i) => placed(labels, ["tables", i]))],
    manifest: place(keys.manifest ?? `${basename(path, extname(path))}.manifest.json`),
    readyMade,
    documents,
  };
}
