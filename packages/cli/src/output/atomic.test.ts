import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { checkWritable, writeAtomically } from "./atomic.ts";

let folder;
const at = (name) => join(folder, name);
const read = (name) => fs.readFileSync(at(name), "utf8");

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "svyineq-"));
  fs.writeFileSync(at("old.csv"), "old", { mode: 0o600 });
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

test("writes text, bytes and chunks, and creates folders", async () => {
  await writeAtomically([
    { path: at("old.csv"), content: "new" },
    { path: at("a/b/bytes"), content: Uint8Array.of(104, 105) },
    { path: at("chunks"), content: ["a", "b", "c"] },
  ]);
  expect(["old.csv", "a/b/bytes", "chunks"].map(read)).toEqual(["new", "hi", "abc"]);
  expect(fs.readdirSync(folder)).toEqual(["a", "chunks", "old.csv"]);
});

test("an error in the last file leaves the folder as it was", async () => {
  function* failing() {
    yield "half";
    throw new Error("failed");
  }
  const files = [
    { path: at("old.csv"), content: "new" },
    { path: at("new/last"), content: failing() },
  ];
  await expect(writeAtomically(files)).rejects.toThrow("failed");
  expect(fs.readdirSync(folder)).toEqual(["old.csv"]);
  expect(read("old.csv")).toBe("old");
});

test("a file that cannot be replaced leaves the others as they were", async () => {
  function* obstructing() {
    yield "new";
    fs.mkdirSync(at("last/inside"), { recursive: true });
  }
  const files = [
    { path: at("old.csv"), content: "new" },
    { path: at("fresh.csv"), content: "new" },
    { path: at("last"), content: obstructing() },
  ];
  await expect(writeAtomically(files)).rejects.toThrow(`Cannot write ${at("last")}`);
  expect(fs.readdirSync(folder)).toEqual(["last", "old.csv"]);
  expect(read("old.csv")).toBe("old");
});

test("writes through a link and keeps a private file private", async () => {
  fs.symlinkSync(at("old.csv"), at("link"));
  await writeAtomically([{ path: at("link"), content: "new" }]);
  expect(read("old.csv")).toBe("new");
  expect(fs.statSync(at("old.csv")).mode & 0o777).toBe(0o600);
});

test("refuses two outputs of one name", async () => {
  const file = { path: at("same"), content: "" };
  await expect(writeAtomically([file, file])).rejects.toThrow("Two outputs");
  expect(fs.readdirSync(folder)).toEqual(["old.csv"]);
});

test("refuses an input under any name, a folder and a missing folder", () => {
  fs.symlinkSync(at("old.csv"), at("link"));
  expect(() => checkWritable(at("link"), ["-", at("old.csv")])).toThrow("it is the input");
  expect(() => checkWritable(folder)).toThrow("it is a folder");
  expect(() => checkWritable(at("none/x.csv"))).toThrow("does not exist");
  expect(() => checkWritable(at("old.csv/x.csv"), [], { createFolders: true })).toThrow("is a file, not a folder");
  expect(() => checkWritable(at("new.csv"), [at("old.csv")])).not.toThrow();
});
