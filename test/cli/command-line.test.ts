import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { Progress } from "../../packages/cli/src/session/progress.ts";
import { BIN, scratch, svyineq as spawned } from "../support/command.ts";
import { svyineq } from "./support.ts";

const GOOD = "h,c,w,y\nA,1,1,1\nA,2,2,2\nB,1,1,3\nB,2,2,6\n";
const DESIGN = ["--weight", "w", "--strata", "h", "--psu", "c"];
const estimate = (text, ...flags) => svyineq(["estimate", "t.csv", ...flags], { files: { "t.csv": text } });

describe("bad input gets exit 2, no output, and a message that says where and what to do", () => {
  test.each([
    [
      "an unknown column",
      GOOD,
      ["--y", "y", "--by", "region"],
      /--by: t.csv has no column "region". Choose from: h, c, w, y/,
    ],
    ["no variable", GOOD, [], /Name the variable with --y/],
    ["an unknown measure", GOOD, ["--y", "y", "-m", "ginni"], /no measure "ginni". Did you mean "gini"/],
    ["an unknown preset", GOOD, ["--y", "y", "--preset", "decile"], /Did you mean "deciles"/],
    ["an unknown density", GOOD, ["--y", "y", "--density", "gausian"], /Did you mean "gaussian"/],
    [
      "an unknown parameter",
      GOOD,
      ["--y", "y", "-m", "atkinson(epsilom=1)"],
      /unknown parameter "epsilom". Did you mean "epsilon"/,
    ],
    [
      "a parameter out of range",
      GOOD,
      ["--y", "y", "-m", "quantile(p=90)"],
      /"p" is 90, but must be a number > 0 and < 1/,
    ],
    ["an unnamed argument", GOOD, ["--y", "y", "-m", "quantile(0.9)"], /as in p=0.9/],
    ["limits in the wrong order", GOOD, ["--y", "y", "-m", "group_mean(from=2, to=1)"], /from must be less than to/],
    ["a level in per cent", GOOD, ["--y", "y", "--level", "95"], /--level is "95", but must be a number > 0 and < 1/],
    ["a flag given twice", GOOD, ["--y", "y", "--where", "y > 1", "--where", "y < 5"], /--where is given twice/],
    ["an unknown flag", GOOD, ["--y", "y", "--wieght", "w"], /Did you mean --weight/],
    [
      "a design given both ways",
      GOOD,
      ["--y", "y", "--design", "scf", "--weight", "w"],
      /--design cannot be combined with --weight/,
    ],
    ["a design file that is not there", GOOD, ["--y", "y", "--design", "agency.yaml"], /agency.yaml/],
    ["text among numbers", GOOD.replace("2,6", "2,six"), ["--y", "y"], /t.csv, line 5, column "y".*"six"/],
    [
      "a missing weight",
      GOOD.replace("2,2,2", "2,,2"),
      ["--y", "y", ...DESIGN],
      /line 3, column "w": the weight is missing/,
    ],
    [
      "a negative weight",
      GOOD.replace("2,2,2", "2,-2,2"),
      ["--y", "y", ...DESIGN],
      /line 3, column "w": the weight is -2/,
    ],
    ["a missing stratum", GOOD.replace("B,1", ",1"), ["--y", "y", ...DESIGN], /line 4, column "h"/],
    ["a missing PSU", GOOD.replace("B,1", "B,"), ["--y", "y", ...DESIGN], /line 4, column "c"/],
    ["a stratum with one PSU", GOOD.replace("B,2", "B,1"), ["--y", "y", ...DESIGN], /"B".*--lonely/s],
    ["a missing size", "y,s\n1,1\n2,\n", ["--y", "y", "--size", "s"], /line 3, column "s": the size is missing/],
    ["an empty file", "", ["--y", "y"], /t.csv is empty/],
    ["a header alone", "y\n", ["--y", "y"], /t.csv.*no (data )?rows/],
    ["a ragged file", `${GOOD}B,2\n${GOOD.slice(8)}`, ["--y", "y"], /line 6/],
    ["writing over the input", GOOD, ["--y", "y", "--out", "t.csv"], /t.csv/],
  ])("%s", async (_, text, flags, message) => {
    const { status, stdout, stderr } = await estimate(text, ...flags);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  });
});

