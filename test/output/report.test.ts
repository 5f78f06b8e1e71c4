import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import { estimate } from "svyineq";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { runJob } from "../../packages/cli/src/job/run.ts";
import { binEdges, estimateFigures } from "../../packages/report/src/plots/figures.ts";
import { launchBrowser, noBrowser } from "../support/browser.ts";

const LABELS = ['<img src="x.png">', "</text></svg><script>document.title=1</script>", "a & b\ufffe", "constructor"];
const folder = mkdtempSync(join(tmpdir(), "svyineq-"));
const at = (name) => join(folder, name);

beforeAll(async () => {
  const rows = Array.from({ length: 400 }, (_, i) => `${100 + i * i},"${LABELS[i % 4].replaceAll('"', '""')}"`);
  writeFileSync(at("data.csv"), ["<i>pay</i>,<b>area</b>", ...rows, "5000,tiny"].join("\n"));
  const table = (name, more) => ({ name, outputs: `${name}.html`, plots: name, ...more });
  const job = {
    version: 1,
    data: "data.csv",
    design: { type: "srs" },
    defaults: { y: "<i>pay</i>", by: "<b>area</b>", measures: ["mean", "gini"] },
    tables: [
      table("report", { title: "<u>Pay</u>", rules: { suppress: { n_below: 5 } } }),
      table("withheld", { rules: { suppress: { n_below: 500 } } }),
    ],
  };
  writeFileSync(at("job.json"), JSON.stringify(job));
  await runJob(at("job.json"), {});
});
afterAll(() => rmSync(folder, { recursive: true }));

test("bins have round edges and cover the range", () => {
  expect(binEdges(1300, 151_000)).toEqual(Array.from({ length: 32 }, (_, k) => 5000 * k));
  expect(binEdges(-0.3, 0.62).slice(0, 3)).toEqual([-0.325, -0.3, -0.275]);
});

test("the figures are the population's weighted shares, with bands wider than the intervals", async () => {
  const rows = parse(readFileSync(new URL("../data/survey.csv", import.meta.url)), { columns: true });
  const kept = rows.filter(({ income }) => income !== "");
  const [y, w] = ["income", "weight"].map((name) => kept.map((row) => Number(row[name])));
  const design = { type: "weighted", weight: "w" };
  const { distribution, lorenz } = await estimateFigures((changes) =>
    estimate({ y, w }, { y: "y", design, ...changes }),
  );
  const weightOf = (from, to) => w.reduce((sum, each, i) => (y[i] > from && y[i] <= to ? sum + each : sum), 0);
  for (const [k, bin] of distribution.bins.results.entries()) {
    expect(bin.estimate).toBeCloseTo(
      weightOf(distribution.edges[k], distribution.edges[k + 1]) / weightOf(-1e9, 1e9),
      12,
    );
  }
  const { band, ci } = lorenz.results[9];
  expect(band[1] - band[0]).toBeGreaterThan(ci[1] - ci[0]);
});

test("plots are saved, but none from which a suppressed figure could be read", () => {
  expect(readdirSync(at("report"))).toEqual([
    "distribution.svg",
    "interval-1-mean.svg",
    "interval-2-gini.svg",
    "lorenz.svg",
    "polarization.svg",
  ]);
  expect(existsSync(at("withheld"))).toBe(false);
  expect(readFileSync(at("withheld.html"), "utf8")).not.toContain("<svg");
});

describe.skipIf(noBrowser)("in Chromium", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function visit(name) {
    const page = await browser.newPage();
    const [requests, messages] = [[], []];
    page.on("request", (request) => requests.push(request.url()));
    page.on("console", (message) => messages.push(message.text()));
    const url = pathToFileURL(at(name)).href;
    await page.goto(url);
    expect([requests, messages]).toEqual([[url], []]);
    expect(await page.locator("script, img, image, b, i, u, a, link, iframe, parsererror").count()).toBe(0);
    return page;
  }

  test("the report asks for nothing, shows labels as text and has every part", async () => {
    const page = await visit("report.html");
    expect(await page.title()).toBe("<u>Pay</u>");
    expect(await page.locator("h2").allTextContents()).toEqual(
      expect.arrayContaining(["Estimates", "The whole population", "Domains", "Methods"]),
    );
    expect(await page.locator("td").allTextContents()).toEqual(
      expect.arrayContaining(LABELS.map((label) => label.replace("\ufffe", "\\ufffe"))),
    );
    expect(await page.locator("figure svg").count()).toBe(5);
    expect(await page.locator("section:last-child").textContent()).toMatch(/linearization.*fewer than 5 rows/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
  });

  test("a saved plot is well-formed, and has a point for each domain that is not suppressed", async () => {
    const page = await visit("report/interval-1-mean.svg");
    expect(await page.locator("text").allTextContents()).toEqual(expect.arrayContaining([LABELS[0], "tiny"]));
    expect(await page.locator(".mark-symbol path").count()).toBe(1 + LABELS.length);
  });
});
