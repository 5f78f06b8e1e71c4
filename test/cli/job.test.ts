import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { READY_MADE } from "@svyineq/designs/internal";
import { Ajv } from "ajv";
import { tableFromIPC } from "apache-arrow";
import { parse as parseCsv } from "csv-parse/sync";
import { readParquet } from "parquet-wasm/node";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { builtIns } from "../../packages/cli/src/built-ins.ts";
import { jobSchema } from "../../packages/cli/src/job/keys.ts";
import { BIN, dataFile, ROOT, scratch } from "../support/command.ts";
import { svyineq } from "./support.ts";

const SURVEY = readFileSync(dataFile("survey.csv"));
const TINY = "id,y,w,g\n007,10,1,a\n=x,20,1,a\n,30,2,b\n4,,4,b\n";
const read = (...path) => readFileSync(join(...path), "utf8");
const csv = (...path) => parseCsv(read(...path), { columns: true });
const run = (job, files = {}, ...flags) =>
  svyineq(["run", "job.yaml", ...flags], { files: { "job.yaml": job, "tiny.csv": TINY, ...files } });
const tinyJob = (...tables) =>
  `version: 1\ndata: tiny.csv\ndesign: {type: weighted, weight: w}\ntables:\n${tables.map((t) => `  - {${t}}\n`).join("")}`;

