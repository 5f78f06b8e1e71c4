import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { type Columns, fit } from "./support.ts";

function read(name: string): Columns {
  const [header, ...rows]: string[][] = parse(readFileSync(new URL(`../data/${name}`, import.meta.url)));
  const cell = (text: string) => (Number.isNaN(Number(text)) ? text : Number(text));
  return Object.fromEntries(header.map((column, j) => [column, rows.map((row) => cell(row[j]))]));
}

const survey = read("survey.csv");
const file = read("survey_bootstrap.csv");
const income = survey.income as number[];
const few = income.map((value, row) => (survey.age[row] === 40 ? value : 0));

const clustered = { type: "multistage", weight: "weight", strata: "stratum", clusters: "psu" };
const staged = { ...clustered, clusters: ["psu", "household"], fpc: ["psu_count", "household_count"] };
const greg = {
  weight: "calibrated",
  calibration: { categorical: ["region", "sex"], numeric: "age", base_weight: "weight" },
};
const calibrated = (calibration: object) => ({ ...clustered, weight: "calibrated", calibration });
const replicated = (keys: object) => ({
  type: "replicate",
  weight: "weight",
  replicates: { file, key: "id", columns: "bsw*", ...keys },
});
const rscales = Array.from({ length: 40 }, (_, r) => (r % 2 === 0 ? 0.5 : 0.75));

// From designs-reference.R: the standard errors of total income, and of that of the 40-year-olds.
const CASES: [string, Record<string, unknown>, number, number][] = [
  ["srs", { type: "srs", population: 250000 }, 101412254.171481, 15806609.3880298],
  ["weighted", { type: "weighted", weight: "weight" }, 124358917.849265, 16355585.3286413],
  ["stratified", { ...clustered, clusters: [] }, 116155534.386983, 16354679.7078845],
  ["clustered", clustered, 598994801.521449, 17967030.9308688],
  ["first-stage fpc", { ...clustered, fpc: "psu_count" }, 552985821.584758, 16612017.8665203],
  ["two stages", staged, 556868979.9526, 17761401.5990891],
  ["derived weights", { ...staged, weight: undefined }, 528293376.187373, 17193026.2640137],
  ["second stage with replacement", { ...staged, fpc: "psu_count" }, 557284265.368905, 17874297.628444],
  ["GREG, two stages", { ...staged, ...greg }, 295306059.53124, 15909696.8760304],
  ["GREG, rows", { type: "weighted", ...greg }, 105937536.70441, 16381648.7415227],
  [
    "collinear",
    calibrated({ categorical: [["age", "region"], "stratum", "sex"], numeric: ["age", "size"] }),
    288983424.846856,
    8436203.67970593,
  ],
  ["no intercept", calibrated({ numeric: ["size", "age"], intercept: false }), 314452324.61606, 16604816.933395],
  ["bootstrap", replicated({ method: "bootstrap", center: "mean" }), 566770547.747278, 19121532.6083582],
  ["brr", replicated({ method: "brr" }), 567745546.960006, 19212678.1393868],
  ["fay", replicated({ method: "fay", rho: 0.3 }), 811065067.085723, 27446683.0562668],
  ["sdr", replicated({ method: "sdr" }), 1135491093.92001, 38425356.2787735],
  ["jk1", replicated({ method: "jk1" }), 3545569804.36484, 119983136.524343],
  ["jkn", replicated({ method: "jkn", rscales, center: "mean" }), 2724129880.36322, 94377285.338613],
];

describe.each(CASES)("%s", (_, spec, whole, domain) => {
  test("gives R survey's standard errors", () => {
    const { variance } = fit(survey, spec);
    expect(Math.sqrt(variance(income)) / whole).toBeCloseTo(1, 10);
    expect(Math.sqrt(variance(few)) / domain).toBeCloseTo(1, 10);
  });

  test("gives the covariance that its variances imply", () => {
    const { variance, covariance } = fit(survey, spec);
    const implied = (variance(income.map((value, row) => value + few[row])) - whole ** 2 - domain ** 2) / 2;
    expect((covariance(income, few) - implied) / (whole * domain)).toBeCloseTo(0, 9);
    expect((covariance(few, income) - implied) / (whole * domain)).toBeCloseTo(0, 9);
  });
});

// The reference values of R survey 4.5, whose "adjust" centres at the mean of all PSU totals.
test.each([
  ["adjust", 577545079.75776],
  ["average", 624365608.790298],
  ["certainty", 569965213.441486],
])("single-PSU strata under %s", (lonely, se) => {
  const data = read("lonely.csv");
  const y = data.income as number[];
  const { variance, covariance } = fit(data, { ...clustered, lonely });
  expect(Math.sqrt(variance(y)) / se).toBeCloseTo(1, 10);
  expect(Math.sqrt(covariance(y, y)) / se).toBeCloseTo(1, 10);
});
