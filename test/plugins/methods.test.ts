// Variance methods and intervals as plugins.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import {
  builtIns,
  checkInterval,
  checkVariance,
  createRegistry,
  defineInterval,
  defineVariance,
  estimate,
  InputError,
} from "svyineq";
import { describe, expect, test } from "vitest";
import { svyineq } from "../cli/support.ts";
import { dataFile, ROOT } from "../support/command.ts";
import { expectClose } from "../support/data.ts";

const guide = readFileSync(join(ROOT, "docs/adding-a-method.md"), "utf8");
const GUIDE = Object.fromEntries([...guide.matchAll(/^```ts\n\/\/ (\S+)\n(.*?)^```/gms)].map(([, ...file]) => file));
const PLUGINS = ["--plugin", "balanced.ts", "--plugin", "wilson.ts"];

describe("the guide's plugins", () => {
  // Two of ten are poor, and the variance of that rate is 0.16/9. t(9) at 0.975 is from a table.
  const files = { ...GUIDE, "t.csv": `y\n${[1, 2, 20, 21, 22, 23, 24, 25, 26, 27].join("\n")}\n` };
  const rate = "poverty_rate(of=value, line=5)";
  const t = 2.2621571627982;
  const expectWilson = (limits) => {
    expect(limits[0]).toBeLessThan(limits[1]);
    for (const limit of limits) expectClose((0.2 - limit) ** 2, (t * t * limit * (1 - limit)) / 9, 1e-9);
  };

  test("serve --variance and --ci, and are named in the result", async () => {
    const asked = ["--y", "y", "-m", rate, "-m", "mean", "--variance", "balanced", "--ci", "wilson"];
    const run = await svyineq(["estimate", "t.csv", ...PLUGINS, ...asked, "--format", "json"], { files });
    const { results, settings } = run.json();
    expectClose(results[0].se ** 2, 0.16 / 9, 1e-12);
    expectWilson(results[0].ci);
    expect(results.map(({ interval = "t" }) => interval)).toEqual(["wilson", "t"]);
    expect(settings).toMatchObject({ variance: "balanced", ci: "wilson" });
  });

  test("serve a job, and its report names them", async () => {
    const table = {
      name: "a",
      y: "y",
      measures: rate,
      variance: "balanced",
      ci: "wilson",
      outputs: ["a.csv", "a.html"],
    };
    const job = { version: 1, data: "t.csv", plugins: Object.keys(GUIDE), tables: [table] };
    const { status, stderr, cwd } = await svyineq(["run", "job.json"], {
      files: { ...files, "job.json": JSON.stringify(job) },
    });
    expect(status, stderr).toBe(0);
    const [row] = parse(readFileSync(join(cwd, "a.csv")), { columns: true, bom: true });
    expectWilson([row.ci_lower, row.ci_upper].map(Number));
    const report = readFileSync(join(cwd, "a.html"), "utf8");
    expect(["balanced", "wilson", "undefined"].map((word) => report.includes(word))).toEqual([true, true, false]);
  });

  test("balanced replicates give a total R survey's standard error", async () => {
    const design = "--weight weight --strata stratum --psu psu --fpc psu_count".split(" ");
    const asked = "--y income -m total --variance balanced --ci t --format json".split(" ");
    const { results } = (
      await svyineq(["estimate", dataFile("survey.csv"), ...PLUGINS, ...design, ...asked], {
        files,
      })
    ).json();
    // From test/designs/release.R: for a total, the jackknife's is the design's.
    expectClose(results[0].se, 552985821.584759, 1e-10);
  });

  test("pass the check, and fail it once spoilt", async () => {
    const check = (own) => svyineq(["check", ...PLUGINS], { files: own });
    expect(await check(GUIDE)).toMatchObject({ status: 0, stdout: expect.stringContaining("2 passed, 0 failed") });
    const { status, stdout } = await check({
      "balanced.ts": GUIDE["balanced.ts"].replace("4 / names.length", "1 / names.length"),
      "wilson.ts": GUIDE["wilson.ts"].replace("(t * t) / n", "t / n"),
    });
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /FAIL +variance +balanced.*is 0.25 times the design's.*FAIL +interval +wilson.*a proportion/s,
    );
  });
});

test("a table inherits from a job's defaults the options that its plugin method takes, and no others", async () => {
  const plugin = `import { builtIns } from "svyineq"; export default { ...builtIns.get("variance", "bootstrap"), name: "own" };`;
  const tables = ["own", "jackknife"].map((name) => ({ name, variance: name, outputs: `${name}.json` }));
  const defaults = { y: "y", measures: "mean", replicates: 50, seed: 4, ci: "percentile" };
  const job = JSON.stringify({ version: 1, data: "t.csv", plugins: ["own.mjs"], defaults, tables });
  const files = { "own.mjs": plugin, "job.json": job, "t.csv": "y\n1\n2\n4\n9\n" };
  const { status, stderr, cwd } = await svyineq(["run", "job.json"], { files });
  expect(status, stderr).toBe(0);
  const [own, other] = tables.map(({ outputs }) => JSON.parse(readFileSync(join(cwd, outputs), "utf8")).settings);
  expect(own).toMatchObject({ variance: "own", replicates: 50, seed: 4, ci: "percentile" });
  expect([other.replicates, other.ci]).toEqual([undefined, "auto"]);
});

const method = (build, more) => defineVariance({ name: "own", summary: "A test", build, ...more });
const interval = (limits) => defineInterval({ name: "own", summary: "A test", limits });
const deleting = (scale) =>
  method(({ firstStage }) => {
    const { stratumOf, sizes, fractions } = firstStage();
    return { deletions: { scales: Float64Array.from(stratumOf, (h) => scale(sizes[h], fractions[h])) } };
  });