describe("a job", () => {
  const files = {
    "jobs/job.yaml": `version: 1
data: ../in/survey.csv
design: ../in/design.yaml
plugins: hoover.ts
rules: rules.yaml
defaults: {y: income, measures: [gini, hoover]}
tables:
  - {name: regions, by: region, outputs: [out/a.json, out/a.html]}
  - {name: rif, measures: mean, variance: linearized, influence: out/u.csv}
`,
    "jobs/rules.yaml": "flag: {n_below: 1000}",
    "jobs/hoover.ts": read(ROOT, "examples/plugins/hoover.ts"),
    "in/survey.csv": SURVEY,
    "in/replicates.csv": readFileSync(dataFile("survey_bootstrap.csv")),
    "in/design.yaml": `type: replicate
weight: weight
replicates: {file: replicates.csv, key: id, columns: "bsw*", method: bootstrap}`,
  };

  test("gives the same bytes from any folder, the figures of estimate, and a manifest of every file", async () => {
    const first = await svyineq(["run", "jobs/job.yaml"], { files });
    expect(first.status, first.stderr).toBe(0);
    const [here, there] = [join(first.cwd, "jobs"), join(scratch(files), "jobs")];
    await svyineq(["run", "job.yaml", "--threads", "1"], { cwd: there });
    expect(read(there, "job.manifest.json")).toBe(read(here, "job.manifest.json"));

    const manifest = JSON.parse(read(here, "job.manifest.json"));
    const entries = [...manifest.inputs, ...manifest.tables.flatMap(({ outputs }) => outputs)];
    const written = ["out/a.json", "out/a.html", "out/u.csv"];
    const given = Object.keys(files).map((name) => name.replace("in/", "../in/").replace("jobs/", ""));
    expect(new Set(entries.map(({ path }) => path))).toEqual(new Set([...given, ...written]));
    for (const { path, bytes, sha256 } of entries) {
      const content = readFileSync(join(here, path));
      expect([bytes, sha256], path).toEqual([content.length, createHash("sha256").update(content).digest("hex")]);
    }

    const flags =
      "--y income --design ../in/design.yaml --by region -m gini -m hoover --plugin hoover.ts --rules rules.yaml";
    const direct = await svyineq(["estimate", "../in/survey.csv", ...flags.split(" "), "--format", "json"], {
      cwd: here,
    });
    expect(direct.stdout).toBe(read(here, "out/a.json"));
    expect(direct.stdout).toContain("n-below");
  });

  test("looks for a ready-made design's second file beside the job, and records the design that it used", async () => {
    const job =
      "version: 1\ndata: d.csv\ndesign: statcan-bootstrap\ntables: { name: t, y: y, measures: total, outputs: t.json }";
    const own = { "jobs/job.yaml": job, "jobs/d.csv": "PUMFID,y,FWGT,BSW1,BSW2\n1,10,1,2,0\n2,20,1,0,2\n" };
    const weights = "PUMFID,FWGT,BSW1,BSW2\n1,3,6,0\n2,3,0,6\n";
    const outcome = async (files) => {
      const { cwd } = await svyineq("run jobs/job.yaml", { files });
      const [{ estimate, se }] = JSON.parse(read(cwd, "jobs/t.json")).results;
      return [estimate, se, JSON.parse(read(cwd, "jobs/job.manifest.json")).inputs.at(-1).path];
    };
    // By hand: the replicates' totals are 60 and 120 around 90, or 20 and 40 around 30.
    expect(await outcome({ ...own, "jobs/bsw.csv": weights })).toEqual([
      90,
      expect.closeTo(30, 10),
      "ready-made:statcan-bootstrap",
    ]);
    expect(await outcome({ ...own, "bsw.csv": weights })).toEqual([
      30,
      expect.closeTo(10, 10),
      "ready-made:statcan-bootstrap-one-file",
    ]);
  });

  test("rounds a spec that opens with min or max by its own override", async () => {
    const { cwd, stderr } = await run(
      `version: 1
data: d.csv
design: srs
rules: { round: { decimals: 3, overrides: { measures: "max(mean, 1)", decimals: 0 } } }
tables: { name: t, y: y, measures: "max(mean, 1)", outputs: t.json }`,
      { "d.csv": "y\n1\n2\n4\n" },
    );
    expect(stderr).not.toContain("unknown measure");
    expect(JSON.parse(read(cwd, "t.json")).results[0].estimate).toBe(2);
  });

  test("takes a ready-made design, and records its text", async () => {
    const job = tinyJob("name: a, y: y, measures: mean, outputs: a.csv").replace(/design: .*/, "design: acs-person");
    const weights = Array.from({ length: 81 }, (_, k) => `PWGTP${k || ""}`);
    const rows = [1, 2, 3].map((y) => [y, ...weights.map((_, k) => 1 + ((k * y) % 5))]);
    const { cwd } = await run(job, { "tiny.csv": [["y", ...weights], ...rows].join("\n") });
    const sha256 = createHash("sha256").update(READY_MADE["acs-person"]).digest("hex");
    const { inputs } = JSON.parse(read(cwd, "job.manifest.json"));
    expect(inputs.at(-1)).toMatchObject({ path: "ready-made:acs-person", sha256 });
  });

  test("records the seed of a bootstrap", async () => {
    const table = "y: y, measures: mean, variance: bootstrap, replicates: 20";
    const { cwd } = await run(
      tinyJob(`name: a, ${table}, seed: 7, outputs: a.csv`, `name: b, ${table}, outputs: b.csv`),
    );
    expect(JSON.parse(read(cwd, "job.manifest.json")).tables.map(({ seed }) => seed)).toEqual([7, 1]);
  });

  test.each([
    ["with ci: woodruff,", "defaults: { ci: woodruff,", []],
    ["as it is, but for its intervals,", "defaults: {", ["ci", "interval"]],
  ])("of version 1, run %s gives what it gave when it was stored", async (_, defaults, changed) => {
    const stored = dataFile("job-v1");
    const files = { "v1/job.yaml": read(stored, "job.yaml").replace("defaults: {", defaults), "survey.csv": SURVEY };
    const { cwd, stderr, status } = await svyineq(["run", "v1/job.yaml"], { files });
    expect(status, stderr).toBe(0);
    // Fields may be added and sentences reworded. Unrounded figures may move in their last digits.
    const kept = (text) =>
      JSON.parse(text, (key, value) => {
        if (key === "description" || key === "warnings") return undefined;
        if (changed.includes(key)) return typeof value;
        return typeof value === "number" ? Number(value.toPrecision(9)) : value;
      });
    expect(kept(read(cwd, "v1/regions.json"))).toMatchObject(kept(read(stored, "regions.json")));
    expect(read(cwd, "v1/regions.csv")).toMatch(
      /^region,measure,estimate,se,ci_lower,ci_upper,cv,deff,df,n,flags,reason/,
    );
  });

  test("exits 3 for a figure that cannot be computed, but 0 for one that is suppressed", async () => {
    const undefinedMeasure = await run(tinyJob("name: a, y: y - 10, measures: mld, outputs: a.csv"));
    expect([undefinedMeasure.status, csv(undefinedMeasure.cwd, "a.csv")[0].estimate]).toEqual([3, ""]);
    const hidden = await run(tinyJob("name: a, y: y, measures: mean, rules: {suppress: {n_below: 5}}, outputs: a.csv"));
    expect([hidden.status, csv(hidden.cwd, "a.csv")[0].flags]).toEqual([0, "suppressed"]);
  });

  test("writes nothing if a later table fails", async () => {
    const job = tinyJob("name: a, y: y, outputs: a.csv", "name: b, y: y, variance: replicate, outputs: out/b.csv");
    const { status, stderr, cwd } = await run(job, { "a.csv": "old" });
    expect([status, read(cwd, "a.csv"), readdirSync(cwd)]).toEqual([2, "old", ["a.csv", "job.yaml", "tiny.csv"]]);
    expect(stderr).toContain('job.yaml, line 6: in the table "b"');
  });

  test("leaves nothing behind when it is interrupted while writing", async () => {
    const rows = Array.from({ length: 100_000 }, (_, i) => `${i + 1},1`);
    const job = tinyJob(`name: a, y: y, measures: "lorenz(p=[0.2, 0.4, 0.6, 0.8])", outputs: a.csv, influence: u.csv`);
    const cwd = scratch({ "job.yaml": job, "tiny.csv": ["y,w", ...rows].join("\n") });
    const child = spawn(process.execPath, [BIN, "run", "job.yaml"], { cwd });
    const watcher = watch(cwd).once("change", () => child.kill("SIGINT"));
    const [, signal] = await once(child, "exit");
    watcher.close();
    expect([signal, readdirSync(cwd)]).toEqual(["SIGINT", ["job.yaml", "tiny.csv"]]);
  });
});

