import type { MeasureDefinition } from "../contracts/measure.ts";
import type { Params, Values } from "../contracts/param.ts";
import { Node } from "./linear/node.ts";
import type { MeasureRun } from "./rows/weighted.ts";
import type { WeightedSample } from "./sample.ts";

/** A measure with its arguments, and which of its outputs is wanted, if it has several. */
interface Call {
  readonly definition: MeasureDefinition;
  readonly params: Values<Params>;
  readonly output?: string;
}

function run(sample: WeightedSample, running: MeasureRun, estimate: () => unknown): unknown {
  const { context } = sample.unsmoothed;
  const outer = context.running;
  context.running = running;
  try {
    return estimate();
  } finally {
    context.running = outer;
  }
}

/** A measure's estimate on a sample. Its outputs are asked for one by one, and one call serves them all. */
export function estimateOn(sample: WeightedSample, call: Call): Node {
  const { definition, params, output } = call;
  const running: MeasureRun = { key: () => `${definition.name} ${JSON.stringify(params)}`, solved: 0, said: [] };
  const estimate = (): unknown => definition.estimate(sample, params);
  let result: unknown;
  if (output === undefined) result = run(sample, running, estimate);
  else {
    const first = sample.keep(`outputs of ${running.key()}`, () => {
      try {
        return { running, all: run(sample, running, estimate) };
      } catch (error) {
        return { running, error };
      }
    });
    if (first.running !== running) for (const say of first.running.said) say();
    if ("error" in first) throw first.error;
    result = (first.all as Record<string, unknown> | undefined)?.[output];
    if (typeof result === "function")
      result = run(sample, { key: () => `${running.key()} ${output}`, solved: 0, said: [] }, result as () => unknown);
  }
  if (result instanceof Node) return result;
  const what = output === undefined ? "an estimate" : `an estimate named ${output}`;
  throw new Error(`it must return ${what} made from the sample's building blocks; a plain number has no u*`);
}
