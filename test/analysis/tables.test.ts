// What a run gives in one go must be what separate runs give.
import { compare, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { SURVEY_DESIGN as design, expectClose, readCsv } from "../support/data.ts";

const households = readCsv("households.csv");
const run = (options, data = households) => estimate(data, { y: "income", design, ci: "t", ...options });

function expectSame(first, second) {
  expect(first.map(({ domain, n, df }) => [domain, n, df])).toEqual(second.map(({ domain, n, df }) => [domain, n, df]));
  for (const [k, row] of first.entries())
    for (const key of ["estimate", "se"]) expectClose(row[key], second[k][key], 1e-10, `${row.measure} ${key}`);
}

describe("several variables", () => {
  const measures = ["gini", "(mean) / quantile(p=[0.5])", "poverty_rate(at=0.5 * mean( ))"];

  test("give each measure for each, under a spec that says which", () => {
    const y = ["income", "income / members"];
    const { results, settings } = run({ y, measures });
    expectSame(
      results,
      y.flatMap((one) => run({ y: one, measures }).results),
    );
    expect(settings.y).toBe("income, income / members");
    expect(results.slice(1, 4).map(({ measure }) => measure)).toEqual([
      "(mean(y=income)) / quantile(y=income, p=0.5)",
      "poverty_rate(y=income, at=0.5 * mean(y=income))",
      'gini(y="income / members")',
    ]);
  });

  test("have a table each, and a measure with its own variable is given once", () => {
    const { layouts, results } = run({ y: "income, members", presets: ["quintiles"], measures: ["mean(y=line)"] });
    expect(layouts.map(({ title }) => title.split(": ")[1])).toEqual(["income", "income", "members", "members"]);
    const cells = layouts.flatMap(({ rows }) => rows.flatMap((row) => row.cells.filter(Boolean)));
    expect(new Set(results.map(({ measure }) => measure))).toEqual(new Set([...cells, "mean(y=line)"]));
  });

  test("are not made by a decimal comma, or by one name twice", () => {
    expect(() => run({ y: "income * 0,5" })).toThrow(",");
    expect(() => run({ y: ["income", "income"] })).toThrow("twice");
  });
});

describe("margins", () => {
  const data = {
    ...households,
    kind: households.children.map((children, row) => (row === 3 ? null : children > 0 ? "b" : "a")),
  };
  const measures = ["mean", "poverty_rate"];

  test.each([{}, { variance: "jackknife", domain: "members < 6" }])("are the domains of each column: %j", (options) => {
    const by = (...columns) => run({ ...options, measures, by: columns }, data).results;
    const { results } = run({ ...options, measures, by: ["area", "kind"], margins: true }, data);
    expectSame(results, [...by("area"), ...by("kind").slice(2), ...by("area", "kind").slice(2)]);
  });

  test("are matched across files, whose columns may share labels", () => {
    const shared = { ...data, area: data.area.map((area) => (area === "urban" ? "a" : "b")) };
    const options = { y: "income", design, measures: ["mean"], by: ["area", "kind"], margins: true, ci: "t" };
    const { results } = compare([shared, { ...shared, income: shared.income.map((y) => 2 * y) }], options);
    const single = run(options, shared).results;
    expect(results.map(({ domain }) => domain)).toEqual(single.map(({ domain }) => domain));
    for (const [k, row] of results.entries()) expectClose(row.estimate, single[k].estimate, 1e-12);
  });
});

describe("frequencies", () => {
  const rows = households.children.flatMap((times, row) => Array(times).fill(row));
  const repeated = Object.fromEntries(
    Object.entries(households).map(([name, cells]) => [name, rows.map((row) => cells[row])]),
  );

  test.each([{ type: "srs" }, { type: "weighted", weight: "weight" }])("are the rows written out: %j", (own) => {
    const options = { design: own, measures: ["mean", "gini", "poverty_rate"], by: "area", where: "members < 6" };
    expectSame(run({ ...options, frequency: "children" }).results, run(options, repeated).results);
  });

  test("give u* once for each row of the file", () => {
    const { influence } = estimate(
      { y: [1, 9, 5], k: [3, 0, 1] },
      { y: "y", frequency: "k", measures: ["mean"], influence: true },
    );
    expect([...influence[0]]).toEqual([-0.25, 0, 0.75]);
  });

  test("must be whole numbers", () => {
    expect(() => run({ frequency: "weight" })).toThrow(/row 1, column "weight".*--weight/);
  });
});
