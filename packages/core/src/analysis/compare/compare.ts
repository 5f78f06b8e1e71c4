import type { ColumnSource } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import type { Result } from "../../contracts/result.ts";
import { finish, type Steps } from "../../contracts/steps.ts";
import { listSome, quote } from "../../contracts/wording.ts";
import { labelOf } from "../../data/domains.ts";
import type { Memory } from "../../data/memory.ts";
import { checkApart, prepareData, recordSteps } from "../../data/prepare/prepared.ts";
import { type Data, toColumnSource } from "../../data/source.ts";
import { allCalls } from "../../registry/formula.ts";
import type { Registry } from "../../registry/registry.ts";
import { pool } from "../../variance/pooling.ts";
import { analyseImplicates } from "../estimate.ts";
import { type EstimateOptions, splitSteps } from "../options.ts";
import type { Request } from "../request.ts";
import { distinctNames, type Pair } from "./combine.ts";
import type { CompareOptions } from "./options.ts";
import { firstGiven, type Question, questionOf, resultOf } from "./question.ts";
import { checkSamples, compareSamples } from "./samples.ts";
import { severalResult } from "./several.ts";
import { flagSmallSide } from "./small-sides.ts";

/** A comparison, checked against the headers. It runs once its columns have been read. */
export interface Comparison {
  readonly reads: readonly Read[];
  run(): Steps<Result>;
}

function withinSample(data: ColumnSource, question: Question): Comparison {
  const { between, kind, joint } = question;
  const forFiles = firstGiven(question, ["overlap", "newDesign", "newY"]);
  if (forFiles) throw new InputError(`${forFiles} is for two files. Give a second, or leave it out.`);
  if (!between) throw new InputError("Give a second file, or the domains to compare, as in --between sex=F,M.");
  const [{ column }, { values }] = [between.column, between];
  const base = question.request(data);
  const by = base.options.by.map((key) => key.column);
  if (by.includes(column)) throw new InputError(`${quote(column)} is in both --between and --by. Keep it in one.`);
  const distinct = (found: readonly string[]): readonly string[] => {
    if (found.length !== 1 && new Set(found).size === found.length) return found;
    throw new InputError(`--between needs two or more different values of ${quote(column)}, or none to test them all.`);
  };
  // A value may be a code, whose label is known only once the rows are read.
  const labels = (): readonly string[] => distinct(values.map((value) => labelOf(data.labels(column), column, value)));
  if (distinct(values).length === 2) {
    return {
      reads: [...base.reads, { from: data, column, as: "labels" }],
      *run() {
        const names = labels() as Pair<string>;
        const request = { ...base, contrast: { column, values: names, kind } };
        const analysis = pool(request, yield* analyseImplicates(request));
        for (const estimate of analysis.estimates)
          flagSmallSide(estimate, estimate.smallerSide?.df ?? NaN, estimate.df);
        return resultOf(request, analysis, question, names, (contrast) => `${column}: ${contrast}`);
      },
    };
  }
  const forTwo = firstGiven(question, ["ratio", "years", "decompose", "dominance", "povertyDominance"]);
  if (forTwo) throw new InputError(`${forTwo} compares two domains. Name them, as in --between ${column}=A,B.`);
  const request = { ...question.request(data, { by: [...by, column] }), joint: true };
  return {
    reads: request.reads,
    *run() {
      const analysis = pool(request, yield* analyseImplicates(request));
      return severalResult(request, analysis, { column, values: labels(), joint });
    },
  };
}

/** `newY` stands for `y` alone, which is easily forgotten where it deflates. */
function undeflated([old, next]: Pair<Request>): string[] {
  if (old.variables.length !== next.variables.length || old.estimands.length !== next.estimands.length) {
    throw new InputError(
      `--new-y stands for --y in the second file. Give as many of each (here ${next.variables.length} and ` +
        `${old.variables.length}), and no measure that repeats another by its own y=.`,
    );
  }
  const texts = next.variables.map(({ text }) => text);
  const others = next.estimands
    .flatMap(allCalls)
    .flatMap(({ y, columns }) => [
      y?.text ?? [],
      ...columns.flatMap(({ column, as }) => (as === "numbers" ? column : [])),
    ])
    .flat()
    .filter((text) => !texts.includes(text));
  if (others.length === 0) return [];
  return [
    `--new-y does not change ${listSome([...new Set(others)], 4)}, which some measures name. If that too needs ` +
      'deflating, derive it for each file under "prepare", in --design and --new-design.',
  ];
}

function betweenSamples([first, second]: readonly ColumnSource[], question: Question): Comparison {
  const { kind, overlap, newDesign, newY } = question;
  if (question.between) throw new InputError("--between is for one file. For the change in each domain, use --by.");
  const oneDesign = newDesign === undefined;
  const requests = [
    question.request(first),
    question.request(second, { ...(!oneDesign && { design: newDesign }), ...(newY && { y: newY }) } as EstimateOptions),
  ] as const;
  const warnings = newY ? undeflated(requests) : [];
  const names = distinctNames([first.name, second.name]);
  const how = { requests, names, kind, overlap, oneDesign };
  checkSamples(how);
  return {
    reads: requests.flatMap(({ reads }) => reads),
    *run() {
      const [analysis, relation] = yield* compareSamples(how);
      const result = resultOf(requests[0], analysis, question, names, (contrast) => `${contrast}; ${relation}`);
      const keys = { ...result.design.keys, ...(!oneDesign && { new_design: requests[1].design.record }) };
      return {
        ...result,
        data: { name: names.join(" and "), rows: first.rows + second.rows },
        design: { ...result.design, keys },
        warnings: [...warnings, ...result.warnings],
      };
    },
  };
}

export function resolveComparison(
  samples: readonly ColumnSource[],
  options: CompareOptions,
  registry: Registry,
  memory?: Memory,
): Comparison {
  const question = questionOf(samples[0], options, registry, memory);
  return samples.length === 1 ? withinSample(samples[0], question) : betweenSamples(samples, question);
}

/** Compares domains of one sample, or the second of two samples with the first. */
export function compare(data: Data | readonly [Data, Data], given: CompareOptions, registry: Registry): Result {
  if (Array.isArray(data) && data.length !== 2) throw new InputError("Give one sample, or two as [old, new].");
  const sources = Array.isArray(data)
    ? data.map((sample, k) => toColumnSource(sample, k === 0 ? "the old sample" : "the new sample"))
    : [toColumnSource(data)];
  const [steps, options] = splitSteps(given);
  const designs = [options.design, options.newDesign ?? options.design];
  const samples = sources.map((source, k) => prepareData(source, designs[k], registry.list("design"), steps));
  checkApart(samples);
  const newDesign = options.newDesign && (samples[1]?.design ?? options.newDesign);
  const prepared = samples.map((sample) => sample.data);
  const comparison = resolveComparison(prepared, { ...options, design: samples[0].design, newDesign }, registry);
  return recordSteps(finish(comparison.run()), samples);
}
