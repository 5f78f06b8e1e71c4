// Usage: node bench/page.mjs [ROWS]. Times the built page in Chromium, on Linux.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { surveyFile } from "./survey.mjs";

const { chromium } = createRequire(new URL("../test/", import.meta.url))("playwright-core");
const rows = Number(process.argv[2] ?? 1e6);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const devtools = await browser.newBrowserCDPSession();
const processes = async () => (await devtools.send("SystemInfo.getProcessInfo")).processInfo;
const peakOf = ({ id }) => /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1] / 1024;
const cpuTime = async () => (await processes()).reduce((sum, each) => sum + each.cpuTime, 0);

async function timed(page, action, selector) {
  const [wall, cpu] = [performance.now(), await cpuTime()];
  await action();
  await page.waitForSelector(`${selector}:visible, .error`, { timeout: 0 });
  if (await page.isVisible(".error")) throw new Error(await page.textContent(".error"));
  return `${((performance.now() - wall) / 1000).toFixed(1)} s (${((await cpuTime()) - cpu).toFixed(1)} s of CPU)`;
}

for (const format of ["csv", "parquet"]) {
  const [file, page] = [await surveyFile({ rows, format }), await browser.newPage()];
  await page.goto(new URL("../packages/cli/bundle/svyineq.html", import.meta.url).href);
  const opening = await timed(page, () => page.setInputFiles("#picker", file), "#design-facts p");
  await page.check("#confirmed");
  await page.selectOption("#by", "region");
  const estimating = await timed(page, () => page.click("#run"), "#results");
  const peak = Math.max(...(await processes()).filter(({ type }) => type === "renderer").map(peakOf));
  console.log(`${format}: opening ${opening}; estimating ${estimating}; the tab's peak memory ${peak.toFixed(0)} MB`);
  await page.close();
}
await browser.close();