const linearizing = (covariance) => method(({ design }) => ({ linearize: { covariance: covariance(design) } }));
const drawing = (change, seed) =>
  method(
    (input, options) => {
      const { draws } = builtIns.get("variance", "bootstrap").build(input, { ...options, ...seed });
      return { draws: { ...draws, ...change(draws) } };
    },
    { options: { replicates: 200, seed: 1 } },
  );

describe("the check of a variance method", () => {
  test("passes one that refuses some designs, but not one that refuses all", () => {
    const only = (size) =>
      deleting((n, f) => {
        if (n !== size || f > 0) throw new InputError("Not this design.");
        return (n - 1) / n;
      });
    expect(checkVariance(only(2)).failures).toEqual([]);
    expect(checkVariance(only(3)).failures).toEqual([expect.stringMatching(/Not this design/)]);
  });

  let calls = 0;
  test.each([
    ["lacks (n − 1)/n", deleting((_, f) => 1 - f), /2 PSUs a stratum: a mean's variance is 2 times/],
    ["lacks the correction", deleting((n) => (n - 1) / n), /2 PSUs of 4 a stratum: a mean's variance is 2 times/],
    ["ignores the strata", linearizing(() => (a, b) => a.reduce((sum, z, i) => sum + z * b[i], 0)), /30 PSUs/],
    ["has no covariances", linearizing((design) => (a) => design.covariance(a, a)), /covariance: /],
    ["changes between runs", deleting((n, f) => ((1 - f) * (n - 1)) / n + 1e-12 * calls++), /two runs differ/],
    ["ignores its seed", drawing(() => ({}), { seed: 5 }), /seed: it has no effect/],
    [
      "halves every weight",
      drawing(({ floors, gains }) => ({ floors: floors.map((x) => x / 2), gains: gains.map((x) => x / 2) })),
      /a total's variance/,
    ],
    [
      "counts --size twice",
      method(({ design: { replicates, weights: own }, weights }) => ({
        replicates: { ...replicates, weights: (r) => replicates.weights(r).map((w, i) => (w * weights[i]) / own[i]) },
      })),
      /size: .*from design.weights/,
    ],
  ])("fails one that %s", (_, definition, fault) => {
    expect(checkVariance(definition).failures).toContainEqual(expect.stringMatching(fault));
  });
});

describe("the check of an interval", () => {
  test.each([
    ["is reversed", ({ value, se }, { t }) => [value + t * se, value - t * se], /order/],
    ["takes a one-sided value", ({ value, se }, { t }) => [value - 0.84 * t * se, value + t * se], /16% of the margin/],
    ["ignores the level", ({ value, se }) => [value - 1.96 * se, value + 1.96 * se], /must narrow/],
    ["gives NaN", () => [NaN, NaN], /a mean, order/],
  ])("fails one that %s", (_, limits, fault) => {
    expect(checkInterval(interval(limits)).failures[0]).toMatch(fault);
  });
});

const data = { y: [1, 2, 4, 9] };

test.each([
  [method(() => ({})), /build must give one of/],
  [method(() => ({ linearize: {} })), /linearize needs covariance/],
  [method(() => ({ deletions: { scales: Float64Array.of(0.75) } })), /a scale for each PSU/],
  [method(() => ({ replicates: { names: ["a"], scales: [1], weights: () => Float64Array.of(1) } })), /for each row/],
  [drawing(() => ({ times: () => [0.5, 1, 1, 0.5] })), /Uint8Array with a count for each PSU/],
  [drawing(() => ({ gains: 1 })), /a number for each stratum/],
  [method(() => JSON.parse("{")), /"own" from a plugin failed/],
])("a malformed scheme is refused: %#", (definition, message) => {
  const options = { y: "y", measures: ["mean"], variance: "own" };
  expect(() => estimate(data, options, builtIns.with(definition))).toThrow(message);
});

test("a method's options are recorded, and others are refused", () => {
  const registry = builtIns.with(drawing(() => ({})));
  const run = (more) => estimate(data, { y: "y", measures: ["mean"], variance: "own", ci: "t", ...more }, registry);
  expect(run({ seed: 3 }).settings).toMatchObject({ variance: "own", replicates: 200, seed: 3 });
  expect(() => run({ jackknife: "standard" })).toThrow(/--jackknife applies only/);
});

describe("a registry assembled by hand", () => {
  const parts = [builtIns.get("measure", "mean"), builtIns.get("design", "srs"), ...builtIns.list("density")];
  const own = deleting((n) => (n - 1) / n);
  const run = (options) => estimate(data, { y: "y", measures: ["mean"], ...options }, createRegistry([...parts, own]));

  test.each(["variance", "interval"])("has every built-in %s", (kind) => {
    const names = (registry) => registry.list(kind).map(({ name }) => name);
    expect(names(createRegistry(parts))).toEqual(names(builtIns));
  });

  test.each(["linearized", "jackknife", "own"])("gives s²/n by the method %s", (variance) => {
    expectClose(run({ variance, ci: "t" }).results[0].se ** 2, 38 / 3 / 4, 1e-12);
  });

  test("gives the bootstrap's intervals", () => {
    const options = { variance: "bootstrap", ci: "percentile" };
    expect(run(options).results[0].ci).toEqual(
      estimate(data, { y: "y", measures: ["mean"], ...options }).results[0].ci,
    );
  });
});