describe("a faulty job", () => {
  const expectFaults = ({ status, stderr, cwd }, faults) => {
    expect(stderr.trimEnd().split("\n")).toEqual(faults.map((fault) => expect.stringMatching(fault)));
    expect([status, readdirSync(cwd)]).toEqual([2, ["job.yaml", "tiny.csv"]]);
  };

  test("has every fault of its form listed, before the data is opened", async () => {
    const job = `version: 1
data: absent.csv
design: scff
rules:
  suppress: {n_belo: 3}
tables:
  - name: a
    level: 95
    mesures: gini
    outputs: a.csv
  - name: a
`;
    expectFaults(await run(job), [
      /line 3: .*Did you mean "scf"/,
      /line 5: .*Did you mean "n_below"/,
      /line 8: .*is 95, but must be/,
      /line 9: .*Did you mean "measures"/,
      /line 11: two tables are named "a"/,
      /line 11: .*written nowhere/,
    ]);
  });

  test("has every unknown name and unusable output listed, before a row is read", async () => {
    const job = `version: 1
data: tiny.csv
design:
  type: weighted
  weight: ww
tables:
  - name: a
    y: y
    measures:
      - gini
      - theill
    by: gg
    outputs: [tiny.csv, a.csv, a.csv]
    influence: u.xlsx
`;
    expectFaults(await run(job, { "tiny.csv": `${TINY}ragged\n` }), [
      /line 5: .*no column "ww"/,
      /line 11: .*Did you mean "theil"/,
      /line 12: .*no column "gg"/,
      /line 13: .*it is the input/,
      /line 13: two outputs go to a.csv/,
      /line 14: .*\.csv or \.parquet/,
    ]);
  });

  test.each([
    ["version: 2\nnew_key: 1", /line 1: the job has version 2/],
    ["- a list", /line 1: expected a set of keys/],
    [tinyJob("name: a, outputs: a.csv"), /line 5: Name the variable/],
  ])("%j is refused", async (job, fault) => expectFaults(await run(job), [fault]));

  test("--check writes nothing", async () => {
    const { status, stdout, cwd } = await run(tinyJob("name: a, y: y, outputs: a.csv"), {}, "--check");
    expect([status, stdout, readdirSync(cwd).length]).toEqual([0, "job.yaml is valid.\n", 2]);
  });
});

