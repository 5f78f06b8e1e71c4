// Repeated sampling from a finite population. `library` is the module "svyineq".
import { DESIGN, drawSample } from "./population.mjs";

/** Arguments that the registry's examples lack: the tails, and the limits that the papers use. */
const EXTRA = {
  quantile: ["p=0.1", "p=0.99"],
  lorenz: ["p=0.9"],
  population_share: ["from=0.5, to=2"],
  income_share: ["of=quantile, from=0.99"],
};

/** Every measure of the registry, with each of its examples. A quantile group's size is a constant, and is left out. */
export function everySpec({ builtIns }) {
  return builtIns
    .list("measure")
    .flatMap(({ name, examples = [""] }) =>
      [...examples, ...(EXTRA[name] ?? [])].map((args) => (args ? `${name}(${args})` : name)),
    )
    .filter((spec) => !spec.startsWith("population_share(of=quantile"));
}

/** The spec that a row comes from, and the output that it names, if any. */
const partsOf = (label) => /^(.*?)((?<=\)|^\w+)\.\w+)?$/.exec(label).slice(1);

function amongPositive(label) {
  const [spec, output = ""] = partsOf(label);
  return (spec.endsWith(")") ? `${spec.slice(0, -1)}, where="y > 0")` : `${spec}(where="y > 0")`) + output;
}

/** The population's own value of each result. One that cannot take its zeros is restricted to positive incomes. */
export function targetsOf(library, { columns }, specs, options = {}) {
  const census = (measures) => library.estimate(columns, { y: "y", measures, ...options, ci: "t" }).results;
  const all = census(specs);
  const retry = all.filter(({ estimate }) => estimate === null);
  const positive = retry.length > 0 ? census(retry.map(({ measure }) => amongPositive(measure))) : [];
  return all.map((row) => {
    const { measure, estimate, reason } = row.estimate === null ? positive[retry.indexOf(row)] : row;
    if (estimate === null) throw new Error(`${row.measure} has no value in the population: ${reason}`);
    return { label: row.measure, spec: measure, truth: estimate };
  });
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * A sample with no interval counts as a miss. `biasError` is the Monte Carlo standard error of `bias`, and
 * `instability` the coefficient of variation of the standard error.
 */
function summarize(target, rows) {
  const share = (test) => rows.filter(test).length / rows.length;
  const covers = ({ ci }) => ci !== null && ci[0] <= target.truth && target.truth <= ci[1];
  const given = rows.filter(({ se }) => se !== null);
  const centre = mean(given.map(({ estimate }) => estimate));
  const squares = given.map(({ estimate }) => ((estimate - centre) ** 2 * given.length) / (given.length - 1));
  const variance = mean(squares);
  const ratio = mean(given.map(({ se }) => se * se)) / variance;
  const residuals = given.map(({ se }, k) => ((se * se - ratio * squares[k]) / variance) ** 2);
  const meanError = mean(given.map(({ se }) => se));
  return {
    ...target,
    bias: ratio - 1,
    biasError: Math.sqrt(mean(residuals) / given.length),
    instability: Math.sqrt(mean(given.map(({ se }) => (se / meanError - 1) ** 2))),
    coverage: share(covers),
    warned: share(({ flags }) => flags !== undefined),
    failed: share(({ ci }) => ci === null),
  };
}

/** How each target fares in the first `samples` samples, estimated with these options. */
export function simulate(library, population, targets, samples, options = {}) {
  const measures = targets.map(({ spec }) => spec);
  const runs = Array.from({ length: samples }, (_, index) =>
    library.estimate(drawSample(population, index), { y: "y", design: DESIGN, measures, ...options }),
  );
  return targets.map((target, k) =>
    summarize(
      target,
      runs.map(({ results }) => results[k]),
    ),
  );
}
