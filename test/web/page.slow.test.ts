// The page as it is used, in Chromium with the network off.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as XLSX from "@e965/xlsx";
import axe from "axe-core";
import { describe, expect, test } from "vitest";
import { csvOf } from "../cli/support.ts";
import { noBrowser } from "../support/browser.ts";
import { dataFile, scratch, svyineq } from "../support/command.ts";
import { choose, download, downloaded, estimate, expectShown, openFile, pages, wordsOf } from "./support.ts";

const upload = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
const focused = (page) => page.evaluate(() => document.activeElement.id || document.activeElement.textContent);

/** Without the last digits, in which two JavaScript engines may differ. */
const rounded = (csv) => String(csv).replace(/\d+\.\d{8,}/g, (number) => Number(number).toPrecision(10));

async function tabTo(page, wanted) {
  for (let presses = 0; presses < 60 && (await focused(page)) !== wanted; presses++) await page.keyboard.press("Tab");
  expect(await focused(page)).toBe(wanted);
}

async function expectErrorAt(page, id, message) {
  const error = page.locator(`.field:has(#${id}) > .error`);
  await error.waitFor();
  expect(await error.textContent()).toMatch(message);
  expect(await page.getAttribute(`#${id}`, "aria-describedby")).toContain(await error.getAttribute("id"));
}

