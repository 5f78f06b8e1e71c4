import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../contracts/errors.ts";
import { compileColumns } from "./expression.ts";
import { parse } from "./parse.ts";
import { toColumnSource } from "./source.ts";

const data = toColumnSource({
  a: [1, 4, null],
  b: [2, 2, 2],
  sex: ["F", "M", null],
  "net income": [10, 20, 30],
  "eq.size": [1, 2, 3],
  año: [7, 8, 9],
});
const run = (text, kind = "value", warn = () => {}) => [...compileColumns(text, data, kind).evaluate(data, warn)];

test.each([
  ["-2^2", -4],
  ["2^3^2", 512],
  ["2^-1", 0.5],
  ["2 ** 3", 8],
  ["8 - 3 - 2", 3],
  ["8 / 4 / 2", 1],
  ["1 + 2 * 3", 7],
  ["-b^2", -4],
  ["max(a, 3, b) + min(a, b)", 4],
  ["`net income` / sqrt(eq.size)", 10],
  ["net income", 10],
  ["AÑO", 7],
  ["1e3 + .5", 1000.5],
])("%s is %d in the first row", (text, expected) => {
  expect(run(text)[0]).toBe(expected);
});

test.each([
  ["a > 2", [0, 1, 0]],
  ["a != 4", [1, 0, 0]],
  ["not a > 2", [1, 0, 1]],
  ["sex != 'F'", [0, 1, 0]],
  ["a == 1 or a == 4 and sex == 'F'", [1, 0, 0]],
  ["a in (1, 4) & b >= 2", [1, 1, 0]],
  [`sex in ["F", 'M']`, [1, 1, 0]],
  ["missing(sex)", [0, 0, 1]],
  ["!missing(a + b)", [1, 1, 0]],
])("the condition %s keeps %j: a comparison with a missing value is false", (text, expected) => {
  expect(run(text, "condition")).toEqual(expected);
});

test("text that no row has is reported with the values there are", () => {
  const warnings = [];
  expect(run("sex == 'f'", "condition", (message) => warnings.push(message))).toEqual([0, 0, 0]);
  expect(warnings).toEqual(['No row has sex equal to "f". Its values are "F", "M".']);
});

test.each([
  ["a = 1", /character 3: use "==" to compare/],
  ["1 < a < 3", /join two comparisons with "and"/],
  ["sex == F", /put it in quotes: 'F'/],
  ["sex == 'F", /a quote is not closed/],
  ["a + 1", /is not a condition/],
  ["sex > 'F'", /Compare text with a column by ==/],
  ["sqr(a) > 1", /Did you mean "sqrt"/],
  ["(a > 1", /expected "\)", but found the end/],
  ["a > 1; process.exit()", /";" has no meaning/],
  ["constructor(a) > 1", /unknown function/],
  ["", /expected a name or a number/],
])("the condition %j is refused", (text, message) => {
  expect(() => run(text, "condition")).toThrow(message);
});

test.each([
  ["brackets", `${"(".repeat(5000)}1${")".repeat(5000)}`],
  ["signs", `${"-".repeat(5000)}a`],
  ["a chain", Array(5000).fill("a").join("+")],
])("deep nesting by %s meets the limit, not the end of the stack", (_, text) => {
  expect(() => parse(text)).toThrow(/deeper than the limit of 200 levels/);
});

const tree = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 5 },
    fc.integer({ min: 1, max: 9 }).map((n) => ({ text: String(n), value: n, rank: 9 })),
    fc.tuple(tie("node"), fc.constantFrom("+", "-", "*", "/"), tie("node")).map(([a, operator, b]) => {
      const rank = "+-".includes(operator) ? 1 : 2;
      const value = { "+": a.value + b.value, "-": a.value - b.value, "*": a.value * b.value, "/": a.value / b.value }[
        operator
      ];
      return {
        text: `${a.rank < rank ? `(${a.text})` : a.text} ${operator} ${b.rank <= rank ? `(${b.text})` : b.text}`,
        value,
        rank,
      };
    }),
  ),
})).node;

test("arithmetic written with the fewest brackets has the value of its tree", () => {
  fc.assert(
    fc.property(tree, ({ text, value }) => Object.is(run(text)[0], value)),
    { seed: 2, numRuns: 500 },
  );
});

test("mutated and truncated expressions are evaluated or refused, and never crash", () => {
  const seed = "not (max(a, `net income`) / 2^b >= 1e1 and sex in ['F', \"M\"]) or missing(a)";
  const mutation = fc.tuple(fc.nat(seed.length), fc.nat(6), fc.string({ maxLength: 3 }), fc.nat(2 * seed.length));
  fc.assert(
    fc.property(mutation, ([at, cut, insert, length]) => {
      try {
        return run((seed.slice(0, at) + insert + seed.slice(at + cut)).slice(0, length), "condition").length === 3;
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { seed: 3, numRuns: 3000 },
  );
});
