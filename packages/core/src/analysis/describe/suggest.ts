// A design and a variable to begin from. They are guessed from the columns' names, and then tried on the rows.
import type { ColumnSource } from "../../contracts/columns.ts";
import type { DesignDefinition, DesignSpec, Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import type { Steps } from "../../contracts/steps.ts";
import { implicatesIn } from "../../data/copies.ts";
import type { DesignGuess, Series } from "../../data/guess.ts";
import { resolveDesign } from "../../registry/design-spec.ts";
import type { ColumnSummary } from "./columns.ts";
import { type Description, describeSurvey } from "./survey.ts";

export interface Suggestion {
  /** Absent if nothing looks like a design. */
  readonly design?: DesignSpec;
  /** Why likelier designs were passed over. */
  readonly refusals: readonly string[];
}

/** The labels and the replicates that `suggestDesign` uses. It takes the weights as numbers too. */
export function readsToSuggest(data: ColumnSource, { strata, psus, implicates, replicates }: DesignGuess): Read[] {
  return [
    ...[...strata, ...psus, ...implicates].map((column): Read => ({ from: data, column, as: "labels" })),
    ...replicates.flatMap(({ columns }) =>
      columns.map((column): Read => ({ from: data, column, as: "numbers", late: true })),
    ),
  ];
}

/** The description of a design, or why it cannot be built. */
export function* tryDesign(
  data: ColumnSource,
  spec: DesignSpec,
  designs: readonly DesignDefinition[],
): Steps<Description | string> {
  try {
    return yield* describeSurvey(data, resolveDesign(spec, designs, data));
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** The method whose scale is near 1/`spread`, where `spread` is a usual row's Σ(wᵣ/w − 1)². The names settle a tie. */
function methodFor({ glob, columns: { length } }: Series, spread: number): object | undefined {
  const isNear = (expected: number): boolean => spread > 0.6 * expected && spread < 1.5 * expected;
  const jackknife = /jk|jack/i.test(glob);
  if (isNear(1) && (jackknife || length > 8)) return { method: "jk1" };
  if (isNear(length)) return { method: /brr/i.test(glob) ? "brr" : "bootstrap" };
  if (isNear(length / 4))
    return /brr|fay/i.test(glob) || length % 80 !== 0 ? { method: "fay", rho: 0.5 } : { method: "sdr" };
  return isNear(0.49 * length) ? { method: "fay", rho: 0.3 } : undefined;
}

export function* suggestDesign(
  data: ColumnSource,
  guess: DesignGuess,
  designs: readonly DesignDefinition[],
): Steps<Suggestion> {
  const refusals = new Set<string>();
  function* works(spec: DesignSpec): Steps<Description | undefined> {
    const outcome = yield* tryDesign(data, spec, designs);
    if (typeof outcome !== "string") return outcome;
    refusals.add(outcome);
    return undefined;
  }
  const isComplete = (column: string): boolean => !data.labels(column).codes.includes(-1);
  const column = guess.implicates.find((name) => isComplete(name) && implicatesIn(data.labels(name)));
  const hasOriginal = column !== undefined && data.labels(column).levels.includes("0");
  const imputed = column !== undefined && { implicates: { column, ...(hasOriginal && { original: 0 }) } };
  const done = (design?: DesignSpec): Suggestion => ({ design, refusals: [...refusals] });

  const weights: string[] = [];
  for (const weight of guess.weights) if (yield* works({ type: "weighted", weight })) weights.push(weight);
  for (const series of guess.replicates) {
    for (const weight of weights) {
      const spec = (keys: object): DesignSpec => ({
        type: "replicate",
        weight,
        replicates: { columns: series.glob, ...keys },
        ...imputed,
      });
      const found = (yield* works(spec({ method: "custom", scale: 1 })))?.replicates;
      const method = found && methodFor(series, found.scale_check);
      if (method) return done(spec(method));
      if (found) refusals.add(`No usual method fits the spread of the replicates ${series.glob} around ${weight}.`);
    }
  }
  const [weight] = weights;
  const usable = (columns: readonly string[]): string | undefined =>
    columns.find((name) => isComplete(name) || !refusals.add(`${name} is missing in some rows.`));
  const [strata, psu] = [usable(guess.strata), usable(guess.psus)];
  if (weight !== undefined && (strata !== undefined || psu !== undefined)) {
    const spec = { type: "multistage", weight, strata, clusters: psu && [psu], ...imputed };
    const found = yield* works(spec);
    if (found) return done(found.clusters?.psus_per_stratum.min === 1 ? { ...spec, lonely: "adjust" } : spec);
  }
  if (weight !== undefined) return done({ type: "weighted", weight, ...imputed });
  return done(imputed ? { type: "srs", ...imputed } : undefined);
}

const VARIABLES = [
  /^(hx090|eq_?inc(ome)?|dhi|di2000|hy020|hincp|pincp|(equivali[sz]ed|disposable|net|total|hh|household)?_?income)$/i,
  /income|^inc|inc$|ingreso|renda|revenu|einkommen|reddito/i,
  /consum|expend|gasto|wealth|net_?worth|wage|earn|salar/i,
];

/** The columns that could be the variable, the likeliest first: by name or label, and then by their number of values. */
export function suggestVariables(columns: readonly ColumnSummary[], guess: DesignGuess): string[] {
  const taken = new Set([...guess.weights, ...guess.strata, ...guess.psus, ...guess.implicates]);
  const rankOf = ({ name, label = "", distinct = 0 }: ColumnSummary): number => {
    const named = VARIABLES.findIndex((pattern) => pattern.test(name) || pattern.test(label));
    // A column of income bands has few values.
    if (named >= 0) return named + (distinct < 20 ? VARIABLES.length : 0);
    return 2 * VARIABLES.length + Number(/^(id|hh|seqn|folio|serial(no)?|_file|[dhpr][bx]030|)$|id$|^id_/i.test(name));
  };
  return columns
    .filter(({ name, min }) => min !== undefined && !taken.has(name))
    .toSorted((a, b) => rankOf(a) - rankOf(b) || (b.distinct ?? 0) - (a.distinct ?? 0))
    .map(({ name }) => name);
}
