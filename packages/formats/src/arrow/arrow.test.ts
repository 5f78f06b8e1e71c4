// Parquet and Arrow IPC share their conversion, and so their tests. The types-* files hold one table, written by pyarrow.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { InputError } from "@svyineq/core";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { openDataFile, readColumns } from "../../../cli/src/readers/index.ts";

const folder = mkdtempSync(join(tmpdir(), "svyineq-arrow-"));
afterAll(() => rmSync(folder, { recursive: true }));
const fixture = (name) => fileURLToPath(new URL(`../../../../test/data/${name}`, import.meta.url));
const texts = ({ codes, levels }) => Array.from(codes, (code) => levels[code] ?? null);

function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const LONG = "a name of more than twelve bytes";
const NUMBERS = {
  small: [1, NaN, -3, 4, NaN],
  income: [1.5, NaN, NaN, -2.25, 1e300],
  money: [18915.13, -0.07, NaN, 3, Number("123456789012345678.9")],
  flag: [1, 0, NaN, 1, 1],
  written: [1234.5, NaN, NaN, 7, 3],
  "net.income": [1, 2, 3, 4, 5],
};
const LABELS = {
  id: ["10601010100215261", "10601010100215262", null, "-5", "10601010100215261"],
  small: ["1", null, "-3", "4", null],
  single: ["0.1", "2.5", null, "3", "0.1"],
  region: ["Süd", LONG, null, null, "Süd"],
  large: ["01", "1", null, "01", "2"],
  view: ["Süd", LONG, null, "x", "Süd"],
  rank: ["high", "low", null, "mid", "high"],
  written: ["1,234.5", "NA", null, "7", "$3.00"],
  day: ["2020-02-29", "1969-12-31", null, "2020-02-29", "2021-01-01"],
  moment: ["2020-02-29T12:30:01.5", "2020-01-01", null, "1969-12-31T23:59:59", "2020-01-01"],
};

describe.each(["types.parquet", "types-lz4.arrow", "types-zstd.arrows"])("%s", (name) => {
  const bytes = readFileSync(fixture(name));
  const selection = { numbers: Object.keys(NUMBERS), labels: Object.keys(LABELS) };

  it("gives every type as numbers or labels, and honours --na", async () => {
    const data = await readColumns(fixture(name), selection, { na: ["-9.0"] });
    for (const [column, values] of Object.entries(NUMBERS)) expect([...data.numbers(column)], column).toEqual(values);
    for (const [column, values] of Object.entries(LABELS)) expect(texts(data.labels(column)), column).toEqual(values);
    expect(data.labels("rank")).toMatchObject({ levels: ["low", "mid", "high"], ordered: true });
  });

  it("is recognised without its extension, and through gzip", async () => {
    expect((await readColumns(save("data", gzipSync(bytes)), selection)).rows).toBe(5);
  });

  it("refuses text, dates and lists as numbers", async () => {
    await expect(readColumns(fixture(name), { numbers: ["rank"] }, { na: ["high", "low"] })).rejects.toThrow(
      'row 4, column "rank": "mid" is not a number',
    );
    await expect(readColumns(fixture(name), { numbers: ["day"] })).rejects.toThrow(/column "day".*not numbers/);
    await expect(readColumns(fixture(name), { numbers: ["list"] })).rejects.toThrow(/column "list"/);
  });

  it("refuses every truncation", async () => {
    for (let length = bytes.length - 8; length > 0; length -= 56) {
      await expect(readColumns(save(name, bytes.subarray(0, length)), selection)).rejects.toThrow("truncated");
    }
  });

  it("answers a damaged byte with an InputError or with all rows", async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
        const outcome = await readColumns(save(name, bytes.with(at, byte)), selection).catch((error) => error);
        expect(outcome instanceof InputError || outcome.rows === 5).toBe(true);
      }),
      { seed: 5, numRuns: 100 },
    );
  });
});

it.each(["duckdb.parquet", "polars-categorical.parquet", "polars.arrow"])("%s equals the clean CSV", async (name) => {
  const rows = parse(readFileSync(fixture("clean.csv")), { columns: true });
  const data = await readColumns(fixture(name), { numbers: ["income", "weight"], labels: ["region", "psu"] });
  for (const column of ["income", "weight"]) {
    expect([...data.numbers(column)]).toEqual(rows.map((row) => Number(row[column] || NaN)));
  }
  for (const column of ["region", "psu"]) expect(texts(data.labels(column))).toEqual(rows.map((row) => row[column]));
});

it("follows LZ4 blocks that refer to earlier ones", async () => {
  const data = await readColumns(fixture("linked-lz4.arrow"), { numbers: ["y"] });
  expect([...data.numbers("y")]).toEqual(Array.from({ length: 30_000 }, (_, row) => (row % 97) / 4));
});

it("locates an infinite value in a later batch", async () => {
  const table = tableFromArrays({ y: Float64Array.of(1, 2) }).concat(tableFromArrays({ y: Float64Array.of(Infinity) }));
  await expect(readColumns(save("t.arrows", tableToIPC(table)), { numbers: ["y"] })).rejects.toThrow(/row 3.*finite/);
});

it("reads Parquet a column at a time, into recycled memory", async () => {
  const file = await openDataFile(fixture("types.parquet"));
  const first = (await file.read({ numbers: ["flag"], labels: [] })).numbers("flag");
  const second = (await file.read({ numbers: ["income"], labels: [], recycle: [first] })).numbers("income");
  await file.close();
  expect(file.columnar).toBe(true);
  expect(second).toBe(first);
  expect([...second]).toEqual(NUMBERS.income);
});
