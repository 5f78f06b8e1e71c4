// Relative lines that are set by other rows than the user is likely to mean.
import type { Read } from "../../contracts/design.ts";
import { ifDefined } from "../../contracts/errors.ts";
import { listSome, quote } from "../../contracts/wording.ts";
import type { Selection } from "../../data/domains.ts";
import { isYearOrCountry } from "../../data/guess.ts";
import { Estimator } from "../../registry/estimator.ts";
import type { Estimand } from "../../registry/formula.ts";
import type { Survey } from "../../variance/survey.ts";
import { thinned } from "./thinned.ts";

/** Whether its line or cut-off comes from the whole population, as it shows when it is asked for a domain's value. */
function drawsOnPopulation(survey: Survey, estimand: Estimand): boolean {
  const few = thinned(survey.rankings, 1000);
  const of: typeof few.of = (...which) => {
    const own = few.of(...which);
    return own.like(own.rows, own.y);
  };
  const estimator = new Estimator(survey, undefined, { ...few, of });
  ifDefined(() => estimator.evaluate(estimand, 0));
  return estimator.usedPopulation;
}

function relative(survey: Survey, estimands: readonly Estimand[]): string | undefined {
  const labels = estimands.filter((estimand) => drawsOnPopulation(survey, estimand)).map(({ label }) => label);
  return labels.length > 0 ? listSome([...new Set(labels)], 4) : undefined;
}

/** `where` picks the population, so it moves a relative line. That is seldom what a subgroup is wanted for. */
function movedLine(survey: Survey, estimands: readonly Estimand[], { where }: Selection): string | undefined {
  const { included, subgroup } = survey.population;
  if (!where || subgroup || where.reads.every(({ column }) => isYearOrCountry(column))) return undefined;
  const measures = included.some((kept, row) => kept === 0 && survey.weights[row] > 0) && relative(survey, estimands);
  if (!measures) return undefined;
  return (
    `--where "${where.text}" also picks the rows that set the line of ${measures}. For a subgroup against ` +
    "everyone's line, use --domain in its place. If these rows' own line is meant, say so with reference=domain, or " +
    "with --domain as well."
  );
}

function varies({ data, population: { included } }: Survey, { column, as }: Pick<Read, "column" | "as">): boolean {
  const [values, missing] = as === "numbers" ? [data.numbers(column), NaN] : [data.labels(column).codes, -1];
  const isKnown = (row: number): boolean => included[row] === 1 && !Object.is(values[row], missing);
  const first = included.findIndex((_, row) => isKnown(row));
  return included.some((_, row) => isKnown(row) && values[row] !== values[first]);
}

/** Years and countries are populations of their own, so one line for them all is seldom meant. */
function pooledLine(survey: Survey, estimands: readonly Estimand[], { by, domain }: Selection): string | undefined {
  const { contrast } = survey.settings;
  const dividing = [...(contrast ? [contrast.column] : []), ...by].map((column) => ({ column, as: "labels" as const }));
  const pooled = [...dividing, ...(domain?.reads ?? [])].find(
    (read) => isYearOrCountry(read.column) && varies(survey, read),
  );
  const unstated = estimands.filter(({ label }) => !/\breference\s*=/.test(label));
  const measures = pooled && relative(survey, unstated);
  if (!measures) return undefined;
  return (
    `The line of ${measures} comes from all values of ${quote(pooled.column)} together. For each one's own line, ` +
    `give reference=domain, or pick one with --where. If one line for all is meant, say so with reference=population.`
  );
}

export function lineWarnings(survey: Survey, estimands: readonly Estimand[], selection: Selection): string[] {
  return [movedLine, pooledLine].flatMap((check) => check(survey, estimands, selection) ?? []);
}
