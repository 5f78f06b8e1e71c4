// The content security policy, tried against a server on this computer, with the network on.
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { noBrowser } from "../support/browser.ts";
import { scratch } from "../support/command.ts";
import { download, estimate, openFile, pages } from "./support.ts";

/** A server, and the first part of each path that it was asked for. */
async function listen() {
  const asked = new Set();
  const server = createServer((request, response) => {
    asked.add(request.url.split(/[/?]/)[1]);
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { asked, origin: `http://127.0.0.1:${server.address().port}` };
}

const WAYS = [
  "beacon",
  "fetch",
  "form",
  "frame",
  "image",
  "script",
  "socket",
  "style",
  "worker-fetch",
  "worker-script",
];

/** Runs in a page, and ends when each request has been answered or refused. */
async function request(origin) {
  const settled = (target, ...types) =>
    new Promise((done) => types.forEach((type) => target.addEventListener(type, done)));
  const add = (tag, properties) => document.body.appendChild(Object.assign(document.createElement(tag), properties));
  const inWorker = `
    try { importScripts("${origin}/worker-script"); } catch {}
    fetch("${origin}/worker-fetch", { mode: "no-cors" }).catch(() => {}).then(() => postMessage(""));`;
  navigator.sendBeacon(`${origin}/beacon`);
  add("iframe", { name: "sink" });
  add("form", { action: `${origin}/form`, target: "sink" }).submit();
  await Promise.allSettled([
    fetch(`${origin}/fetch`, { mode: "no-cors" }),
    settled(add("img", { src: `${origin}/image` }), "load", "error"),
    settled(add("script", { src: `${origin}/script` }), "load", "error"),
    settled(add("link", { rel: "stylesheet", href: `${origin}/style` }), "load", "error"),
    settled(add("iframe", { src: `${origin}/frame` }), "load"),
    settled(new WebSocket(`${origin.replace("http", "ws")}/socket`), "error", "open"),
    settled(new Worker(URL.createObjectURL(new Blob([inWorker], { type: "text/javascript" }))), "message"),
  ]);
}

describe.skipIf(noBrowser)("the policy", () => {
  const newPage = pages();

  test("stops every kind of request that a file without it makes", async () => {
    const [guarded, bare] = [await listen(), await listen()];
    const page = await newPage({ offline: false });
    await page.evaluate(request, guarded.origin);
    const control = await page.context().newPage();
    await control.goto(pathToFileURL(join(scratch({ "bare.html": "<!doctype html><body>" }), "bare.html")).href);
    await control.evaluate(request, bare.origin);
    await expect.poll(() => [...bare.asked].sort((a, b) => a.localeCompare(b)), { timeout: 30_000 }).toEqual(WAYS);
    expect([...guarded.asked]).toEqual([]);
  });

  test("lets no other script run", async () => {
    const page = await newPage();
    const ran = await page.evaluate(() => {
      document.body.append(Object.assign(document.createElement("script"), { text: "window.ran = true" }));
      return "ran" in window;
    });
    expect(ran).toBe(false);
  });

  test("has nothing to stop in a whole analysis", async () => {
    const page = await newPage({ offline: false });
    const seen = [];
    page.context().on("request", (sent) => sent.url().startsWith("blob:") || seen.push(sent.url()));
    page.on("console", (message) => seen.push(message.text()));
    await openFile(page);
    await estimate(page);
    await download(page, "Excel");
    expect(seen).toEqual([]);
  });
});
