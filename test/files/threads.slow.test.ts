// A file large enough for the command line to start its threads.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { Table, writeParquet } from "parquet-wasm/node";
import { estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { BIN, scratch, svyineq } from "../support/command.ts";

const ROWS = 270_000;
const REPLICATES = ["r1", "r2", "r3"];
const column = (value) => Array.from({ length: ROWS }, (_, row) => value(row));
const data = {
  income: column((row) => (1000 + ((row * 7919) % 100_003) ** 1.25) / 100).map((y) => Number(y.toFixed(2))),
  weight: column((row) => (400 + (row % 97)) / 4),
  psu: column((row) => `P${row % 5000}`),
  region: column((row) => (row % 1001 === 0 ? null : `R${row % 7}`)),
  filler: column(() => "x".repeat(100)),
  ...Object.fromEntries(
    REPLICATES.map((name, r) => [name, column((row) => ((400 + (row % 97)) * ((row >> r) % 2 ? 1.5 : 0.5)) / 4)]),
  ),
};
const lines = column((row) => Object.values(data).map((values) => values[row] ?? ""));
const csv = `${[Object.keys(data), ...lines].map((cells) => cells.join(",")).join("\n")}\n`;
const measures = ["gini", "theil", "median", "poverty_rate", "mean(y=weight)"];
const FAY = { type: "replicate", weight: "weight", replicates: { columns: REPLICATES, method: "fay", rho: 0.5 } };

function parquetOf(columns) {
  const arrays = Object.entries(columns).map(([name, values]) => [name, Float64Array.from(values)]);
  return writeParquet(Table.fromIPCStream(tableToIPC(tableFromArrays(Object.fromEntries(arrays)), "stream")));
}

/**
 * Node's flags for a run whose main thread dawdles whenever it reads or takes a share of a sweep, so that the others
 * surely get work. They run `elsewhere` as they start.
 */
function withSlowMain(elsewhere = "") {
  const cwd = scratch({
    "first.cjs": `const fs = require("node:fs");
      const threads = require("node:worker_threads");
      const nap = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      const before = (owner, name, action) => {
        const own = owner[name];
        owner[name] = function (...args) { action(...args); return own.apply(this, args); };
      };
      const onReply = (action) => before(threads.MessagePort.prototype, "postMessage", (reply) => (reply?.rows || typeof reply === "boolean") && action());
      if (threads.isMainThread) {
        before(fs, "readSync", () => nap(10));
        before(Atomics, "compareExchange", () => nap(2));
      } else { ${elsewhere} }`,
  });
  return ["--require", `${cwd}/first.cjs`];
}

test.each([{ type: "multistage", weight: "weight", clusters: ["psu"] }, FAY])(
  "one, two and four threads give what the library gives from arrays, under a $type design",
  (design) => {
    expect(csv.length).toBeGreaterThan(16 << 20);
    const cwd = scratch({ "large.csv": csv, "design.json": JSON.stringify(design) });
    const flags = ["--y", "income", "--design", "design.json", "--by", "region", ...measures.flatMap((m) => ["-m", m])];
    const { results } = estimate(data, { y: "income", design, by: ["region"], measures });
    expect(results).toHaveLength(8 * measures.length);
    for (const threads of ["1", "2", "4"]) {
      const run = svyineq(["estimate", "large.csv", ...flags, "--format", "json", "--threads", threads], { cwd });
      expect(run.json().results).toEqual(results);
    }
  },
);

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

describe("with threads that surely take part", () => {
  const names = Array.from({ length: 40 }, (_, r) => `r${r + 1}`);
  const wide = {
    income: data.income,
    weight: data.weight,
    ...Object.fromEntries(
      names.map((name, r) => [name, column((row) => data.weight[row] * ((row % (r + 2)) % 2 ? 1.5 : 0.5))]),
    ),
  };
  const design = { ...FAY, replicates: { ...FAY.replicates, columns: names } };
  const files = { "large.csv": csv, "wide.parquet": parquetOf(wide), "design.json": JSON.stringify(design) };
  // Many sweeps, so that the other thread has surely started by the last.
  const MANY = Array.from({ length: 30 }, (_, k) => `lorenz(p=${(k + 1) / 40})`);
  const TEXT = [..."estimate large.csv --y income".split(" "), ...MANY.flatMap((measure) => ["-m", measure])];
  const PARQUET = "estimate wide.parquet --y income -m theil --design design.json".split(" ");
  const command = (elsewhere, args) => [
    "--max-old-space-size=64",
    ...withSlowMain(elsewhere),
    BIN,
    ...args,
    "--threads",
    "2",
  ];
  const run = (elsewhere, args, cwd = scratch(files)) =>
    spawnSync(process.execPath, command(elsewhere, args), { cwd, encoding: "utf8", timeout: 100_000 });

  test("replicates that are read ahead and swept in shares give what the library gives", () => {
    const tell = 'onReply(() => fs.writeSync(2, "read ")); before(Atomics, "add", () => fs.writeSync(2, "swept "));';
    const { stdout, stderr } = run(tell, [...PARQUET, "--format", "json"]);
    expect(new Set(stderr.match(/\b(read|swept)\b/g))).toEqual(new Set(["read", "swept"]));
    expect(JSON.parse(stdout).results).toEqual(estimate(wide, { y: "income", design, measures: ["theil"] }).results);
  });

  test("a fault in a column that is read ahead is placed as any other", () => {
    const cwd = scratch({ ...files, "wide.parquet": parquetOf({ ...wide, r40: wide.r40.with(7, Infinity) }) });
    expect(run("", PARQUET, cwd)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/row 8, column "r40"/),
    });
  });

  const HOARD = "for (const all = []; ; ) all.push(new Array(1e4).fill(0.5));";
  test.each([
    ["throws while parsing", 'onReply(() => { throw new Error("broken"); });', TEXT, /A thread failed \(broken\)/],
    ["runs out of memory while parsing", `onReply(() => { ${HOARD} });`, TEXT, /A thread ran out of memory/],
    [
      "ends while reading ahead",
      "onReply(() => process.exit(7));",
      PARQUET,
      /A thread failed \(it ended with code 7\)/,
    ],
    [
      "throws in a sweep",
      'before(Atomics, "add", () => { throw new Error("broken"); });',
      TEXT,
      /A thread failed \(broken\)/,
    ],
    [
      "finds no memory in a sweep",
      'before(Atomics, "add", () => new ArrayBuffer(2 ** 50));',
      TEXT,
      /A thread ran out of memory/,
    ],
  ])("a thread that %s stops the run, and nothing is written", (_, elsewhere, args, message) => {
    const cwd = scratch(files);
    const { status, stdout, stderr } = run(elsewhere, [...args, "--out", "out.json"], cwd);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(message);
    expect(stderr).toMatch("--threads 1");
    expect(readdirSync(cwd).sort()).toEqual(Object.keys(files).sort());
  });

  test("a thread that cannot start is not missed", () => {
    const { stdout } = run('throw new Error("broken");', [...TEXT, "--format", "json"]);
    expect(JSON.parse(stdout).results).toEqual(estimate(data, { y: "income", measures: MANY }).results);
  });

  test.runIf(process.platform !== "win32")("Ctrl-C ends a run that is waiting for another thread", async () => {
    const cwd = scratch(files);
    const stuck = 'before(Atomics, "add", () => { fs.writeSync(2, "stuck"); nap(Infinity); });';
    const child = spawn(process.execPath, command(stuck, [...TEXT, "--out", "out.json"]), { cwd });
    await once(child.stderr, "data");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readdirSync(cwd).sort()).toEqual(Object.keys(files).sort());
  });
});
