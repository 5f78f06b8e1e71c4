// A job's table that sets its data against another file. It has a session of its own, so that nothing of the other file
// enters the job's other tables.
import type { CompareOptions } from "@svyineq/core";
import type { Outcome } from "../output/produce.ts";
import type { OpenSample, Session } from "../session/session.ts";
import { planComparison } from "./comparison.ts";
import type { Job, JobTable, OtherFile } from "./job.ts";
import type { Planned } from "./task.ts";

export async function planTwoFiles(
  job: Job,
  { products }: JobTable,
  other: OtherFile,
  options: CompareOptions,
  parent: Session,
): Promise<Planned> {
  const plan = async (session: Session): Promise<Planned> => {
    const files = [
      job,
      { data: other.data, design: other.design ?? job.design, prepare: other.prepare ?? job.prepare },
    ];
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
  return {
    reads: [],
    run: (): Promise<Outcome> =>
      parent.apart().use(async (session) => {
        const planned = await plan(session);
        await session.load(planned.reads);
        return planned.run();
      }),
  };
}
