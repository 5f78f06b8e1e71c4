// Checks a job against its data's header and the disk, before any row is read.
import { join, resolve } from "node:path";
import type { ColumnSource, CompareOptions, EstimateOptions, Registry } from "@svyineq/core";
import { faultsOf, findColumn, type Path, quote, resolveRequest } from "@svyineq/core/internal";
import { checkWritable } from "../output/atomic.ts";
import { influenceFormat, type Products } from "../output/produce.ts";
import type { OpenSample, Session } from "../session/session.ts";
import { Faults } from "./faults.ts";
import type { Job, JobTable, OtherFile } from "./job.ts";
import { parseBetween, perform, planComparison, planEstimate, type Task } from "./task.ts";

/** The options that name columns or registered things. The rest were checked with the file's form. */
const NAMING = new Set(["y", "measures", "presets", "size", "frequency", "where", "domain", "by", "density"]);

/** What YAML did with a comma, where that explains a fault: it splits at one inside [ ], and nowhere else. */
function commaFault({ name, value }: JobTable["options"][number], i: number): string | undefined {
  if (name !== "measures" && name !== "presets") return undefined;
  if (!Array.isArray(value)) {
    const listed = /^[^([]*,/.test(String(value).replace(/\([^()]*\)/g, ""));
    return listed ? `"${name}" is ${quote(String(value))}. Write a list in brackets, as in [a, b].` : undefined;
  }
  const depth = (items: unknown[]): number => items.join().split("(").length - items.join().split(")").length;
  let start = i;
  while (start > 0 && depth(value.slice(0, start)) > 0) start--;
  const end = value.findIndex((_, k) => k >= start && depth(value.slice(start, k + 1)) === 0);
  if (end <= start) return undefined;
  const spec = JSON.stringify(value.slice(start, end + 1).join(", "));
  return `inside [ ], YAML splits a spec at its commas. Put quotes around it: ${spec}.`;
}

/** Planning stops at a table's first fault, so each option is planned alone, which also finds its line. */
function checkOptions({ options, compare }: JobTable, data: ColumnSource, session: Session, faults: Faults): void {
  for (const option of options.filter(({ name }) => NAMING.has(name))) {
    const { name, value, path } = option;
    for (const [i, item] of [value].flat().entries()) {
      const alone = { y: "1", measures: ["mean"], [name]: item };
      try {
        resolveRequest(data, alone, session.registry, undefined, compare !== undefined);
      } catch (error) {
        const message = commaFault(option, i) ?? faultsOf(error)?.[0]?.message;
        if (message) faults.add([...path, i], message);
        else faults.record([...path, i], error);
      }
    }
  }
}

/** A table that picks its own variance method inherits none of the defaults that only other methods take. */
function optionsInForce({ options }: JobTable, registry: Registry): JobTable["options"] {
  const inherited = ({ path }: JobTable["options"][number]): boolean => path[0] === "defaults";
  const own = options.find((option) => option.name === "variance" && !inherited(option));
  if (!own) return options;
  const names = ({ name }: { readonly name: string }, value: unknown): boolean =>
    name.toLowerCase() === String(value).trim().toLowerCase();
  const taken = registry.list("variance").find((method) => names(method, own.value))?.options ?? {};
  return options.filter((option) => {
    const ranked = option.name === "ci" && registry.list("interval").find((kind) => names(kind, option.value))?.uses;
    const key = ranked ? "replicates" : option.name;
    return !inherited(option) || !["replicates", "seed", "jackknife"].includes(key) || key in taken;
  });
}

function checkOutputs(job: Job, data: ColumnSource, inputs: readonly string[], faults: Faults): void {
  // Only a workbook can take several outputs.
  const taken = new Map<string, boolean>();
  const check = (path: string, at: Path, isWorkbook = false): void => {
    faults.attempt(at, () => checkWritable(path, inputs, { createFolders: true }));
    if (taken.has(resolve(path)) && !(isWorkbook && taken.get(resolve(path))))
      faults.add(at, `two outputs go to ${path}. Give each its own name.`);
    taken.set(resolve(path), isWorkbook);
  };
  check(job.manifest, ["manifest"]);
  for (const [i, { products }] of job.tables.entries()) {
    const { outputs, plots, influence } = products;
    for (const [k, { path, format }] of outputs.entries())
      if (path) check(path, ["tables", i, "outputs", k], format === "xlsx");
    if (plots) check(join(plots, "lorenz.svg"), ["tables", i, "plots"]);
    if (!influence) continue;
    const at = ["tables", i, "influence"];
    check(influence.path, at);
    faults.attempt(at, () => influenceFormat(influence.path));
    for (const id of influence.ids) faults.attempt([...at, "id"], () => findColumn(data.columns, id, data.name));
  }
}

/** It has a session of its own, so that nothing of the other file enters the job's other tables. */
async function planTwoFiles(
  job: Job,
  other: OtherFile,
  options: CompareOptions,
  products: Products,
  parent: Session,
): Promise<Task> {
  const files = [job, { data: other.data, design: other.design ?? job.design, prepare: other.prepare ?? job.prepare }];
  const plan = async (session: Session): Promise<Task> => {
    const opened: OpenSample[] = [];
    for (const { data, design, prepare } of other.isOlder ? files.toReversed() : files)
      opened.push(await session.sample(await session.open(data.path, data.options), design, prepare));
    const designs = { design: opened[0].design, newDesign: other.design && opened[1].design };
    const samples = opened.map(({ data }) => data);
    return planComparison(session, samples, { ...options, ...designs }, products);
  };
  await parent.apart().use(async (session) => {
    await plan(session);
    parent.inputs.push(...session.inputs);
  });
  return { reads: [], run: () => parent.apart().use(async (session) => perform(session, await plan(session))) };
}

/** A task for each table. */
export async function planJob(job: Job, session: Session): Promise<Task[]> {
  const faults = new Faults(job.document);
  const table = await session.open(job.data.path, job.data.options).catch((error) => faults.record(["data"], error));
  const blamed = job.prepare.spec === undefined ? "design" : "prepare";
  const prepared =
    table && (await session.prepare(table, job.design, job.prepare).catch((error) => faults.record([blamed], error)));
  if (!prepared) throw faults.error;
  const { data } = prepared;
  const design = faults.attempt(["design"], () => session.design(prepared, job.design))?.design;
  // The options of a table with an earlier file name that file's columns.
  for (const each of job.tables) if (!each.compare?.other?.isOlder) checkOptions(each, data, session, faults);
  checkOutputs(job, data, session.inputs, faults);
  if (faults.any) throw faults.error;
  const plan = async (each: JobTable): Promise<Task> => {
    const { compare, products } = each;
    const options = optionsInForce(each, session.registry);
    const named: EstimateOptions = Object.fromEntries(options.map(({ name, value }) => [name, value]));
    if (!compare) return planEstimate(session, data, { ...named, design }, products);
    if (compare.other) return planTwoFiles(job, compare.other, { ...named, ...compare.options }, products, session);
    const between = parseBetween(compare.between as string, data);
    return planComparison(session, [data], { ...named, ...compare.options, between, design }, products);
  };
  const tasks: Task[] = [];
  for (const [i, each] of job.tables.entries()) {
    const task = await plan(each).catch((error) => faults.record(["tables", i], error));
    if (task) tasks.push(task);
  }
  // The other files of comparisons are inputs too.
  checkOutputs(job, data, session.inputs, faults);
  if (faults.any) throw faults.error;
  return tasks;
}
