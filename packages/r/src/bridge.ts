// What R calls. Requests and answers are JSON; columns and u* are bytes.
import "./runtime.ts";
import { type CompareOptions, compare, type Data, estimate, InputError, type Result } from "@svyineq/core";
import { COMPARE_KEYS, describeParam, ESTIMATE_KEYS, messageOf } from "@svyineq/core/internal";
import { READY_MADE } from "@svyineq/designs/internal";
import { render } from "@svyineq/report";
import { withSources } from "./columns.ts";
import { checkSecondFiles, type GivenDesign, withDesign } from "./design.ts";
import { type Plugin, registryWith } from "./plugins.ts";

interface Job {
  readonly compare: boolean;
  readonly samples: readonly [Data] | readonly [Data, Data];
  readonly designs: readonly GivenDesign[];
  readonly options: CompareOptions;
  readonly plugins: readonly Plugin[];
}

interface Rendering {
  readonly json: string;
  /** The rows that only stood for units of the design. */
  readonly added: number;
  readonly format: Parameters<typeof render>[1];
  readonly wide: boolean;
  readonly plugins: readonly Plugin[];
}

/** The last run's u*, until R has taken it. */
let influence: (Float64Array | null)[] = [];

async function run(job: Job): Promise<string> {
  const registry = await registryWith(job.plugins);
  const [first, second] = job.samples;
  checkSecondFiles(job.options);
  const result = withDesign(job.designs[0], (design) => {
    const options = { ...job.options, design } as CompareOptions;
    if (!job.compare) return estimate(first, options, registry);
    const newDesign = job.designs[1] && withDesign(job.designs[1], (keys) => keys as CompareOptions["design"]);
    return compare(second ? [first, second] : first, { ...options, newDesign }, registry);
  });
  influence = [...(result.influence ?? [])];
  return JSON.stringify({ ...result, influence: undefined });
}

const REQUESTS = {
  run,
  readyMade: () => READY_MADE,
  options: () => Object.keys({ ...ESTIMATE_KEYS, ...COMPARE_KEYS }),
  async render({ json, added, format, wide, plugins }: Rendering) {
    const result = JSON.parse(json) as Result;
    const data = { ...result.data, rows: result.data.rows - added };
    return render({ ...result, data }, format, { wide, registry: await registryWith(plugins) });
  },
  measures: async ({ plugins }: Pick<Job, "plugins">) =>
    (await registryWith(plugins)).list("measure").map(({ name, summary, params }) => ({
      name,
      summary,
      parameters: Object.entries(params)
        .map(([key, shape]) => {
          const usual = shape.default === undefined ? "" : ` (default ${JSON.stringify(shape.default)})`;
          return `${key}: ${describeParam(shape)}${usual}`;
        })
        .join("; "),
    })),
};

export async function answer(kind: keyof typeof REQUESTS, request: unknown): Promise<string> {
  try {
    return JSON.stringify({ value: await REQUESTS[kind](withSources(request) as never) });
  } catch (error) {
    return JSON.stringify({ fault: messageOf(error), input: error instanceof InputError });
  }
}

/** One result's u*, or no bytes if it has none. The V8 package takes a view's whole buffer, hence the copy. */
export function takeInfluence(result: number): Uint8Array {
  const values = influence[result] ?? [];
  influence[result] = null;
  return new Uint8Array(new Float64Array(values).buffer);
}