describe.skipIf(noBrowser)("the page", () => {
  const newPage = pages();

  test("offers downloads that its job and its command make again", async () => {
    const page = await newPage();
    await openFile(page);
    await page.selectOption("#by", "region");
    await estimate(page);
    const saved = {};
    for (const button of ["Excel", "CSV", "Report", "LaTeX", "Download the job file", "Download the example’s data"]) {
      const { name, bytes } = await download(page, button);
      saved[name] = bytes;
    }
    const cwd = scratch(saved);
    const made = (path) => readFileSync(join(cwd, path), "utf8");
    const command = wordsOf(await page.textContent("#command"));
    expect(svyineq(wordsOf(await page.textContent("#run-job")), { cwd }).status).toBe(0);
    expect(rounded(made("results/survey-estimates.csv"))).toBe(rounded(saved["survey-estimates.csv"]));
    expect(rounded(made("results/survey-estimates.html"))).toBe(rounded(saved["survey-estimates.html"]));
    expect(svyineq([...command, "--format", "tex"], { cwd }).stdout).toBe(String(saved["survey-estimates.tex"]));

    await page.check("#wide");
    const wide = svyineq([...command, "--format", "csv", "--wide"], { cwd }).stdout;
    expect(rounded(wide)).toBe(rounded((await download(page, "CSV")).bytes));

    const gini = svyineq([...command, "--format", "json"], { cwd })
      .json()
      .results.find(({ measure }) => measure === "gini");
    expect(await page.locator(".headline div", { hasText: "Gini" }).textContent()).toContain(gini.estimate.toFixed(4));
    expect(await page.locator("#report svg").count()).toBe(10);
    const { Estimates } = XLSX.read(saved["survey-estimates.xlsx"]).Sheets;
    expect(Object.values(Estimates).some(({ v }) => Math.abs(v - gini.estimate) < 1e-12)).toBe(true);
  });

  test("goes from a file to a download by keyboard alone", async () => {
    const page = await newPage();
    const { keyboard } = page;
    const chooser = page.waitForEvent("filechooser");
    await tabTo(page, "file");
    await keyboard.press("Enter");
    await (await chooser).setFiles(dataFile("stata14.dta"));
    await expectShown(page, "#opened");
    await tabTo(page, "by");
    await keyboard.type("region");
    await tabTo(page, "run");
    await keyboard.press("Enter");
    await expectErrorAt(page, "confirmed", /Check the design/);
    expect(await focused(page)).toBe("confirmed");
    await keyboard.press("Space");
    await keyboard.press("Enter");
    await expectShown(page, "#results");
    expect(await focused(page)).toBe("results-title");
    await tabTo(page, "CSV");
    const { name, bytes } = await downloaded(page, () => keyboard.press("Enter"));
    expect([name, String(bytes)]).toEqual(["stata14-estimates.csv", expect.stringContaining("West")]);
  });

  test("takes a dropped file, shows its text as text, and applies a missing code only when told to", async () => {
    const page = await newPage();
    const text = csvOf(40, { "<b>x</b>": () => "<i>y</i>", income: (i) => (i < 4 ? 9999999 : 100 * i) });
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], "dropped.csv"));
      return transfer;
    }, text);
    await page.dispatchEvent(".drop", "drop", { dataTransfer });
    await expectShown(page, "#opened");
    await page.selectOption("#kind", "srs");
    await page.selectOption("#by", "<b>x</b>");
    await estimate(page);
    expect(await page.locator("b, i").count()).toBe(0);
    const mean = () => page.locator(".headline strong").first().textContent();
    // (4 × 9,999,999 + 100 × (4 + … + 39)) / 40 = 1,001,934.9, and then 77,400 / 36.
    expect(await mean()).toMatch(/^1,001,935$/);
    await page.getByRole("button", { name: "Treat as missing" }).click();
    expect([await page.inputValue("#na"), await page.textContent("#suspects")]).toEqual(["income=9999999", ""]);
    expect(await page.textContent("#stale")).toMatch(/earlier settings/);
    await page.click("#run");
    await page.locator("#stale:empty").waitFor({ state: "attached" });
    expect(await mean()).toMatch(/^2,150(\.0)?$/);
  });

  test("puts each error beside its field, and takes it away when the field changes", async () => {
    const page = await newPage();
    await choose(page, "#file", upload("empty.csv", ""));
    await expectErrorAt(page, "file", /empty.csv is empty/);
    await openFile(page);
    await page.selectOption("#weight", "sex");
    await expectErrorAt(page, "weight", /line 2, column "sex"/);
    await page.selectOption("#weight", "weight");
    await page.fill("#y", "incme");
    await page.getByText("Population and inference").click();
    await page.fill("#where", "age >");
    await page.getByText("Population and inference").click();
    await page.check("#confirmed");
    await page.click("#run");
    await expectErrorAt(page, "y", /Did you mean "income"/);
    await expectErrorAt(page, "where", /expected a name or a number/);
    expect([await focused(page), await page.getAttribute("#y", "aria-invalid")]).toEqual(["y", "true"]);
    await page.fill("#y", "income");
    expect([await page.locator(".error").count(), await page.getAttribute("#y", "aria-invalid")]).toEqual([1, null]);
  });

  test("keeps the choices while the file is read in another way", async () => {
    const page = await newPage();
    await openFile(page, dataFile("workbook.xlsx"));
    await page.selectOption("#by", "region");
    await page.getByText("How to read the file").click();
    await page.fill("#sheet", "Wave 9");
    await page.keyboard.press("Enter");
    await expectErrorAt(page, "sheet", /Choose from: Survey/);
    await page.fill("#sheet", "Survey");
    await page.keyboard.press("Enter");
    await expectShown(page, "#opened");
    expect(await page.inputValue("#by")).toBe("region");
  });

  test("follows a design file to its second file", async () => {
    const page = await newPage();
    const design =
      "type: replicate\r\nweight: weight\r\nreplicates: { file: survey_bootstrap.csv, key: id, columns: 'bsw*', method: bootstrap }\r\n";
    await openFile(page, dataFile("survey.csv"));
    await page.selectOption("#kind", "ready-made:scf");
    expect(await page.inputValue("#written")).toContain("wt1b");
    await page.selectOption("#kind", "written");
    await choose(page, "#load-design", upload("design.yaml", Buffer.from(`\ufeff${design}`, "utf16le")));
    await page.getByText("needs the file survey_bootstrap.csv").waitFor();
    await page.setInputFiles("#others", dataFile("survey_bootstrap.csv"));
    await estimate(page);
    expect(await page.locator("#report header").textContent()).toMatch(/bootstrap replicates/);
    expect(await page.textContent("#stale")).toBe("");
    expect((await download(page, "Download the design file that it names")).name).toBe("survey-design.yaml");
  });

  test.each(["the button", "Escape"])("shows progress, cancels by %s, and then works again", async (way) => {
    const page = await newPage();
    await openFile(page);
    await page.getByText("Population and inference").click();
    await page.selectOption("#variance", "bootstrap");
    await page.fill("#replicates", "100000");
    await page.check("#confirmed");
    await page.click("#run");
    await page.locator("#status", { hasText: /bootstrap/i }).waitFor();
    await expect.poll(() => page.getAttribute("#progress", "value"), { timeout: 60_000 }).toMatch(/^0\.\d/);
    await (way === "Escape" ? page.keyboard.press("Escape") : page.click("#cancel"));
    expect([await page.textContent("#status"), await focused(page)]).toEqual(["Cancelled.", "run"]);
    await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0);
    expect(await page.isVisible("#results")).toBe(false);
    await page.selectOption("#variance", "");
    await estimate(page);
  });

  test.each([1400, 320])("breaks no rule of axe-core, and does not scroll sideways, at %i pixels", async (width) => {
    const page = await newPage({ viewport: { width, height: 800 } });
    await page.evaluate(axe.source);
    const faults = () =>
      page.evaluate(async () => [
        ...(await window.axe.run()).violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 100)}`),
        ...[...document.querySelectorAll("html, form, #output")].flatMap((part) =>
          part.scrollWidth > part.clientWidth ? part.localName : [],
        ),
      ]);
    expect(await faults()).toEqual([]);
    await openFile(page);
    await page.selectOption("#by", "region");
    await estimate(page);
    await page.fill("#y", "incme");
    await page.click("#run");
    await expectErrorAt(page, "y", /incme/);
    for (const summary of await page.locator("summary").all()) await summary.click();
    expect(await faults()).toEqual([]);
  });
});
