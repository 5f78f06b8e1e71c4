import { InputError, type Result } from "@svyineq/core";
import { quote, suggest } from "@svyineq/core/internal";
import { isLabelOf } from "@svyineq/report";
import { checkWritable, writeAtomically } from "../output/atomic.ts";
import { type Outcome, shareWorkbooks } from "../output/produce.ts";
import { loadPlugins } from "../session/plugins.ts";
import { Session } from "../session/session.ts";
import { Faults } from "./faults.ts";
import { type Job, readJob } from "./job.ts";
import { stampsOf, withManifest } from "./manifest.ts";
import { planJob } from "./plan.ts";

interface JobRun {
  readonly tables: readonly { readonly name: string; readonly result: Result }[];
  readonly written: readonly string[];
}

/** A label that fits no result is a slip, which would leave the one that was meant unnamed. */
function checkLabels({ labels, tables }: Job, outcomes: readonly Outcome[], faults: Faults): void {
  for (const { label, path } of labels) {
    const results = outcomes.flatMap(({ result }, i) =>
      tables[i].products.labels?.includes(label) ? result.results : [],
    );
    const specs = [...new Set(results.map(({ measure }) => measure))];
    if (specs.some((spec) => isLabelOf(label, spec))) continue;
    faults.add(path, `no result has the spec ${quote(label.measure)}. ${suggest(label.measure, specs)}`);
  }
  if (faults.any) throw faults.error;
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
    const stamps = stampsOf(session.inputs);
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
    checkLabels(job, outcomes, faults);
    const files = await withManifest(job, stamps, await shareWorkbooks(outcomes));
    for (const file of files) checkWritable(file.path, session.inputs, { createFolders: true });
    await writeAtomically(files);
    const tables = outcomes.map(({ result }, i) => ({ name: job.tables[i].name, result }));
    return { tables, written: files.map((file) => file.path) };
  });
}
