// Checks a job against its data's header and the disk, before any row is read.
import { join, resolve } from "node:path";
import type { DesignSpec, EstimateOptions } from "@svyineq/core";
import { faultsOf, findColumn, type Path, planEstimate } from "@svyineq/core/internal";
import { checkWritable } from "../output/atomic.ts";
import { influenceFormat } from "../output/influence.ts";
import type { FileTable } from "../session/file-table.ts";
import type { Session } from "../session/session.ts";
import { Faults } from "./faults.ts";
import type { Job, JobTable } from "./job.ts";
import { Task } from "./task.ts";

/** The options that name columns or registered things. The rest were checked with the file's form. */
const NAMING = new Set(["y", "measures", "presets", "size", "where", "by", "density"]);

/** Planning stops at a table's first fault, so each option is planned alone, which also finds its line. */
function checkOptions({ options }: JobTable, data: FileTable, session: Session, faults: Faults): void {
  for (const { name, value, path } of options.filter((option) => NAMING.has(option.name))) {
    for (const [i, item] of [value].flat().entries()) {
      try {
        planEstimate(data, { y: "1", measures: ["mean"], [name]: item }, session.registry);
      } catch (error) {
        const [fault] = faultsOf(error) ?? [];
        if (fault) faults.add([...path, i], fault.message);
        else faults.record([...path, i], error);
      }
    }
  }
}

function checkOutputs(job: Job, data: FileTable, inputs: readonly string[], faults: Faults): void {
  const taken = new Set<string>();
  const check = (path: string, at: Path): void => {
    faults.attempt(at, () => checkWritable(path, inputs, { createFolders: true }));
    if (taken.has(resolve(path))) faults.add(at, `two outputs go to ${path}. Give each its own name.`);
    taken.add(resolve(path));
  };
  check(job.manifest, ["manifest"]);
  for (const [i, { products }] of job.tables.entries()) {
    const { outputs, plots, influence } = products;
    for (const [k, { path }] of outputs.entries()) if (path) check(path, ["tables", i, "outputs", k]);
    if (plots) check(join(plots, "lorenz.svg"), ["tables", i, "plots"]);
    if (!influence) continue;
    const at = ["tables", i, "influence"];
    check(influence.path, at);
    faults.attempt(at, () => influenceFormat(influence.path));
    for (const id of influence.ids) faults.attempt([...at, "id"], () => findColumn(data.columns, id, data.name));
  }
}

/** A task for each table. */
export async function planJob(job: Job, session: Session): Promise<Task[]> {
  const faults = new Faults(job.document);
  const data = await session.open(job.data.path, job.data.options).catch((error) => faults.record(["data"], error));
  if (!data) throw faults.error;
  const design: DesignSpec | undefined = await session
    .design(job.design, data)
    .catch((error) => faults.record(["design"], error));
  for (const table of job.tables) checkOptions(table, data, session, faults);
  checkOutputs(job, data, session.inputs, faults);
  if (faults.any) throw faults.error;
  const tasks = job.tables.flatMap(({ options, products }, i) => {
    const named: EstimateOptions = Object.fromEntries(options.map(({ name, value }) => [name, value]));
    return faults.attempt(["tables", i], () => new Task(session, data, { ...named, design }, products)) ?? [];
  });
  if (faults.any) throw faults.error;
  return tasks;
}
