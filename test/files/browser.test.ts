// The main entry of the formats package, bundled for a browser, and run where Node's globals do not exist.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import * as XLSX from "@e965/xlsx";
import { build } from "esbuild";
import { beforeAll, expect, it } from "vitest";
import { fixture, load, openAny, textsOf } from "../data/formats/support.ts";

let bundle;
let openBytes;

beforeAll(async () => {
  bundle = await build({
    entryPoints: [fileURLToPath(new URL("../../packages/formats/src/index.ts", import.meta.url))],
    bundle: true,
    write: false,
    metafile: true,
    platform: "browser",
    globalName: "formats",
    conditions: ["svyineq-source"],
  });
  const web = { TextDecoder, TextEncoder, DecompressionStream, ReadableStream, URL, atob, btoa, console };
  // Bytes cross between the two realms, so they share their classes. A page from a file has no shared memory.
  const shared = { Uint8Array, ArrayBuffer, SharedArrayBuffer: undefined };
  openBytes = runInNewContext(`var self = globalThis; ${bundle.outputFiles[0].text}; formats.openBytes`, {
    ...web,
    ...shared,
  });
});

it("reaches nothing of Node's", () => {
  const own = Object.keys(bundle.metafile.inputs).filter(
    (path) => !path.includes("node_modules") && path.endsWith(".ts"),
  );
  expect(own.filter((path) => path.includes("/node/"))).toEqual([]);
  expect(own.filter((path) => /\bBuffer[.(]|\bprocess\.[a-z]|"node:/.test(readFileSync(path, "utf8")))).toEqual([]);
  expect(Object.values(bundle.metafile.outputs)[0].imports).toEqual([]);
});

const SURVEY = { numbers: ["income", "weight"], labels: ["region", "psu"] };
const TYPES = {
  numbers: ["small", "income", "money", "flag", "written"],
  labels: ["id", "small", "single", "money", "flag", "region", "large", "view", "rank", "day", "moment"],
};
const FRAME = { numbers: ["income"], labels: ["town"] };
const plain = (table, { numbers, labels }) =>
  JSON.stringify([
    numbers.map((column) => [...table.numbers(column)]),
    labels.map((column) => textsOf(table, column)),
    table.notes,
  ]);
const book = XLSX.read(fixture("../workbook.xlsx"));

it.each([
  ...[
    "clean.csv",
    "excel-unicode.txt",
    "duckdb.parquet",
    "polars-categorical.parquet",
    "polars.arrow",
    "stata14.dta",
    "spss.sav",
    "spss.zsav",
    "workbook.xlsx",
  ].map((name) => [name, SURVEY, fixture(`../${name}`)]),
  ...["types.parquet", "types-lz4.arrow", "types-zstd.arrows"].map((name) => [name, TYPES, fixture(`../${name}`)]),
  ...["haven-8.xpt", "haven.sas7bdat", "frame-gzip.rds", "frame-bzip2.rds", "frame-xz.rds"].map((name) => [
    name,
    FRAME,
    fixture(name),
  ]),
  ["clean.csv.gz", SURVEY, gzipSync(fixture("../clean.csv"))],
  ["workbook.xls", SURVEY, XLSX.write(book, { type: "buffer", bookType: "xls" })],
  ["zip64.zip", { numbers: ["y"], labels: [] }, fixture("zip64.zip")],
])("reads %s as Node does", async (_, selection, bytes) => {
  const file = await openBytes(new Uint8Array(bytes), { name: "data" });
  expect(plain(await file.read(selection), selection)).toBe(plain(await load(openAny, bytes, selection), selection));
});

it("reads a File, with a layout", async () => {
  const layout = { name: "layout.sas", bytes: new TextEncoder().encode("input y 2-4 .1;") };
  const file = await openBytes(new File(["x125\nx030\n"], "data.txt"), { name: "data.txt", layout });
  expect([...(await file.read({ numbers: ["y"], labels: [] })).numbers("y")]).toEqual([12.5, 3]);
});
