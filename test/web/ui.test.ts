import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { scratch, svyineq } from "../support/command.ts";
import { PAGE } from "./support.ts";

test("ui --out writes the page, which refers to no other file", () => {
  const { status, cwd } = svyineq(["ui", "--out", "page.html"]);
  const page = readFileSync(join(cwd, "page.html"), "utf8");
  expect(status).toBe(0);
  expect(page === readFileSync(PAGE, "utf8")).toBe(true);
  expect(page.replace(/<script.*?<\/script>/gs, "").match(/(src|href)="[^"]*"|url\(|@import/g)).toEqual([
    'href="data:,"',
  ]);
});

test("ui --out does not write over data", () => {
  const { status, cwd } = svyineq(["ui", "--out", "s.csv"], { files: { "s.csv": "y\n1\n" } });
  expect([status, readFileSync(join(cwd, "s.csv"), "utf8")]).toEqual([2, "y\n1\n"]);
});

test.skipIf(process.platform === "win32")("ui gives the page's address to the browser", () => {
  const cwd = scratch({ browser: '#!/bin/sh\nprintf %s "$1" > address\n' });
  chmodSync(join(cwd, "browser"), 0o755);
  expect(svyineq(["ui"], { cwd, env: { ...process.env, BROWSER: join(cwd, "browser") } }).status).toBe(0);
  expect(existsSync(PAGE) && readFileSync(join(cwd, "address"), "utf8")).toBe(pathToFileURL(PAGE).href);
});

test("ui says where the page is if no browser starts", () => {
  const { status, stderr } = svyineq(["ui"], { env: { ...process.env, BROWSER: join(scratch(), "none") } });
  expect([status, stderr]).toEqual([2, expect.stringContaining(`Open ${PAGE} yourself`)]);
});
