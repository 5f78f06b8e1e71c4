import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { svyineq } from "../cli/support.ts";
import { ROOT } from "../support/command.ts";
import { expectClose } from "../support/data.ts";

const example = join(ROOT, "examples/decile-table.yaml");
const text = readFileSync(example, "utf8");
const sd = Number(/^sd: (\d+)/m.exec(text)[1]);

test("the example gives its own groups", async () => {
  const run = await svyineq(["published", example]);
  expect(run).toMatchObject({ status: 0, stderr: "" });
  expect(run.stdout).toMatch(/^90–100% .* 91,816/m);
});

test("two tables give their change, with a design effect", async () => {
  const [row] = (await svyineq(["published", example, example, "-m", "mean", "--deff", "2", "--format", "json"])).json()
    .results;
  expect(row).toMatchObject({ estimate: 0, p: 1 });
  expectClose(row.se, sd * Math.sqrt((2 * 2) / 12000), 1e-9);
});

test("every fault has its line", async () => {
  const files = { "t.yaml": "n: 100\nmean: 5\nsd: 3\np: [0.5]\ncutoffs: [4]\nmeans:\n  - 6\n  - 3.9\n" };
  const run = await svyineq(["published", "t.yaml"], { files });
  expect(run).toMatchObject({ status: 2, stdout: "" });
  expect(run.stderr).toMatch(/t.yaml, line 7: the mean of group 1 .*\n.*t.yaml, line 8: the mean of group 2/);
});

test.each([
  ["--out t.yaml --format json", /it is the input/],
  ["--out t.yaml", /cannot be written as .yaml/],
])("%s cannot replace the table", async (flags, message) => {
  const run = await svyineq(`published t.yaml ${flags}`, { files: { "t.yaml": text } });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readFileSync(join(run.cwd, "t.yaml"), "utf8")).toBe(text);
});
