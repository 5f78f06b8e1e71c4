import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { csvOf } from "../cli/support.ts";
import { noBrowser } from "../support/browser.ts";
import { scratch } from "../support/command.ts";
import { expectClose } from "../support/data.ts";
import { download, estimate, openFile, pages } from "./support.ts";

const ROWS = 1_000_000;

describe.skipIf(noBrowser)("the page", () => {
  const newPage = pages();

  test("handles a million rows", async () => {
    const columns = {
      weight: () => 2.5,
      region: (i) => (i % 2 ? "North" : "South"),
      income: (i) => ((i * 7919) % ROWS) + 1,
    };
    const page = await newPage();
    page.setDefaultTimeout(110_000);
    await openFile(page, join(scratch({ "large.csv": csvOf(ROWS, { ...columns, year: () => 2024 }) }), "large.csv"));
    expect(await page.textContent("#column-lines")).toMatch(/North, South.*1,000,000.*1 to 1000000/);
    await page.selectOption("#by", "region");
    await estimate(page);
    const { results } = JSON.parse((await download(page, "JSON")).bytes);
    const whole = (name) => results.find(({ measure, n }) => measure === name && n === ROWS);
    // The incomes are 1 to n, whose sample variance is n(n + 1)/12 and whose Gini is (n − 1)/3n.
    expectClose(whole("mean").estimate, (ROWS + 1) / 2, 1e-12);
    expectClose(whole("mean").se, Math.sqrt((ROWS + 1) / 12), 1e-9);
    expectClose(whole("gini").estimate, (ROWS - 1) / (3 * ROWS), 1e-9);
  });
});
