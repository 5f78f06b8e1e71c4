import { parse } from "csv-parse/sync";
import { parseRules, render } from "../../packages/report/src/index.ts";

export const row = (measure, domain, estimate, se, more = {}) => ({
  measure,
  domain,
  estimate,
  se,
  ci: se === null ? null : [estimate - 2 * se, estimate + 2 * se],
  cv: se === null ? null : se / estimate,
  deff: se === null ? null : 1.5,
  df: 64,
  n: 1204,
  ...more,
});

export const resultOf = (results, more = {}) => ({
  schema: 1,
  data: { name: "survey.csv", rows: 5000 },
  design: { type: "multistage", description: "20 strata, 84 PSUs", keys: {} },
  settings: { y: "income", by: [], level: 0.95, variance: "replicate", density: "gaussian", quantileRule: "lower" },
  results,
  warnings: [],
  ...more,
});

export const body = async (result, options) => (await render(result, "table", options)).split("\n").slice(3).join("\n");
export const csv = async (result, options) => parse(await render(result, "csv", options), { columns: true });
export const published = async (rows, rules) =>
  JSON.parse(await render(resultOf(rows), "json", { rules: parseRules(rules) })).results;

export const NORTH = { region: "North" };
export const WALD = {
  name: "wald",
  domain: {},
  summary: "All are equal: rejected",
  statistic: 4.5,
  df: [2, 63],
  p: 0.0149,
};
