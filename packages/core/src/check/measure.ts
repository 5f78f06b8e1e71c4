import { createRegistry } from "../analysis/methods.ts";
import { messageOf, UndefinedError } from "../contracts/errors.ts";
import type { MeasureDefinition } from "../contracts/measure.ts";
import { toColumnSource } from "../data/source.ts";
import type { Estimand, MeasureCall } from "../registry/formula.ts";
import { compileSpec } from "../registry/specs.ts";
import { estimateOn } from "../sample/evaluate.ts";
import { type ColumnChooser, generatedValues, specOf, succeeds } from "./arguments.ts";
import { Bench, type Statistic } from "./bench.ts";
import { constantFault } from "./constant.ts";
import { derivativeFaults } from "./derivative.ts";
import { invarianceTrials, mutationFault } from "./invariance.ts";
import { COLUMNS, DUMMIES, LABELS, NUMBERS, roughSample } from "./population.ts";
import { type Check, type CheckReport, reportOf, runTrials } from "./report.ts";
import { simulationFaults } from "./simulate.ts";

export interface MeasureCheckOptions {
  /** Also sets its standard errors against repeated sampling, which takes longer. */
  readonly simulate?: boolean;
}

/** What the derivatives and simulations of one measure may take in all. */
const SECONDS = 10;

const REMEDY =
  'Give arguments that work in examples, such as ["p=0.3"], with the columns y, part, x to x9, d to d9 (0 or 1) and ' +
  "g to g9 (labels); or check it on your own data, with --data.";

function chooserOf(numbers: readonly string[]): ColumnChooser {
  const taken = { numbers: 0, labels: 0 };
  const choose: ColumnChooser = (_key, as) => (as === "numbers" ? numbers : LABELS)[taken[as]++ % LABELS.length];
  return Object.assign(choose, { items: 3 });
}

/** The columns that calls read, besides y. */
function columnsOf(calls: readonly MeasureCall[]): string[] {
  const reads = calls.flatMap(({ y, columns }) => [...(y?.isColumn ? y.reads : []), ...columns]);
  return [...new Set(reads.map(({ column }) => column))].filter((column) => column !== "y");
}

function statisticOf(call: MeasureCall): Statistic {
  const other = call.y?.isColumn && call.y.text !== "y" ? call.y.reads[0] : undefined;
  return (sample) => estimateOn(other ? sample.of(other) : sample, call);
}

const constantFaultOf = (calls: readonly MeasureCall[]): string | undefined =>
  constantFault(calls.map(statisticOf), columnsOf(calls));

/** One example's outputs. `all` has the calls of every example, as a measure may rightly be constant for some arguments. */
function checkExample(
  targets: readonly Estimand[],
  all: readonly MeasureCall[],
  { simulate }: MeasureCheckOptions,
  seconds: number,
): Check[] {
  const calls = targets.map(({ calls: [call] }) => call);
  const [statistics, columns] = [calls.map(statisticOf), columnsOf(calls)];
  const rows = roughSample(columns);
  const sound = statistics.filter(hasValueOn(columns));
  const derivativeFault = derivativeFaults(sound, columns, simulate ? seconds / 2 : seconds);
  const simulationFault = simulationFaults(sound, columns, seconds / 2);
  const invariances = invarianceTrials(calls[0].definition.extensive ?? false, rows);
  return calls.flatMap((call, k) =>
    runTrials(targets[k].label, {
      inputs(): string | undefined {
        try {
          return mutationFault(statistics[k], call, rows);
        } catch (error) {
          if (error instanceof UndefinedError) return `${error.message}. ${REMEDY}`;
          throw error;
        }
      },
      "u*": () => derivativeFault(statistics[k]) ?? constantFaultOf(all.filter(({ output }) => output === call.output)),
      ...invariances(statistics[k]),
      simulation: simulate ? () => simulationFault(statistics[k]) : undefined,
    }),
  );
}

function hasValueOn(columns: readonly string[]): (statistic: Statistic) => boolean {
  const samples = new Bench(roughSample(columns)).samples();
  return (statistic) => succeeds(() => samples.map(statistic));
}

type Example = string | Record<string, unknown>;

/** Arguments for a measure that gives none. Where amounts do not serve it, its columns or its y may need to be 0 or 1. */
function generatedExamples({ params }: MeasureDefinition, compile: (given: Example) => MeasureCall[]): Example[] {
  const attempt = (numbers: readonly string[], more = {}): Example[] =>
    generatedValues(params, () => chooserOf(numbers), compile).map((values) => ({ ...more, ...values }));
  const serves = (examples: readonly Example[]): boolean => {
    if (!succeeds(() => examples.map(compile))) return false;
    const calls = examples.flatMap(compile);
    return calls.map(statisticOf).every(hasValueOn(columnsOf(calls))) && constantFaultOf(calls) === undefined;
  };
  const attempts = [attempt(NUMBERS), attempt(DUMMIES), attempt(NUMBERS, { y: DUMMIES[0] })];
  return attempts.find(serves) ?? attempts[0];
}

/** Checks a measure's u* and its invariances, with each of its examples or else with generated arguments. */
export function checkMeasure(definition: MeasureDefinition, options: MeasureCheckOptions = {}): CheckReport {
  const registry = createRegistry([definition], "the check");
  const header = toColumnSource(Object.fromEntries(COLUMNS.map((column) => [column, []])), "the check's data");
  const compile = (given: Example): Estimand[] => compileSpec(specOf(definition.name, given), registry, header);
  const callsOf = (given: Example): MeasureCall[] => compile(given).flatMap(({ calls }) => calls);
  const examples = definition.examples?.length ? definition.examples : generatedExamples(definition, callsOf);
  const all = examples.flatMap((given) => (succeeds(() => compile(given)) ? callsOf(given) : []));
  const checks = examples.flatMap((given) => {
    try {
      return checkExample(compile(given), all, options, SECONDS / examples.length);
    } catch (error) {
      return runTrials(specOf(definition.name, given), { arguments: () => `${messageOf(error)} ${REMEDY}` });
    }
  });
  return reportOf(definition, checks);
}
