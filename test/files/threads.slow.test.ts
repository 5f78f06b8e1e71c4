// A file large enough for the command line to start its threads, and to run out of the memory that one prepares.
import { spawnSync } from "node:child_process";
import { estimate } from "svyineq";
import { expect, test } from "vitest";
import { BIN, scratch, svyineq } from "../support/command.ts";

const ROWS = 200_000;
const REPLICATES = ["r1", "r2", "r3"];
const column = (value) => Array.from({ length: ROWS }, (_, row) => value(row));
const data = {
  income: column((row) => (1000 + ((row * 7919) % 100_003) ** 1.25) / 100).map((y) => Number(y.toFixed(2))),
  weight: column((row) => (400 + (row % 97)) / 4),
  psu: column((row) => `P${row % 5000}`),
  region: column((row) => (row % 1001 === 0 ? null : `R${row % 7}`)),
  filler: column(() => "x".repeat(220)),
  ...Object.fromEntries(
    REPLICATES.map((name, r) => [name, column((row) => ((400 + (row % 97)) * ((row >> r) % 2 ? 1.5 : 0.5)) / 4)]),
  ),
};
const lines = column((row) => Object.values(data).map((values) => values[row] ?? ""));
const csv = `${[Object.keys(data), ...lines].map((cells) => cells.join(",")).join("\n")}\n`;
const measures = ["gini", "theil", "median", "poverty_rate", "mean(y=weight)"];

test.each([
  { type: "multistage", weight: "weight", clusters: ["psu"] },
  { type: "replicate", weight: "weight", replicates: { columns: REPLICATES, method: "fay", rho: 0.5 } },
])("one, two and four threads give what the library gives from arrays, under a $type design", (design) => {
  expect(csv.length).toBeGreaterThan(48 << 20);
  const cwd = scratch({ "large.csv": csv, "design.json": JSON.stringify(design) });
  const flags = ["--y", "income", "--design", "design.json", "--by", "region", ...measures.flatMap((m) => ["-m", m])];
  const { results } = estimate(data, { y: "income", design, by: ["region"], measures });
  expect(results).toHaveLength(8 * measures.length);
  for (const threads of ["1", "2", "4"]) {
    const run = svyineq(["estimate", "large.csv", ...flags, "--format", "json", "--threads", threads], { cwd });
    expect(run.json().results).toEqual(results);
  }
});

test.runIf(process.platform === "linux")("five threads run within 1.5 GB of address space", () => {
  const args = [BIN, ..."estimate large.csv --y income -m mean --format json --threads 5".split(" ")];
  const run = spawnSync("sh", ["-c", 'ulimit -v 1500000 && exec "$@"', "sh", process.execPath, ...args], {
    cwd: scratch({ "large.csv": csv }),
    encoding: "utf8",
    // Otherwise what the allocator reserves depends on the machine's cores.
    env: { ...process.env, MALLOC_ARENA_MAX: "1" },
  });
  expect(run.status, run.stderr).toBe(0);
  expect(JSON.parse(run.stdout).results[0].estimate).toBeCloseTo(data.income.reduce((a, b) => a + b) / ROWS, 6);
});
