import {
  type ColumnOf,
  defineMeasure,
  type Equations,
  param,
  type RowEstimate,
  type Sample,
  type Stat,
  UndefinedError,
} from "@svyineq/core";
import { entropyOf } from "./entropy.ts";
import { giniOf } from "./gini.ts";
import { namesFault, requireBinary } from "./guards.ts";
import { percentile } from "./titles.ts";

type Regressors = readonly ColumnOf<"numbers">[];

/** The outcome less its fitted mean, and that mean's slope, at a linear predictor. */
interface Link {
  residual(outcome: number, predictor: number): number;
  slope(predictor: number): number;
  /** Why there may be no root. */
  readonly failure: string;
}

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));
const LINEAR: Link = {
  residual: (outcome, predictor) => outcome - predictor,
  slope: () => 1,
  failure: "its columns are collinear here; leave one out",
};
// 1 − logistic(x) would round to 0, and a coefficient that has no bound would pass for a root.
const LOGISTIC: Link = {
  residual: (outcome, predictor) => (outcome === 1 ? logistic(-predictor) : -logistic(predictor)),
  slope: (predictor) => logistic(predictor) * logistic(-predictor),
  failure: "its columns are collinear here, or y is all 0 or all 1 in a group that they pick out; leave one out",
};

/** A fixed value amid a column's. Far from 0, as years are, a column would be nearly collinear with the intercept. */
function centreOf(sample: Sample, regressor: Regressors[number]): number {
  let [sum, rows, first, varies] = [0, 0, NaN, false];
  const [values, { weights }] = [sample.column(regressor), sample];
  for (let i = 0; i < values.length; i++) {
    sum += values[i];
    if (weights[i] === 0) continue;
    if (rows++ === 0) first = values[i];
    varies ||= values[i] !== first;
  }
  if (varies) return sum / values.length;
  throw new UndefinedError(`${regressor.column} is ${first} in every row here, so it has no coefficient`);
}

/** The root of Σw·x·residual = 0: the intercept, then a coefficient for each column. The outcome is y if none is given. */
function fit(sample: Sample, on: Regressors, link: Link, outcome?: RowEstimate): Stat[] {
  const centres = on.map((regressor) => centreOf(sample, regressor));
  if (link === LOGISTIC) requireBinary(sample, sample.values, "y");
  const start = [0, ...on.map(() => 0)];
  const [row, scores, slopes] = [start.map(() => 1), [...start], start.map(() => [...start])];
  const predictor = (theta: readonly number[], x: readonly number[]): number => {
    let sum = theta[0];
    for (let j = 1; j < row.length; j++) sum += theta[j] * (row[j] = x[j - 1] - centres[j - 1]);
    return sum;
  };
  const timesRow = (factor: number, out: number[]): number[] => {
    for (let j = 0; j < row.length; j++) out[j] = factor * row[j];
    return out;
  };
  const equations: Equations = {
    start,
    scores: (y, theta, x) => timesRow(link.residual(outcome ? x[on.length] : y, predictor(theta, x)), scores),
    jacobian(_, theta, x) {
      const slope = link.slope(predictor(theta, x));
      for (let j = 0; j < row.length; j++) timesRow(-slope * row[j], slopes[j]);
      return slopes;
    },
  };
  try {
    const [level, ...coefficients] = sample.solve(equations, ...on, ...(outcome ? [outcome] : []));
    return [level.sub(sample.sum(coefficients.map((slope, j) => slope.mul(centres[j])))), ...coefficients];
  } catch (error) {
    throw error instanceof UndefinedError ? new UndefinedError(link.failure) : error;
  }
}

const namesOf = ({ on }: { readonly on: Regressors }): string[] => ["intercept", ...on.map(({ column }) => column)];
const named = (on: Regressors, coefficients: readonly Stat[]): Record<string, Stat> =>
  Object.fromEntries(namesOf({ on }).map((name, j) => [name, coefficients[j]]));

const on = param.list(param.column("numbers"), {
  description: "The explanatory columns; give a category as 0/1 columns",
});
const regression = {
  family: "Regression",
  source: "Binder (1983)",
  params: { on },
  outputs: namesOf,
  check: (params: { readonly on: Regressors }) => namesFault(params.on, ["intercept"]),
};

export const ols = defineMeasure({
  ...regression,
  name: "ols",
  title: "Linear regression",
  summary: "Least squares of y on some columns: the intercept, and each column's coefficient under its name",
  formula: "the root of Σw·x·(y − x′β)",
  examples: ["on=[x, d]"],
  estimate: (sample, { on }) => named(on, fit(sample, on, LINEAR)),
});

export const logit = defineMeasure({
  ...regression,
  name: "logit",
  title: "Logistic regression",
  summary: "Logistic regression of y on some columns: the intercept, and each column's coefficient under its name",
  formula: "the root of Σw·x·(y − 1/(1 + exp(−x′β)))",
  incomes: "0 or 1",
  examples: ["y=d, on=[x, d2]"],
  estimate: (sample, { on }) => named(on, fit(sample, on, LOGISTIC)),
});

const STATISTICS = {
  quantile: (sample: Sample, p = 0.5): Stat => sample.quantile(p),
  gini: (sample: Sample): Stat => giniOf(sample),
  theil: (sample: Sample): Stat => entropyOf(sample, 1),
  variance: (sample: Sample): Stat => sample.variance(),
};
const TITLES = { gini: "Gini", theil: "Theil index", variance: "variance" };

export const rifRegression = defineMeasure({
  ...regression,
  name: "rif_regression",
  title: ({ of, p }) => `RIF regression of the ${of === "quantile" ? percentile(p ?? 0.5) : TITLES[of]}`,
  summary:
    "How a statistic moves with the means of some columns. For a quantile it needs --variance bootstrap, or replicate weights",
  formula: "least squares of the recentred influence function, the statistic + u*·Σw, on the columns",
  source: "Firpo, Fortin and Lemieux (2009)",
  incomes: "as for the statistic",
  params: {
    of: param.choice(["quantile", "gini", "theil", "variance"], { description: "The statistic" }),
    p: param.number({ above: 0, below: 1, optional: true, description: "Which quantile (0.5 if left out)" }),
    on,
  },
  examples: ["of=gini, on=[x, d]", "of=variance, on=[d]"],
  check: (params) =>
    params.p !== undefined && params.of !== "quantile" ? "p is for of=quantile." : regression.check(params),
  estimate(sample, { of, p, on }) {
    const statistic = (rows: Sample): Stat => STATISTICS[of](rows, p);
    const [level, ...slopes] = fit(sample, on, LINEAR, sample.influence(statistic)).map((b) => b.mul(sample.size()));
    return named(on, [level.add(statistic(sample)), ...slopes]);
  },
});
