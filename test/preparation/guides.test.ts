import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readFileSync } from "node:fs";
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

test("one job takes a zip of persons and households to the EU's indicators, as R's laeken has them", () => {
  const [page, folder, cwd] = ["docs/recipes.md", "examples/eu-silc", scratch()];
  expect(blocks(page, "yaml")).toEqual([read(`${folder}/job.yaml`)]);
  for (const name of ["job.yaml", "delivery.zip"]) cpSync(join(ROOT, folder, name), join(cwd, folder, name));
  const commands = blocks(page, "sh").filter((block) => block.includes(folder));
  const { stdout, stderr } = shell(commands, cwd);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining(blocks(page, "text")[0]),
    expect.not.stringContaining("Warning"),
  ]);

  const written = (name) => readFileSync(join(cwd, folder, "results", `${name}.json`), "utf8");
  const [indicators, [employees]] = ["indicators", "employees"].map((name) => JSON.parse(written(name)).results);
  const results = [...indicators, { ...employees, measure: "employees" }];
  const expected = JSON.parse(read("test/preparation/eu-silc.json"));
  expect(new Set(results.map(({ measure }) => measure))).toEqual(new Set(Object.keys(expected)));
  for (const { measure, estimate, se } of results) {
    // laeken puts the household on a quintile wholly on one side, and it is about 1% of a fifth.
    expectClose(estimate, expected[measure][0], measure === "qsr" ? 0.01 : 1e-12);
    // The bootstrap of a median is too noisy to be a reference.
    if (!/median|^poverty_line/.test(measure)) expectClose(se, expected[measure][1], 0.15);
  }
  expect(written("manifest")).toContain(
    createHash("sha256")
      .update(readFileSync(join(ROOT, folder, "delivery.zip")))
      .digest("hex"),
  );
});