describe("the schema of job files", () => {
  const text = `${JSON.stringify(jobSchema(builtIns.list("design")), null, 2)}\n`;
  const accepts = new Ajv({ allowUnionTypes: true, strictTypes: false }).compile(JSON.parse(text));

  test("is published as it is generated", async () => {
    await expect(text).toMatchFileSnapshot("../../schemas/job.schema.json");
  });

  test("accepts the example and the stored job, and refuses a misspelt key", () => {
    expect(accepts(parseYaml(read(ROOT, "examples/job.yaml")))).toBe(true);
    expect(accepts(parseYaml(read(dataFile("job-v1"), "job.yaml")))).toBe(true);
    expect(accepts(parseYaml(tinyJob("name: a, output: a.csv")))).toBe(false);
  });
});

test("the example job runs", async () => {
  const names = ["job.yaml", "design.yaml", "survey.csv"];
  const files = Object.fromEntries(names.map((name) => [name, read(ROOT, "examples", name)]));
  const { status, stdout } = await svyineq(["run", "job.yaml"], { files });
  expect([status, stdout]).toEqual([0, expect.stringContaining("Wrote results/manifest.json")]);
});

describe("the export of u*", () => {
  const exported = async (file, ...flags) => {
    const args = ["estimate", "tiny.csv", ..."--y y --weight w -m mean --by g --id id --influence".split(" "), file];
    return join(
      (await svyineq([...args, ...flags], { files: { "tiny.csv": TINY, "r.yaml": "suppress: {n_below: 2}" } })).cwd,
      file,
    );
  };
  // For a mean, u* = (y − mean) / Σw: the mean is 22.5 and Σw is 4; in domain a, 15 and 2.
  const WHOLE = [-3.125, -0.625, 1.875, 0];
  const DOMAIN = [-2.5, 2.5, 0, 0];

  test("as CSV has a line for every row of the data", async () => {
    const rows = csv(await exported("u.csv"));
    expect(rows.map(({ row, id }) => `${row} ${id}`)).toEqual(["1 007", "2 '=x", "3 ", "4 4"]);
    expect(rows.map((row) => Number(row.mean))).toEqual(WHOLE);
    expect(rows.map((row) => Number(row["mean | g = a"]))).toEqual(DOMAIN);
  });

  test("as Parquet keeps identifiers as text, and is empty for a suppressed result", async () => {
    const table = tableFromIPC(
      readParquet(readFileSync(await exported("u.parquet", "--rules", "r.yaml"))).intoIPCStream(),
    );
    expect(Object.fromEntries(table.schema.fields.map(({ name }) => [name, [...table.getChild(name)]]))).toEqual({
      row: [1, 2, 3, 4],
      id: ["007", "=x", null, "4"],
      mean: WHOLE,
      "mean | g = a": DOMAIN,
      "mean | g = b": [null, null, null, null],
    });
  });

  test("gives the estimate's standard error as that of its own total", async () => {
    const design = "--weight weight --strata stratum --psu psu --format json".split(" ");
    const flags = "--y income -m poverty_rate --influence u.csv --id weight,stratum,psu".split(" ");
    const first = await svyineq(["estimate", dataFile("survey.csv"), ...flags, ...design]);
    const second = await svyineq(["estimate", "u.csv", "--y", "poverty_rate", "-m", "total", ...design], {
      cwd: first.cwd,
    });
    expect(second.json().results[0].se).toBeCloseTo(first.json().results[0].se, 12);
  });

  test("goes with the weights times --size", async () => {
    // With size w, the weights are 1, 1, 4 and the mean is 25, so u* = (y − 25) / 6.
    const values = csv(await exported("u.csv", "--size", "w")).map(({ mean }) => Number(mean));
    expect(values).toEqual([-15 / 6, -5 / 6, 5 / 6, 0].map((value) => expect.closeTo(value, 12)));
  });
});

test("a comparison that rests on one small side is suppressed, however large the other", async () => {
  const rows = Array.from({ length: 60 }, (_, i) => `${i < 5 ? "few" : "many"},${i + 1}`);
  const files = { "t.csv": `g,y\n${rows.join("\n")}\n`, "rules.yaml": "suppress: { n_below: 30 }\n" };
  const args = ["compare", "t.csv", "--between", "g=few,many", "--y", "y", "-m", "mean", "--rules", "rules.yaml"];
  expect((await svyineq([...args, "--format", "json"], { files })).json().results).toMatchObject([
    { estimate: null, n: 60, flags: ["suppressed"] },
  ]);
});
