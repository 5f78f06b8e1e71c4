import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const onPath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);
const executablePath = process.env.CHROMIUM ?? onPath;

/** CI must have a browser. Elsewhere, browser tests run if one is on the PATH or named by CHROMIUM. */
export const noBrowser = !executablePath && !process.env.CI;

export const launchBrowser = () => chromium.launch({ executablePath });
