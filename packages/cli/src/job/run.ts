import { InputError, type Result } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { checkWritable, writeAtomically } from "../output/atomic.ts";
import { loadPlugins } from "../session/plugins.ts";
import { Session } from "../session/session.ts";
import { Faults } from "./faults.ts";
import { readJob } from "./job.ts";
import { Manifest } from "./manifest.ts";
import { planJob } from "./plan.ts";
import type { Outcome } from "./task.ts";

export interface JobRun {
  readonly tables: readonly { readonly name: string; readonly result: Result }[];
  readonly written: readonly string[];
}

/** Runs a job file. With `check`, it stops before the first row is read. */
export async function runJob(path: string, { threads, check }: { threads?: number; check?: boolean }): Promise<JobRun> {
  const job = readJob(path);
  const faults = new Faults(job.document);
  const plugins = await loadPlugins(job.plugins, job.folder).catch((error) => faults.record(["plugins"], error));
  if (!plugins) throw faults.error;
  return new Session(plugins.registry, threads).use(async (session) => {
    session.inputs.push(...job.documents, ...plugins.paths);
    const tasks = await planJob(job, session);
    const manifest = new Manifest(job, session.inputs);
    if (check) return { tables: [], written: [] };
    await session.load(tasks.flatMap(({ reads }) => reads));
    const outcomes: Outcome[] = [];
    for (const [i, task] of tasks.entries()) {
      try {
        outcomes.push(await task.run());
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.add(["tables", i], `in the table ${quote(job.tables[i].name)}: ${error.message}`);
        throw faults.error;
      }
    }
    const files = await manifest.files(outcomes);
    for (const file of files) checkWritable(file.path, session.inputs, { createFolders: true });
    await writeAtomically(files);
    const tables = outcomes.map(({ result }, i) => ({ name: job.tables[i].name, result }));
    return { tables, written: files.map((file) => file.path) };
  });
}
