import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN, ROOT, scratch } from "../support/command.ts";
import { expectClose } from "../support/data.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map((match) => match[1]);

function shell(commands, cwd, flags = "") {
  const script = ["set -eo pipefail", `svyineq() { "${process.execPath}" "${BIN}" "$@" ${flags}; }`, ...commands];
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script.join("\n")], { cwd, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  return { stdout, stderr };
}

test("the commands of the page on starting run, and print and write what it shows", () => {
  const page = "docs/starting.md";
  const cwd = scratch({
    "examples/survey.csv": read("examples/survey.csv"),
    "examples/design.yaml": read("examples/design.yaml"),
  });
  const { stdout, stderr } = shell(blocks(page, "sh"), cwd);
  expect([stdout, stderr]).toEqual([expect.stringContaining(blocks(page, "text")[0]), ""]);
  expect(readFileSync(join(cwd, "job.yaml"), "utf8")).toContain(blocks(page, "yaml")[0]);
});

// CI installs SQLite, and must not skip it.
const hasSqlite = Boolean(process.env.CI) || spawnSync("sqlite3", ["-version"]).status === 0;

test.runIf(hasSqlite)("the flags, the design file and the pipe from SQL give the total that is found by hand", () => {
  const page = "docs/preparing.md";
  const { stdout } = shell(blocks(page, "sh"), scratch({ "recipe.yaml": blocks(page, "yaml")[0] }), "--format csv");
  const rows = stdout.split(/\r?\n/).filter((line) => line.startsWith("total,"));
  // Weight × members × income / scale, for each household.
  const totals = [(110 * 3 * 36_000) / 1.8, 95 * 15_000, (120 * 2 * 45_000) / 1.5];
  const sum = totals[0] + totals[1] + totals[2];
  expect([rows.length, read(page).includes(sum.toLocaleString("en"))]).toEqual([3, true]);
  for (const [, estimate, se] of rows.map((line) => line.split(",").map(Number))) {
    expectClose(estimate, sum, 1e-12);
    expectClose(se, Math.sqrt(1.5) * Math.hypot(...totals.map((total) => total - sum / 3)), 1e-12);
  }
});