test("gzip on standard input gives what the file gives", async () => {
  const flags = ["--y", "y", ...DESIGN, "-m", "mean", "--format", "json"];
  const [row] = spawned(["estimate", "-", ...flags], { input: gzipSync(GOOD) }).json().results;
  expect(row).toEqual((await estimate(GOOD, ...flags)).json().results[0]);
  // The mean is 20/6. Totals of w·(y − mean)/6 differ by 1/18 within stratum A and by 17/18 within B.
  expect(row.se).toBeCloseTo(Math.hypot(1 / 18, 17 / 18), 14);
});

test("a result that is null gives exit 3, the other results, and the reason", async () => {
  const { status, stdout, stderr } = await estimate("y\n0\n1\n2\n", "--y", "y", "-m", "mld", "-m", "mean");
  expect(status).toBe(3);
  expect(stdout).toMatch(/mean\s+1\.00.*0\.58/);
  expect(stderr).toMatch(/1 result of 2 lacks.*mld: y is zero or negative in 1 row/);
});

test("the name given to --out chooses the format", async () => {
  const { cwd, stdout } = await estimate(GOOD, "--y", "y", "-m", "total", "--out", "r.json");
  expect(stdout).toBe("");
  expect(JSON.parse(readFileSync(join(cwd, "r.json"), "utf8")).results[0].estimate).toBe(12);
});

test("measures and designs list what is registered, and explain each", async () => {
  expect((await svyineq(["measures"])).stdout).toMatch(/atkinson\(epsilon\).*beach-davidson.*gaussian\(bandwidth\)/s);
  expect((await svyineq(["measures", "fgt"])).stdout).toMatch(
    /Formula.*Source.*alpha.*required.*reference.*default population/s,
  );
  expect((await svyineq(["designs"])).stdout).toMatch(/multistage.*acs-person/s);
  expect((await svyineq(["designs", "replicate"])).stdout).toMatch(/replicates\.method/);
  expect(await svyineq(["measures", "thiel"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Did you mean "theil"/),
  });
});

test("help is given on request, and with exit 2 when there is no command", async () => {
  expect(await svyineq(["estimate", "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Design:.*--psu.*Examples:/s),
  });
  expect(await svyineq([])).toMatchObject({ status: 2, stderr: expect.stringMatching(/Commands:/) });
});

test("progress is drawn only on a terminal, only after a while, and is wiped", () => {
  const drawn = (isTTY) => {
    let [text, clock] = ["", 0];
    const progress = new Progress({ isTTY, write: (more) => (text += more) }, () => clock);
    progress.show("Replicates", 0.1);
    clock = 1000;
    progress.show("Replicates", 0.5);
    progress.clear();
    return text;
  };
  expect(drawn(true)).toBe(`\r${"█".repeat(15)}${"░".repeat(15)}  50% Replicates\x1b[K\r\x1b[K`);
  expect(drawn(false)).toBe("");
});

test("Ctrl-C in the middle of a run leaves the old output whole, and nothing else", async () => {
  const plugin = `
    import { writeSync } from "node:fs";
    export default { kind: "measure", name: "endless", summary: "Never ends", params: {}, estimate() { writeSync(2, "started"); for (;;); } };`;
  const cwd = scratch({ "t.csv": GOOD, "endless.mjs": plugin, "out.json": "old" });
  const args = ["estimate", "t.csv", "--y", "y", "--plugin", "endless.mjs", "-m", "endless", "--out", "out.json"];
  const child = spawn(process.execPath, [BIN, ...args], { cwd });
  expect(String(await once(child.stderr, "data"))).toBe("started");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(readdirSync(cwd).sort()).toEqual(["endless.mjs", "out.json", "t.csv"]);
  expect(readFileSync(join(cwd, "out.json"), "utf8")).toBe("old");
});
