import { toColumnSource } from "@svyineq/core/internal";
import fc from "fast-check";
import { estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { prepareData } from "../../packages/core/src/data/prepare/prepared.ts";
import { readRecipe } from "../../packages/core/src/data/prepare/recipe.ts";

const PERSONS = {
  hh: [1, 2, 1, 3, 1, 2],
  area: ["A", "B", "A", null, "A", "B"],
  age: [40, 70, 14, 30, 13, null],
  wage: [100, null, 20, 0, 0, 50],
};

function derived(text, columns = PERSONS, design = {}) {
  const { data, warnings } = prepareData(toColumnSource(columns), design, [], readRecipe({ derive: { x: text } }));
  return {
    numbers: () => [...data.numbers("x")],
    labels: () => [...data.labels("x").codes].map((code) => data.labels("x").levels[code] ?? null),
    warnings: () => (data.labels("x"), [...warnings].join("\n")),
  };
}

describe("by hand", () => {
  test.each([
    ["coalesce(wage, age, 0)", [100, 70, 20, 0, 0, 50]],
    ["if(age >= 18, wage, 0)", [100, NaN, 0, 0, 0, NaN]],
    ["if(wage > 0, 100 / wage)", [1, NaN, 5, NaN, NaN, 2]],
    ["if(missing(age), -1, age)", [40, 70, 14, 30, 13, -1]],
    ["age >= 18", [1, 1, 0, 1, 0, NaN]],
    ["not age >= 18", [0, 0, 1, 0, 1, NaN]],
    ["age > 60 or wage > 30", [1, 1, 0, 0, 0, 1]],
    ["age < 60 and wage > 60", [1, 0, 0, 0, 0, 0]],
    ["wage > 0 and log(wage) > 4", [1, NaN, 0, 0, 0, 0]],
    ["area == 'A'", [1, 0, 1, NaN, 1, 0]],
    ["age in [13, 14]", [0, 0, 1, 0, 1, NaN]],
    ["cut(age, [14, 65])", [2, 3, 2, 2, 1, NaN]],
    ["sum(wage, by=hh)", [120, NaN, 120, 0, 120, NaN]],
    ["sum(coalesce(wage, 0), by=hh)", [120, 50, 120, 0, 120, 50]],
    ["sum(age < 18, by=hh)", [2, NaN, 2, 0, 2, NaN]],
    ["count(by=hh)", [3, 2, 3, 1, 3, 2]],
    ["count(by=[hh, wage > 30])", [1, NaN, 2, 1, 2, 1]],
    ["mean(wage, by=area)", [40, NaN, 40, NaN, 40, NaN]],
    ["min(age, by=hh)", [13, NaN, 13, 30, 13, NaN]],
    ["max(-age, by=hh) + max(1, 2)", [-11, NaN, -11, -28, -11, NaN]],
    ["modified_oecd(age, by=hh)", [1.8, NaN, 1.8, 1, 1.8, NaN]],
    ["7", [7, 7, 7, 7, 7, 7]],
  ])("%s", (text, expected) => expect(derived(text).numbers()).toEqual(expected));

  test.each([
    ["if(age < 18, 'child', 'adult')", ["adult", "adult", "child", "adult", "child", null]],
    ["if(age > 60, 'old', area)", ["A", "old", "A", null, "A", null]],
    ["coalesce(area, 'none')", ["A", "B", "A", "none", "A", "B"]],
    ["coalesce(area, hh)", ["A", "B", "A", "3", "A", "B"]],
    ["cut(age, [14, 65])", ["14 to under 65", "65 and over", "14 to under 65", "14 to under 65", "under 14", null]],
    ["paste(area, hh)", ["A 1", "B 2", "A 1", null, "A 1", "B 2"]],
    ["hh * 0.5", ["0.5", "1", "0.5", "1.5", "0.5", "1"]],
    ["cut(age, [18]) == 'under 18'", ["0", "0", "1", "0", "1", null]],
    ["'all'", Array(6).fill("all")],
  ])("%s as labels", (text, expected) => expect(derived(text).labels()).toEqual(expected));

  test("round takes halves away from zero, as they are written", () => {
    const y = [0.5, 2.5, -2.5, 1.005, 1250, -0.2];
    expect(derived("round(y)", { y }).numbers()).toEqual([1, 3, -3, 1, 1250, 0]);
    expect(derived("round(y, 2)", { y }).numbers()[3]).toBe(1.01);
    expect(derived("round(y, digits=-2)", { y }).numbers()[4]).toBe(1300);
  });

  test("paste keeps different pairs apart", () => {
    expect(new Set(derived("paste(a, b)", { a: ["x y", "x"], b: ["z", "y z"] }).labels()).size).toBe(2);
  });
});

test("a sum over crossed keys is that of a loop over the rows", () => {
  const row = fc.tuple(fc.nat(5), fc.nat(40), fc.integer({ min: -99, max: 99 }));
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 200 }), (rows) => {
      const [a, b, y] = [0, 1, 2].map((k) => rows.map((cells) => cells[k]));
      const expected = rows.map((_, i) =>
        y.reduce((sum, each, j) => (a[j] === a[i] && b[j] === b[i] ? sum + each : sum), 0),
      );
      expect(derived("sum(y, by=[a, b])", { a, b, y }).numbers()).toEqual(expected);
    }),
    { seed: 1 },
  );
});

