import { readFileSync } from "node:fs";
import { join } from "node:path";
import { joinRows, toColumnSource } from "@svyineq/core/internal";
import fc from "fast-check";
import { builtIns, compare, defineDesign, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { csvOf, svyineq } from "../cli/support.ts";
import { dataFile } from "../support/command.ts";
import { expectClose } from "../support/data.ts";

const FILES = {
  "p.csv": "hh,age,y\n1,40,10\n2,30,20\n1,99,99\n3,50,40\n",
  "h.csv": "hh,w,area\n3,4,B\n1,1,A\n2,2,B\n",
};
const run = (line, files = {}, ...more) => svyineq([...line.split(" "), ...more], { files: { ...FILES, ...files } });
async function totals(line, files = {}, ...more) {
  const { status, stderr, json } = await run(`estimate ${line} -m total --format json`, files, ...more);
  expect([0, 3], stderr).toContain(status);
  const { results, ...rest } = json();
  return {
    ...rest,
    totals: Object.fromEntries(results.map(({ domain, estimate }) => [Object.values(domain).join(), estimate])),
  };
}
const JOINED = "p.csv --join h.csv --key hh --weight w --y y";
const design = (prepare) => ({
  "d.yaml": `type: weighted\nweight: w\nprepare:\n  ${prepare.replaceAll("\n", "\n  ")}\n`,
});

test("from persons and households to equivalised income, as R's survey has it", async () => {
  const flags = "--key hh --weight weight --strata stratum --psu psu --y eq -m mean -m gini --format json".split(" ");
  const eq = "eq = (sum(coalesce(wage, 0), by=hh) + transfers) / modified_oecd(age, by=hh)";
  const files = [dataFile("persons.csv"), "--join", dataFile("households.csv")];
  const [mean, gini] = (await svyineq(["estimate", ...files, ...flags, "--derive", eq])).json().results;
  const expected = [23666.2722555869, 890.180999375743, 0.324063845946506, 0.0154717351797331];
  for (const [k, value] of [mean.estimate, mean.se, gini.estimate, gini.se].entries())
    expectClose(value, expected[k], 1e-9);
});

describe("a join", () => {
  test("adds columns that serve as weights and domains", async () => {
    expect(await totals(`${JOINED} --by area`)).toMatchObject({ totals: { "": 309, A: 109, B: 200 } });
  });

  test.each([
    ["another name", "hh=id", "id,w\n3,4\n1,1\n2,2\n"],
    ["padding", "hh", "HH,w\n003,4\n001,1\n002,2\n"],
    ["decimals", "hh", "hh,w\n3.0,4\n1.0,1\n2.0,2\n"],
    ["two columns", "hh,age=a", "hh,a,w\n1,40,1\n1,99,1\n2,30,2\n3,50,4\n"],
  ])("matches a key with %s", async (_, key, text) => {
    expect((await totals(`p.csv --join h.csv --key ${key} --weight w --y y`, { "h.csv": text })).totals).toEqual({
      "": 309,
    });
  });

  test("finds the rows that a search finds", () => {
    const keys = fc.uniqueArray(
      fc.tuple(fc.nat(30), fc.string({ unit: fc.constantFrom("a", "b", "é"), minLength: 1 })),
      { minLength: 1, selector: String },
    );
    const side = (rows) => ({
      source: toColumnSource({ a: rows.map(([a]) => a), b: rows.map(([, b]) => b) }),
      key: ["a", "b"],
    });
    fc.assert(
      fc.property(keys, keys, (file, others) => {
        const data = [...others, ...file.toReversed(), ...others];
        const rows = joinRows(side(data), side(file), { setting: "", needs: () => false });
        expect([...rows]).toEqual(data.map((key) => file.findIndex((other) => String(other) === String(key))));
      }),
      { seed: 1 },
    );
  });

  test("may leave rows unmatched, and tells of rows that it leaves out", async () => {
    const files = {
      "q.csv": "hh,x\n1,5\n9,7\n",
      ...design("join: [{file: h.csv, key: hh}, {file: q.csv, key: hh, unmatched: missing}]"),
    };
    const result = await totals("p.csv --design d.yaml --y x", files);
    expect(result.totals).toEqual({ "": 10 });
    expect(result.warnings).toContainEqual(
      expect.stringMatching(/q.csv: no row of p.csv has the key of 1 row: "9" \(line 3\)/),
    );
    expect(result.warnings).toContainEqual(expect.stringContaining("x is missing in 2 rows"));
  });

  test("takes a column that both files have if they agree, or with a prefix", async () => {
    const files = { "p.csv": "hh,area,y\n1,A,1\n2,B,1\n3,B,1\n", "q.csv": "hh,y\n1,5\n2,5\n3,5\n" };
    expect((await totals(`${JOINED} --by area`, files)).totals).toEqual({ "": 7, A: 1, B: 6 });
    const prefixed = design("join: [{file: h.csv, key: hh}, {file: q.csv, key: hh, prefix: q_}]");
    expect((await totals("p.csv --design d.yaml --y y+q_y", { ...files, ...prefixed })).totals).toEqual({ "": 42 });
  });

  test("brings replicate weights, which are loaded one at a time", async () => {
    const replicates = "type: replicate\nweight: weight\nreplicates: {columns: 'bsw*', method: bootstrap";
    const file = JSON.stringify(dataFile("survey_bootstrap.csv"));
    const se = async (rest) =>
      (
        await run(
          "estimate --y income -m gini --design d.yaml --format json",
          { "d.yaml": replicates + rest },
          dataFile("survey.csv"),
        )
      ).json().results[0].se;
    expect(await se(`}\nprepare: {join: {file: ${file}, key: id}}`)).toBe(await se(`, file: ${file}, key: id}`));
  });
});

describe("a stack", () => {
  const files = { "a.csv": "g,y,other\n1,1,x\n2,2,x\n", "b.csv": "Y,g\n10,02\n20,03\n" };

  test("matches columns by name and labels by value, and numbers the files", async () => {
    expect((await totals("a.csv --stack b.csv --y y --by g", files)).totals).toEqual({ "": 33, 1: 1, 2: 12, "03": 20 });
    expect((await totals("a.csv --stack b.csv --y y*_file --by _file", files)).totals).toEqual({ "": 63, 1: 3, 2: 60 });
  });

  test("warns of a sum over households that two files number alike", async () => {
    const warnings = async (y) => (await totals("a.csv --stack b.csv", files, "--y", y)).warnings.join();
    expect(await warnings("sum(y, by=g)")).toContain("several stacked files, first at line 2 of b.csv");
    expect(await warnings("sum(y, by=[_file, g])")).not.toContain("stacked files");
  });

  test("warns of a label that two files spell differently", async () => {
    const files = { "a.csv": "area,y\nNorth,1\nNorth,2\n", "b.csv": "area,y\nNORTH,3\nNORTH,4\n" };
    const { warnings } = await totals("a.csv --stack b.csv --y y --by area", files);
    expect(warnings).toContain('a.csv + b.csv: "North" and "NORTH" count as different in "area".');
  });

  test("gives a file of codes the value labels of another", async () => {
    const stata = `estimate ${dataFile("stata14.dta")} --y 1 -m total --by region --format json`;
    const [alone, both] = [await run(stata), await run(`${stata} --stack b.csv`, { "b.csv": "region\n1\n1\n" })];
    const counts = alone.json().results.map(({ domain, n }, k) => ({ domain, n: k < 2 ? n + 2 : n }));
    expect(both.json().results).toMatchObject(counts);
  });
});

describe("missing codes", () => {
  test("hold for one column, or for all the files", async () => {
    expect((await totals(`${JOINED} --na age=99`)).totals).toEqual({ "": 309 });
    expect((await totals(`${JOINED} --na y=99 --na y=10.0 --by age`)).totals).toMatchObject({ "": 200 });
    expect((await totals(`${JOINED} --na area=A --by area`)).totals).toEqual({ "": 309, B: 200 });
    expect((await totals(`${JOINED} --na A --by area`)).totals).toEqual({ "": 309, B: 200 });
  });

  test("may be the code behind a value label", async () => {
    const domains = async (...flags) =>
      Object.keys((await totals("--y 1 --by region", {}, dataFile("stata14.dta"), ...flags)).totals);
    expect(await domains("--na", "region=1")).toEqual((await domains()).toSpliced(1, 1));
  });
});

test("derived columns follow each other, serve anywhere, and may replace a column", async () => {
  const derive = ["y = y / 10", "v = 2 * w", "h = if(hh > 0, 'all')", "unit = paste(area, hh)", "old = cut(age, [45])"];
  const flags = "p.csv --join h.csv --key hh --weight v --strata h --psu unit --size hh --y y --by old";
  const result = await totals(flags, {}, ...derive.flatMap((text) => ["--derive", text]));
  expect(result.totals).toEqual({
    "": expect.closeTo(133.8, 10),
    "under 45": 18,
    "45 and over": expect.closeTo(115.8, 10),
  });
  expect(result.settings.prepare).toMatchObject({ join: [{ file: "h.csv", key: ["hh"] }], derive });
});

test("only the columns that are needed are read", async () => {
  const files = { "h.csv": "hh,w,junk\n3,4,?\n1,1,?\n2,2,?\n" };
  expect((await totals(`${JOINED} --derive z=junk/0 --na junk=1`, files)).totals).toEqual({ "": 309 });
});

test.each([
  [
    JOINED,
    { "p.csv": "hh,y\n1,5\n2,6\n707,7\n" },
    /p.csv: the key "hh" has no match in h.csv for 1 row: "707" \(line 4\)/,
  ],
  [
    JOINED,
    { "h.csv": `${FILES["h.csv"]}1,3,A\n` },
    /h.csv: the key "hh" repeats .* "1" \(line 5\). The first repeats line 3/,
  ],
  [JOINED, { "p.csv": "hh,y\n1,5\n,6\n" }, /p.csv, line 3, column "hh": the key is missing/],
  [JOINED, { "h.csv": "hh,w\n3,4\n1,1\n2,\n" }, /line 3 \(with line 4 of h.csv\), column "w": the weight is missing/],
  [JOINED, { "h.csv": "hh,w\n3,4\n1,one\n2,2\n" }, /h.csv, line 3, column "w": "one" is not a number/],
  [
    JOINED,
    { "h.csv": "hh,w,y\n3,4,40\n1,1,10\n2,2,20\n" },
    /column "y", and they differ: it is "99" at line 4 .* "10" at line 3/,
  ],
  ["p.csv --join h.csv --y y", {}, /1 --join and 0 --key/],
  ["p.csv --key hh --y y", {}, /0 --join and 1 --key/],
  ["p.csv --join h.csv --key age --y y", {}, /h.csv has no column "age"/],
  [`${JOINED} --out h.csv`, {}, /h.csv.*input/],
  ["p.csv --stack h.csv --y y", {}, /h.csv has no column "y", and every stacked file must/],
  ["p.csv --stack ./p.csv --y y", {}, /in the stack twice/],
  [
    "p.csv --stack b.csv --y z --derive z=1/y",
    { "b.csv": "y\n1\n0\n" },
    /line 3 of b.csv: "z = 1\/y" has no finite value, where y is 0/,
  ],
  ["p.csv --y y --na agee=99", {}, /missing codes of "agee".*Did you mean "age"/],
  ["p.csv --y y --derive y>3", {}, /"y>3" must be written as NAME = EXPRESSION/],
  [
    "p.csv --y y --design d.yaml",
    design("join: {file: h.csv, key: hh}\nderive:\n  a: 1\n  b: a + c"),
    /d.yaml, line 7: in the derived column "b"/,
  ],
  [
    "p.csv --y y --design d.yaml",
    design("joins: []"),
    /d.yaml, line 4: unknown key "prepare.joins". Did you mean "join"/,
  ],
  ["p.csv --y y --design d.yaml", design("na: [-9]"), /d.yaml, line 4: "na" must give each column/],
  ["p.csv --y y --design d.yaml", design("derive: {a: max(y, 1)}"), /d.yaml, line 4: .*quotes/],
  [
    "p.csv --y y --design d.yaml",
    design("join: {file: h.csv, key: y=hh, unmatched: missing}"),
    /no match in h.csv for 4 rows/,
  ],
])("%s is refused: %#", async (line, files, message) => {
  expect(await run(`estimate ${line}`, files)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("a job takes its design's steps and then its own, and its manifest records them with their files", async () => {
  const job = `version: 1
data: p.csv
design: in/d.yaml
prepare: {stack: q.csv, na: {y: 99}, derive: {z: 2 * x}}
tables: {name: a, y: z, measures: total, outputs: a.json}`;
  const files = {
    "j.yaml": job,
    "q.csv": "hh,y\n2,1\n",
    "in/d.yaml": design("join: {file: ../h.csv, key: hh}\nderive: {x: y + 1}")["d.yaml"],
  };
  const { cwd, stderr } = await run("run j.yaml", files);
  const read = (name) => JSON.parse(readFileSync(join(cwd, name), "utf8"));
  expect(read("a.json").results[0].estimate, stderr).toBe(2 * (11 + 2 * 21 + 4 * 41 + 2 * 2));
  const { inputs, tables } = read("j.manifest.json");
  expect(inputs.map(({ path }) => path).sort()).toEqual(["h.csv", "in/d.yaml", "j.yaml", "p.csv", "q.csv"]);
  expect(tables[0].settings.prepare).toMatchObject({
    stack: ["q.csv"],
    na: { y: ["99"] },
    derive: ["x = y + 1", "z = 2 * x"],
  });
  const faulty = await run("run j.yaml --check", { ...files, "j.yaml": job.replace("2 * x", "2 * q") });
  expect(faulty.stderr).toMatch(/^svyineq: j.yaml, line 4: in the derived column "z"/);
});

test("compare prepares both files, alike or each in its own way, and describe prepares its one", async () => {
  const files = {
    "n.csv": csvOf(3, { hh: (i) => i + 1, y: () => 100 }),
    ...design("join: {file: h.csv, key: hh}\nderive: {y: 2 * y}"),
  };
  const line = "compare p.csv n.csv --y y -m total --format json";
  expect((await run(`${line} --join h.csv --key hh --weight w`, files)).json().results[0].sides).toEqual([309, 700]);
  const each = await run(`${line} --design e.yaml --new-design d.yaml`, {
    ...files,
    "e.yaml": design("join: {file: h.csv, key: hh}")["d.yaml"],
  });
  expect(each.json()).toMatchObject({
    results: [{ sides: [309, 1400] }],
    settings: { newPrepare: { derive: ["y = 2 * y"] } },
  });
  expect((await run(`${line} --stack q.csv`, { ...files, "q.csv": "y\n1\n" })).stderr).toContain("under both samples");
  expect((await run("describe p.csv --design d.yaml --format json", files)).json().weights.sum).toBe(8);
});

describe("the library", () => {
  const persons = { hh: [1, 2, 1], y: [1, 2, 3] };
  const prepare = { join: { file: { id: [2, 1], w: [10, 1] }, key: "hh=id" }, derive: { z: "sum(y, by=hh)" } };
  const options = { y: "z", measures: ["total"], design: { type: "weighted", weight: "w" } };

  test("takes tables as data, in the options or in the design", () => {
    const result = estimate(persons, { ...options, prepare });
    expect(result).toMatchObject({
      results: [{ estimate: 28 }],
      settings: { prepare: { derive: ["z = sum(y, by=hh)"] } },
    });
    expect(estimate(persons, { ...options, design: { ...options.design, prepare } })).toEqual(result);
    expect(compare([persons, { ...persons, y: [0, 1, 0] }], { ...options, prepare }).results[0].sides).toEqual([
      28, 10,
    ]);
    expect(
      estimate(persons, { y: "y", measures: ["total"], prepare: { stack: [persons, { y: [4] }] } }).results[0].estimate,
    ).toBe(16);
    expect(() => estimate(persons, { y: "y", prepare: { stack: "b.csv" } })).toThrow("as columns");
  });

  test("a plugin's design keeps its own key prepare, with a warning", () => {
    const own = defineDesign({
      name: "own",
      summary: "Has the key",
      keys: { prepare: param.number() },
      build: ({ rows }, keys) => ({ weights: new Float64Array(rows).fill(keys.prepare), covariance: () => 1 }),
    });
    const given = {
      y: "z",
      measures: ["total"],
      design: { type: "own", prepare: 5 },
      prepare: { derive: "z = 2 * y" },
    };
    const { results, warnings } = estimate(persons, given, builtIns.with([own]));
    expect(results[0].estimate).toBe(60);
    expect(warnings).toContainEqual(expect.stringContaining('its own key "prepare"'));
  });
});

describe("a run of nines that a derived column hides", () => {
  // Row 4 is an adult of the second household, in area B. Row 9 is a child of the fourth, in area D.
  const data = {
    hh: Array.from({ length: 12 }, (_, i) => Math.floor(i / 3)),
    area: Array.from({ length: 12 }, (_, i) => "ABCD"[Math.floor(i / 3)]),
    age: Array.from({ length: 12 }, (_, i) => (i === 9 ? 5 : 30)),
    wage: Array.from({ length: 12 }, (_, i) => (i === 4 || i === 9 ? 9_999_999 : 1000 + 70 * i)),
  };
  const flagged = (prepare, more = {}) => {
    const { results, warnings } = estimate(data, { y: "y", measures: ["mean"], by: "area", ci: "t", prepare, ...more });
    const areas = results.filter(({ flags }) => flags?.includes("missing-code")).map(({ domain }) => domain.area);
    return { areas: areas.join(""), warnings: warnings.filter((warning) => warning.includes("--na")) };
  };

  test("is traced to its column, through several steps", () => {
    expect(flagged({ derive: { income: "sum(wage, by=hh) + 5", y: "income / count(by=hh)" } })).toEqual({
      areas: "BD",
      warnings: [expect.stringMatching(/^wage is 9999999 behind 6 rows of y, .* add --na wage=9999999\./)],
    });
  });

  test.each([
    ["the rows that an expression passes over", { derive: { y: "if(age >= 16, wage, 0)" } }, {}, "B"],
    ["the rows that are not analysed", { derive: { y: "wage / 2" } }, { where: "hh != 1 and hh != 3" }, ""],
    ["a code that is named", { derive: { y: "if(wage == 9999999, 0, wage)" } }, {}, ""],
    ["a code that is declared", { na: { wage: 9_999_999 }, derive: { y: "coalesce(wage, 0)" } }, {}, ""],
    ["a column that is not used", { derive: { z: "wage", y: "age + hh" } }, {}, ""],
  ])("spares %s", (_, prepare, more, areas) => {
    const found = flagged(prepare, more);
    expect([found.areas, found.warnings.length]).toEqual([areas, areas.length]);
  });
});

test("identifiers of 17 digits stay apart, and arithmetic that would merge them is refused", async () => {
  const files = { "t.csv": "id,y\n12345678901234567,1\n12345678901234568,2\n12345678901234569,4\n" };
  expect((await totals("t.csv --derive k=id --y sum(y,by=k)", files)).totals).toEqual({ "": 7 });
  for (const flags of ["--derive k=floor(id/10) --y sum(y,by=k)", "--y sum(y,by=id+0)"]) {
    const { status, stderr } = await run(`estimate t.csv ${flags}`, files);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/t.csv, line 2: .* keeps only 15 digits/)]);
  }
});

test("a derived name that differs in case from a column's replaces it only if it is made from it", () => {
  const data = { hh: [1, 1, 2], W: [10, 20, 30], y: [1, 2, 3] };
  const total = (derive, y) =>
    estimate(data, { y, measures: ["total"], design: { type: "weighted", weight: "W" }, prepare: { derive } })
      .results[0];
  expect(total({ w: "sum(y, by=hh)" }, "w").estimate).toBe(3 * 60);
  expect(total({ w: "w / 10" }, "y").estimate).toBe(1 + 4 + 9);
});

test("functions of a group take a row once, whatever its frequency, and so must be derived", () => {
  const data = { hh: [1, 1, 2], k: [3, 3, 1], income: [10, 10, 7] };
  const options = { frequency: "k", measures: ["total"] };
  const y = "income / count(by=hh)";
  expect(estimate(data, { ...options, y: "each", prepare: { derive: { each: y } } }).results[0].estimate).toBe(37);
  expect(() => estimate(data, { ...options, y })).toThrow(/--frequency.*--derive/);
  expect(() => estimate(data, { ...options, measures: [`mean(y=${y})`] })).toThrow(/--frequency.*--derive/);
});
