// The readers as they are shipped: bundled, with their worker, in a process of their own.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";

const MB = 2 ** 20;
const cli = fileURLToPath(new URL("../../packages/cli/", import.meta.url));
const fixture = (name) => readFileSync(new URL(`../data/${name}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "svyineq-limits-"));
const temporary = join(folder, "temporary");

const SCRIPT = `
  import { createHash } from "node:crypto";
  import { readColumns } from "./readers.js";
  const [path, selection, options] = JSON.parse(process.argv[2]);
  let workers = 0;
  process.on("worker", () => workers++);
  const progress = [];
  const outcome = await readColumns(path, selection, { ...options, onProgress: (done) => progress.push(done) }).then(
    (data) => {
      const hash = createHash("sha256");
      for (const column of selection.numbers) hash.update(data.numbers(column));
      for (const column of selection.labels ?? []) hash.update(data.labels(column).codes).update(data.labels(column).levels.join());
      return { rows: data.rows, hash: hash.digest("hex"), notes: data.notes, last: data.locate(data.rows - 1) };
    },
    ({ name, message }) => ({ name, message }),
  );
  console.log(JSON.stringify({ outcome, workers, progress, memory: 1024 * process.resourceUsage().maxRSS }));`;

beforeAll(async () => {
  await build({
    entryPoints: {
      readers: join(cli, "src/readers/index.ts"),
      "pool.worker": join(cli, "../formats/src/node/pool.worker.ts"),
    },
    outdir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    conditions: ["svyineq-source"],
    mainFields: ["module", "main"],
    banner: { js: 'import{createRequire as requireFrom}from"node:module";const require=requireFrom(import.meta.url);' },
    external: ["@e965/xlsx"],
  });
  mkdirSync(temporary);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "read.js"), SCRIPT);
});
afterAll(() => rmSync(folder, { recursive: true }));

function run(content, { selection = { numbers: ["y"] }, piped = false, ...options } = {}) {
  if (!piped) writeFileSync(join(folder, "data"), content);
  const request = JSON.stringify([piped ? "-" : "data", selection, options]);
  const child = spawnSync(process.execPath, ["--max-old-space-size=200", "read.js", request], {
    cwd: folder,
    input: piped ? content : "",
    env: { ...process.env, NODE_PATH: join(cli, "node_modules"), TMPDIR: temporary },
    timeout: 60_000,
    encoding: "utf8",
  });
  expect({ status: child.status, stderr: child.stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(child.stdout);
}

describe("input past a limit is refused in little memory", () => {
  const rows = "1,2\n".repeat(20);
  // Members of a gzip file simply follow each other, so this stands for 4 GB.
  const bomb = (start, unit) => Buffer.concat([gzipSync(start), ...Array(4096).fill(gzipSync(Buffer.alloc(MB, unit)))]);

  it.each([
    ["a long field", () => `x,y\n${rows}${"a".repeat(2 * MB)},1\n`, /line 22, column "x".*limit of 1 MB/],
    ["an open quote", () => `x,y\n${rows}"${"1,2\n".repeat(5 * MB)}`, /line 22, column "x".*never closed/],
    ["a header without end", () => "y".repeat(20 * MB), /line 1.*limit of 16 MB/],
    ["a row without end", () => bomb(`x,y\n${rows}`, "1"), /line 22.*limit of 16 MB/],
    ["too many columns", () => `${"y,".repeat(2 * MB)}\n${rows}`, /limit of 100,000 columns/],
    ["rows that expand without end", () => bomb("x,y\n", "1234567,1234567\n"), /decompresses to more than 64 MB/],
    ["a binary file that expands without end", () => bomb("PAR1", "\0"), /decompresses to more than 64 MB/],
    ["an Arrow batch that expands too far", () => fixture("oversized.arrow"), /limit of 64 MB/],
    ["a Parquet column that expands too far", () => fixture("oversized.parquet"), /more than 64 MB/],
  ])("%s", (_, make, message) => {
    const { outcome, memory } = run(make());
    expect(outcome).toEqual({ name: "SvyineqInputError", message: expect.stringMatching(message) });
    expect(memory).toBeLessThan(400 * MB);
    expect(readdirSync(temporary)).toEqual([]);
  });
});

describe("threads", () => {
  const selection = { numbers: ["y", "w"], labels: ["psu", "note"] };
  const lines = Array.from({ length: 700_000 }, (_, row) => {
    const note = row % 3 === 0 ? `"two\nlines, ""${row % 5}"""` : "Süd";
    return `${(row * 7919) % 50_021},${note},${row / 8},${row % 1000 === 0 ? "NA" : row % 97},${"x".repeat(48)}\n${row % 9999 ? "" : "\n"}`;
  });
  const text = `psu,note,y,w,filler\n${lines.join("")}`;

  it("do not change the columns, the order of levels or the notes", () => {
    const [one, three] = [1, 3].map((threads) => run(text, { selection, threads }));
    expect([one.workers, three.workers]).toEqual([0, 2]);
    expect(one.outcome).toMatchObject({ rows: 700_000, last: `line ${text.split("\n").length - 2}` });
    expect(three.outcome).toEqual(one.outcome);
    expect(three.progress).toEqual(three.progress.toSorted((a, b) => a - b));
    expect(three.progress.at(-1)).toBe(1);
    expect(run(gzipSync(text, { level: 1 }), { selection, threads: 2, piped: true }).outcome.hash).toBe(
      one.outcome.hash,
    );
  });

  it("do not change which fault is reported", () => {
    const faulty = `psu,note,y,w,filler\n${lines.with(650_000, "1,a,first,1,x\n").with(675_000, "ragged\n").join("")}`;
    const [one, three] = [1, 3].map((threads) => run(faulty, { selection, threads }).outcome);
    expect(one.message).toMatch('"first" is not a number');
    expect(three).toEqual(one);
  });
});

it("reads a binary format from standard input, and leaves no copy behind", () => {
  const selection = { numbers: ["income"], labels: ["region"] };
  const [csv, parquet] = ["clean.csv", "duckdb.parquet"].map((name) => run(fixture(name), { selection, piped: true }));
  expect(parquet.outcome).toMatchObject({ rows: 600, hash: csv.outcome.hash });
  expect(csv.workers).toBe(0);
  expect(readdirSync(temporary)).toEqual([]);
});