test.each([
  ["100 / wage", /row 4: "x = 100 \/ wage" has no finite value, where wage is 0 \(nor in 1 other row\)/],
  ["min(sqrt(wage - 10), 1)", /row 4: .* no finite value/],
  ["coalesce(wage / wage, 0)", /row 4: .* no finite value/],
  ["min(log(wage), by=hh)", /row 1: .* no finite value/],
  ["if(age < 18, 'child', 'adult')", /derived column "x" is used as a number/],
  ["sum(wage)", /must be written as sum\(x, by=COLUMN\)/],
  ["sum(wage, by='hh')", /without quotes/],
  ["count(wage, by=hh)", /sum a condition/],
  ["cut(age, [65, 18])", /rising numbers/],
  ["if(age, 1, 0)", /"age" is not a condition/],
  ["round(age, 0.5)", /whole number/],
  ["coalese(age, 0)", /Did you mean "coalesce"/],
  ["constructor(age)", /unknown function/],
  ["wages", /derived column "x": .*Did you mean "wage"/],
])("%s is refused", (text, message) => expect(() => derived(text).numbers()).toThrow(message));

test("rows in no group, and a household of children, are told of", () => {
  expect(derived("count(by=area)").warnings()).toContain("area is missing in 1 row of the data, first at row 4");
  expect(derived("modified_oecd(age - 20, by=hh)").warnings()).toContain(
    "nobody is 14 or more in the group of the data, row 4",
  );
  expect(derived("modified_oecd(age, by=hh)").warnings()).toBe("");
});

describe("in a variable or a filter", () => {
  const mean = (options, data = PERSONS) => estimate(data, { measures: ["mean"], ...options }).results[0];

  test("only what the result needs makes a row missing", () => {
    expect(mean({ y: "coalesce(wage, 0)" })).toMatchObject({ n: 6, estimate: expect.closeTo(170 / 6, 12) });
    expect(mean({ y: "sum(wage, by=hh) / count(by=hh)" })).toMatchObject({ n: 4, estimate: 30 });
    expect(mean({ y: "hh", where: "count(by=hh) > 1 and not age > 20" })).toMatchObject({ n: 3 });
  });

  test("complete cases are the rows that have every term's variable", () => {
    const measures = ['total(y="coalesce(wage, 0)") + total(y="if(age > 13, age)")'];
    expect(mean({ measures, completeCases: true }).estimate).toBe(120 + 154);
  });

  // Two households in two implicates. Their sums are 3 and 7 in the first, and 30 and 70 in the second.
  const imputed = {
    id: [11, 11, 21, 21, 12, 12, 22, 22],
    hh: [1, 1, 2, 2, 1, 1, 2, 2],
    y: [1, 2, 3, 4, 10, 20, 30, 40],
  };
  const design = { type: "srs", implicates: { column: "id - 10 * hh" } };

  test.each([
    [{ y: "sum(y, by=hh)" }],
    [{ y: "total", prepare: { derive: { total: "sum(y, by=hh)" } } }],
    [{ y: "sum(y, by=hh)", where: "count(by=hh) == 2" }],
    [
      {
        y: "t",
        prepare: { derive: ["t = sum(y, by=hh)", "m = id - 10 * hh"] },
        design: { type: "srs", implicates: { column: "m" } },
      },
    ],
  ])("a group stays within an implicate: %j", (options) => {
    expect(mean({ design, ...options }, imputed)).toMatchObject({ estimate: (5 + 50) / 2, n: 4 });
  });

  test("an implicate that rests on a group is refused", () => {
    const circular = { type: "srs", implicates: { column: "m" }, prepare: { derive: "m = count(by=hh)" } };
    expect(() => mean({ y: "y", design: circular }, imputed)).toThrow("cannot rest on a function of a group");
  });
});
