// Carries out the form's job, as the command line would.
import { type ColumnSource, type EstimateOptions, InputError, type Read } from "@svyineq/core";
import { count, describeSurvey, fileReads, messageOf, resolveRequest, runRequest } from "@svyineq/core/internal";
import type { FileTable, OpenSample } from "@svyineq/formats";
import { degrees, estimateFigures, plain, render } from "@svyineq/report";
import type { DesignFacts, Estimated, FieldFault, Form } from "../messages.ts";
import { builtIns } from "./built-ins.ts";
import { FormError, faultsIn, faultsOfKeys, inPageWords, type Mentions, placed } from "./faults.ts";
import { isWritten, type Job, jobOf, lines } from "./job.ts";
import { reproduce } from "./reproduce.ts";
import type { PageSession } from "./session.ts";

export async function openData(session: PageSession, { file, ...options }: Job["data"]): Promise<FileTable> {
  try {
    return await session.open(file, options);
  } catch (error) {
    throw placed(error, [], /Name the data file|holds no file|not a zip/.test(String(error)) ? "member" : "file");
  }
}

async function openSample(session: PageSession, job: Job, form: Form): Promise<OpenSample> {
  const table = await openData(session, job.data);
  try {
    return await session.sample(table, job.design, { spec: job.prepare, folder: "" });
  } catch (caught) {
    const error = faultsOfKeys(caught, form);
    if (!(error instanceof InputError)) throw error;
    // All that the keys' own checks leave is the search for the replicates.
    throw new FormError([{ field: isWritten(form) ? "written" : "columns", message: error.message }]);
  }
}

function designMentions({ resolved }: OpenSample, form: Form): Mentions {
  return [...resolved.reads, ...fileReads(resolved.reads)].map(({ column }) => {
    const field = ["weight", "strata", "psu", "fpc"].find((name) => form[name] === column);
    return [isWritten(form) ? "written" : (field ?? "columns"), column];
  });
}

/** A written design's faults stand beside its text, whichever flag they name. */
function inForm(error: unknown, form: Form): unknown {
  if (!(error instanceof FormError) || !isWritten(form)) return error;
  const isOfDesign = /^(weight|strata|psu|fpc|lonely|population)$/;
  return new FormError(
    error.faults.map((fault) => (isOfDesign.test(fault.field ?? "") ? { ...fault, field: "written" } : fault)),
  );
}

/** A fault in no one column is the file's. */
async function load(session: PageSession, reads: readonly Read[], mentions: Mentions, form: Form): Promise<void> {
  try {
    await session.load(reads);
  } catch (error) {
    throw placed(error, mentions, messageOf(error).includes(String(form.file)) ? "file" : "others");
  }
}

export async function describe(session: PageSession, form: Form): Promise<DesignFacts> {
  const sample = await openSample(session, jobOf(form), form);
  try {
    await load(session, sample.resolved.reads, designMentions(sample, form), form);
    const { design, df, implicates, weights, warnings } = await session.drive(
      describeSurvey(sample.data, sample.resolved),
    );
    const parts = [
      design,
      ...(implicates ? [count(implicates, "implicate")] : []),
      `${degrees(df)} degrees of freedom`,
    ];
    const summary = `${parts.join("; ")}. The weights sum to ${plain(weights.sum)}.`;
    return {
      summary: summary[0].toUpperCase() + summary.slice(1),
      warnings: isWritten(form) ? warnings : warnings.map(inPageWords),
    };
  } catch (error) {
    throw inForm(placed(error, designMentions(sample, form), "kind"), form);
  }
}

/** Tries each field by itself against the header, so that each gets its own faults. Tells what each reads. */
function checkFields(data: ColumnSource, { design }: OpenSample, { table }: Job, form: Form): Mentions {
  const mentions: [string, string][] = [];
  const tried = (field: string, options: object, subject?: string): FieldFault[] => {
    const step = (): void => {
      const request = resolveRequest(data, { design, y: "1", measures: ["mean"], ...options }, builtIns);
      const own = request.reads.slice(request.design.reads.length);
      for (const { column } of [...own, ...fileReads(own)]) mentions.push([field, column]);
    };
    return faultsIn(field, step, subject);
  };
  const { y, measures, presets, variance } = table;
  let faults = [
    ...(y ? [] : [{ field: "y", message: "Name the variable: a column, or arithmetic on columns." }]),
    ...((measures ?? presets) ? [] : [{ field: "measures", message: "Pick at least one measure." }]),
    ...["y", "where", "domain", "size", "variance"].flatMap((key) =>
      table[key] ? tried(key, { [key]: table[key] }) : [],
    ),
    ...lines(form.specs).flatMap((spec) => tried("specs", { measures: [spec] }, spec)),
    ...tried("by", { by: form.by }),
    ...tried("crossed", { by: table.by }),
  ];
  if (faults.length === 0)
    faults = ["replicates", "seed", "ci"].flatMap((key) => tried(key, { variance, [key]: table[key] }));
  if (faults.length > 0) throw new FormError(faults);
  return [...mentions, ...["y", "where", "domain"].map((key): [string, string] => [key, String(table[key])])];
}

export async function estimate(session: PageSession, form: Form): Promise<Estimated> {
  const job = jobOf(form);
  const sample = await openSample(session, job, form);
  const { data, design } = sample;
  const mentions = [...designMentions(sample, form), ...checkFields(data, sample, job, form)];
  try {
    const options: EstimateOptions = { ...job.table, design };
    const request = resolveRequest(data, options, builtIns);
    await load(session, request.reads, mentions, form);
    session.onProgress("Estimating");
    const result = await session.result(runRequest(request), request.reads);
    session.activity = "Estimating the plots";
    const figures = await estimateFigures((changes) =>
      session.drive(runRequest(resolveRequest(data, { ...options, ...changes }, builtIns))),
    );
    session.onProgress("Drawing");
    return { report: await render(result, "html", { registry: builtIns, figures }), result, ...reproduce(job) };
  } catch (error) {
    throw inForm(placed(error, mentions), form);
  }
}
