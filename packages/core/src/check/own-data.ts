// Checks of measures on a user's own rows, for those that the generated data do not suit.
import { estimate } from "../analysis/estimate.ts";
import { createRegistry } from "../analysis/methods.ts";
import type { EstimateOptions } from "../analysis/options.ts";
import { resolveRequest } from "../analysis/request.ts";
import type { ColumnSource } from "../contracts/columns.ts";
import type { Read } from "../contracts/design.ts";
import type { ResultRow } from "../contracts/result.ts";
import { brief } from "../contracts/wording.ts";
import { once } from "../data/once.ts";
import { remembering, selectRows } from "../data/source.ts";
import { KINDS } from "../registry/faults.ts";
import type { Registry } from "../registry/registry.ts";
import type { MeasureCheckOptions } from "./measure.ts";
import { scatter } from "./population.ts";
import { type CheckReport, reportOf, runTrials } from "./report.ts";

export interface DataCheckOptions extends MeasureCheckOptions {
  readonly y?: string;
  /** The column of weights. The rest of the design does not bear on u*. */
  readonly weight?: string;
  readonly measures: readonly string[];
}

/** More rows would show no more, and would make the check slow. */
const MOST_ROWS = 5000;
const [REPLICATES, TOLERANCE] = [400, 0.15];

const optionsOf = ({ y, weight }: DataCheckOptions, measures: readonly string[]): EstimateOptions => ({
  y,
  measures,
  design: weight === undefined ? { type: "srs" } : { type: "weighted", weight },
  ci: "t",
});

/** The columns that `checkOnData` needs. It throws if the options do not fit the data. */
export function readsOfCheck(header: ColumnSource, options: DataCheckOptions, registry: Registry): readonly Read[] {
  return resolveRequest(header, optionsOf(options, options.measures), registry).reads;
}

function difference(usual: ResultRow, other: ResultRow, factor: number, when: string): string | undefined {
  const [value, se] = [usual.estimate, usual.se].map((figure) => factor * (figure ?? NaN));
  const [found, error] = [other.estimate ?? NaN, other.se ?? NaN];
  if (!(Math.abs(found - value) <= 1e-8 * (Math.abs(value) + se)))
    return `the estimate is ${brief(found, 9)} and not ${brief(value, 9)} when ${when}`;
  if (!(Math.abs(error - se) <= 1e-5 * se + 1e-12 * Math.abs(value)))
    return `the standard error is ${brief(error)} and not ${brief(se)} when ${when}`;
  return undefined;
}

function bootstrapFault(usual: ResultRow, resampled: ResultRow): string | undefined {
  const [se, spread] = [usual.se ?? NaN, resampled.se ?? NaN];
  if (Math.abs(se - spread) <= TOLERANCE * spread + 1e-12 * Math.abs(usual.estimate ?? 0)) return undefined;
  return `its standard error is ${brief(se, 3)}, but a bootstrap of ${REPLICATES} gives ${brief(spread, 3)}`;
}

/** A report for each spec. */
export function checkOnData(source: ColumnSource, options: DataCheckOptions, known: Registry): CheckReport[] {
  // An ordinary run tests only a plugin's u*, so here every definition is one.
  const registry = createRegistry(
    KINDS.filter((kind) => kind !== "variance" && kind !== "interval").flatMap((kind) => known.list(kind)),
    "the check",
  );
  const places = Int32Array.from({ length: source.rows }, (_, row) => row);
  const kept = places.filter((row) => scatter(row, 2) * source.rows < MOST_ROWS);
  const data = remembering(selectRows(source, kept));
  const reversed = selectRows(source, kept.toReversed());
  const factor = 1 / 1024;
  const rescaled: ColumnSource = {
    ...data,
    columns: [...data.columns, "rescaled weight"],
    numbers: (column) =>
      column === "rescaled weight" ? data.numbers(options.weight ?? "").map((w) => factor * w) : data.numbers(column),
  };
  return options.measures.map((spec) => {
    const given = optionsOf(options, [spec]);
    const { estimands } = resolveRequest(data, given, registry);
    const { results, warnings } = estimate(data, given, registry);
    const again = (rows: ColumnSource, changes?: EstimateOptions): (() => readonly ResultRow[]) =>
      once(() => estimate(rows, { ...given, ...changes }, registry).results);
    const scaled = again(rescaled, { design: { type: "weighted", weight: "rescaled weight" } });
    const [reordered, resampled] = [again(reversed), again(data, { variance: "bootstrap", replicates: REPLICATES })];
    const checks = results.flatMap((row, k) => {
      const { formula, calls } = estimands[k];
      const isExtensive = calls.some(({ definition }) => definition.extensive);
      const canRescale = options.weight !== undefined && (!isExtensive || formula.type === "measure");
      const scale = isExtensive ? factor : 1;
      return runTrials(row.measure, {
        inputs: () => (row.se === null ? row.reason : undefined),
        "u*": () =>
          row.flags?.includes("wrong-influence")
            ? warnings.find((text) => text.includes("u*"))?.replace(/ Run "svyineq check".*/, "")
            : undefined,
        "weight scale": canRescale && (() => difference(row, scaled()[k], scale, "all weights are rescaled")),
        "row order": () => difference(row, reordered()[k], 1, "rows, tied ones too, are reordered"),
        simulation: options.simulate && (() => bootstrapFault(row, resampled()[k])),
      });
    });
    return { ...reportOf(estimands[0].calls[0].definition, checks), name: spec };
  });
}
