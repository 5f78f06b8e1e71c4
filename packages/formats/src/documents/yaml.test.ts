import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { param } from "@svyineq/core";
import { validate } from "@svyineq/core/internal";
import { afterAll, expect, test } from "vitest";
import { readDocument } from "../node/files.ts";
import { withLines } from "./yaml.ts";

const folder = mkdtempSync(join(tmpdir(), "svyineq-documents-"));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content: string | Buffer) {
  const path = join(folder, "file.yaml");
  writeFileSync(path, content);
  return readDocument(path, "file.yaml");
}

const TEXT = "weight: año€\nreplicates:\n  count: 80\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", `\ufeff${TEXT}`],
  ["UTF-16", utf16(`\ufeff${TEXT}`)],
  ["UTF-16 without a mark", utf16(TEXT)],
  ["big-endian UTF-16", utf16(`\ufeff${TEXT}`).swap16()],
  ["Windows-1252", Buffer.from(TEXT.replace("€", "\x80"), "latin1")],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["CR", TEXT.replaceAll("\n", "\r")],
  ["tabs", TEXT.replace("  ", "\t")],
  ["no-break spaces", TEXT.replaceAll(" ", "\u00a0")],
  ["JSON", '{"weight":"año€",\n\t"replicates": {\n\t\t"count": 80}}'],
  ["a merged alias", "weight: año€\nreplicates: { <<: &shared { count: 1 },\n  count: 80 }"],
])("reads %s", (_, content) => {
  const document = read(content);
  expect(document.value).toEqual({ weight: "año€", replicates: { count: 80 } });
  expect(document.locate(["replicates", "count"])).toBe("line 3");
});

const repeated = Array.from({ length: 9 }, (_, i) => `k${i + 1}: &k${i + 1} [${`*k${i}, `.repeat(9)}]`).join("\n");

test.each([
  ["a repeated key", "a: 1\nb: 2\na: 3", /line 3: a key is given twice.*"a: 3"/],
  ["a repeated key in JSON", '{"a": 1,\n"a": 2}', /line 2: a key is given twice/],
  ["two documents", "a: 1\n---\na: 2", /line 2: a second document/],
  ["an empty file", "", /file.yaml is empty/],
  ["only comments", "# a: 1\n", /is empty/],
  ["tabs among spaces", "a:\n  b: 1\n\tc: 2", /line 3: the indentation mixes/],
  ["a glob without quotes", "a: 1\ncolumns: *_rep", /line 2: "\*_rep" names no anchor/],
  ["a Windows path", 'file: "C:\\data\\w.csv"', /line 1: a backslash/],
  ["a key without a space", "a: 1\nb:2\nc: 3", /line 2: expected "key: value"/],
  ["a tag", "a: !run x", /line 1: a value starts with !/],
  ["an alias within itself", "a: &a [*a]", /refers to the value that holds it/],
  ["aliases that multiply", `k0: &k0 [1]\n${repeated}`, /nests or repeats/],
  ["binary data", Buffer.from([80, 75, 3, 4, 0, 0]), /not plain text/],
  ["a huge file", "#".repeat(5 * 2 ** 20), /over 4 MB/],
])("refuses %s", (_, content, message) => {
  expect(() => read(content)).toThrow(message);
});

test("says why a path cannot be read", () => {
  expect(() => readDocument(join(folder, "absent.yaml"))).toThrow(/absent.yaml: there is no such file/);
  expect(() => readDocument(folder)).toThrow(/it is a folder/);
});

test("gives every fault its line", () => {
  const params = { weight: param.text(), sizes: param.list(param.number()) };
  const document = read("# note\nwieght: w\nsizes:\n  - 1\n  - two");
  expect(() => withLines(document, () => validate(params, document.value, document.name))).toThrow(
    /line 2: unknown key "wieght". Did you mean "weight"\?\n.*line 2: "weight" is missing.*\n.*line 5: "sizes\[2\]"/,
  );
});
