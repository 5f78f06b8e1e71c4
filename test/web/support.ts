import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { ROOT } from "../support/command.ts";

export const PAGE = join(ROOT, "packages/cli/bundle/svyineq.html");

/** The words that a POSIX shell makes of a command, after the program's name. */
export function wordsOf(command) {
  const { stdout } = spawnSync("bash", ["-c", `svyineq() { printf '%s\\0' "$@"; }\n${command}`], { encoding: "utf8" });
  return stdout.split("\0").slice(0, -1);
}

/** Starts a browser for the suite. What it gives opens the page afresh, and fails a test whose page throws. */
export function pages() {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());
  return async (options = {}) => {
    const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, offline: true, ...options });
    const page = await context.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    page.setDefaultTimeout(40_000);
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    await page.goto(pathToFileURL(PAGE).href);
    return page;
  };
}

export async function choose(page, button, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click(button)]);
  await chooser.setFiles(files);
}

/** Waits for `selector`, and fails at once if the page shows an error instead. */
export async function expectShown(page, selector) {
  await page.locator(`${selector}:visible, .error`).first().waitFor();
  expect(await page.locator(".error").allTextContents()).toEqual([]);
}

export async function openFile(page, file) {
  await (file ? choose(page, "#file", file) : page.click("#example"));
  await expectShown(page, "#opened");
}

export async function estimate(page) {
  await page.check("#confirmed");
  await page.click("#run");
  await expectShown(page, "#results");
}

/** What an action downloads. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export const download = (page, name) => downloaded(page, () => page.getByRole("button", { name, exact: true }).click());
