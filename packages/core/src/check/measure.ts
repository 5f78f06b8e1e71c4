import { createRegistry } from "../analysis/methods.ts";
import { messageOf } from "../contracts/errors.ts";
import type { MeasureDefinition } from "../contracts/measure.ts";
import { toColumnSource } from "../data/source.ts";
import type { Estimand, MeasureCall } from "../registry/formula.ts";
import { compileSpec } from "../registry/specs.ts";
import { Node } from "../sample/linear/node.ts";
import { type ColumnChooser, generatedValues, specOf, succeeds } from "./arguments.ts";
import type { Statistic } from "./bench.ts";
import { constantFault } from "./constant.ts";
import { derivativeFault } from "./derivative.ts";
import { invarianceTrials, mutationFault } from "./invariance.ts";
import { LABELS, NUMBERS } from "./population.ts";
import { type Check, type CheckReport, reportOf, runTrials } from "./report.ts";
import { simulationFault } from "./simulate.ts";

export interface MeasureCheckOptions {
  /** Also sets its standard errors against repeated sampling, which takes longer. */
  readonly simulate?: boolean;
}

const COLUMNS = ["y", ...NUMBERS, ...LABELS];

function columnChooser(): ColumnChooser {
  const taken = { numbers: 0, labels: 0 };
  return (_key, as) => (as === "numbers" ? NUMBERS : LABELS)[taken[as]++ % NUMBERS.length];
}

function statisticOf({ definition, params, output }: MeasureCall): Statistic {
  return (sample) => {
    const result: unknown = definition.estimate(sample, params);
    const estimate = output === undefined ? result : (result as Record<string, unknown> | undefined)?.[output];
    if (estimate instanceof Node) return estimate;
    throw new Error("it must return an estimate made from the sample's building blocks; a plain number has no u*");
  };
}

/** `all` has the calls of every example, as a measure may rightly be constant for some arguments. */
function checkTarget(
  { label, calls: [call] }: Estimand,
  all: readonly MeasureCall[],
  { simulate }: MeasureCheckOptions,
): Check[] {
  const statistic = statisticOf(call);
  const columns = call.columns.map(({ column }) => column).filter((column) => column !== "y");
  return runTrials(label, {
    inputs: () => mutationFault(statistic, call),
    "u*": () =>
      derivativeFault(statistic, columns) ??
      constantFault(all.filter(({ output }) => output === call.output).map(statisticOf)),
    ...invarianceTrials(statistic, call.definition.extensive ?? false),
    simulation: simulate ? () => simulationFault(statistic) : undefined,
  });
}

/** Checks a measure's u* and its invariances, with each of its examples or else with generated arguments. */
export function checkMeasure(definition: MeasureDefinition, options: MeasureCheckOptions = {}): CheckReport {
  const registry = createRegistry([definition], "the check");
  const header = toColumnSource(Object.fromEntries(COLUMNS.map((column) => [column, []])), "the check's data");
  const compile = (given: string | Record<string, unknown>): Estimand[] =>
    compileSpec(specOf(definition.name, given), registry, header);
  const examples = definition.examples?.length
    ? definition.examples
    : generatedValues(definition.params, columnChooser, (values) => succeeds(() => compile(values)));
  const all = examples
    .flatMap((given) => (succeeds(() => compile(given)) ? compile(given) : []))
    .flatMap(({ calls }) => calls);
  const checks = examples.flatMap((given) => {
    try {
      return compile(given).flatMap((target) => checkTarget(target, all, options));
    } catch (error) {
      const remedy = `Give arguments that work in examples, such as ["p=0.3"], with the columns ${COLUMNS.join(", ")}.`;
      return runTrials(specOf(definition.name, given), { arguments: () => `${messageOf(error)} ${remedy}` });
    }
  });
  return reportOf(definition, checks);
}
