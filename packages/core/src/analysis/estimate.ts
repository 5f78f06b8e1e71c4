import type { Result } from "../contracts/result.ts";
import { finish, type Steps } from "../contracts/steps.ts";
import { populationOf, populationWithin } from "../data/domains.ts";
import { repeatRows } from "../data/frequency.ts";
import { originalWarnings, splitImplicates } from "../data/implicates.ts";
import { prepareData, recordSteps } from "../data/prepare/prepared.ts";
import { type Data, forDesign, selectRows, toColumnSource } from "../data/source.ts";
import type { Registry } from "../registry/registry.ts";
import { type Implicate, pool } from "../variance/pooling.ts";
import { Survey } from "../variance/survey.ts";
import { analyse } from "./analyse.ts";
import { type EstimateOptions, splitSteps } from "./options.ts";
import { type Request, resolveRequest } from "./request.ts";
import { toResult } from "./result.ts";

/** Estimates with their standard errors, for the measures, designs and methods of a registry. */
export function estimate(data: Data, given: EstimateOptions, registry: Registry): Result {
  const [steps, options] = splitSteps(given);
  const sample = prepareData(toColumnSource(data), options.design, registry.list("design"), steps);
  const request = resolveRequest(sample.data, { ...options, design: sample.design }, registry);
  return recordSteps(finish(runRequest(request)), [sample]);
}

/** Carries out a request whose columns, but for the late ones, have been read. */
export function* runRequest(request: Request): Steps<Result> {
  const implicates = yield* analyseImplicates(request);
  const pooled = pool(request, implicates);
  return toResult(request, pooled, request.contrast?.kind);
}

export interface Surveyed extends Omit<Implicate, "analysis"> {
  readonly survey: Survey;
}

export interface Analysed extends Surveyed, Implicate {}

/** Data that is not imputed is one implicate. */
export function surveysOf(request: Request): Surveyed[] {
  const { data, design, where, options } = request;
  const warnings = [...request.warnings];
  const whole = populationOf(data, request, (message) => warnings.push(message));
  const parts = design.implicates ? splitImplicates(design.implicates.key, data) : [{ label: "", rows: undefined }];
  warnings.push(...originalWarnings(parts));
  return parts.map(({ label, rows: listed }) => {
    const rows = options.frequency ? repeatRows(data, options.frequency.column, listed) : listed;
    const population = rows ? populationWithin(whole, rows) : whole;
    const own = rows ? selectRows(data, rows) : data;
    const survey = new Survey(request, forDesign(own, where && population.included, request.memory), population);
    for (const warning of warnings) survey.warnings.add(warning);
    return { label, rows, survey };
  });
}

export function* analyseImplicates(request: Request, surveys = surveysOf(request)): Steps<Analysed[]> {
  const implicates: Analysed[] = [];
  for (const own of surveys) implicates.push({ ...own, analysis: yield* analyse(own.survey, request) });
  return implicates;
}
