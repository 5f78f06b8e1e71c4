import { describe, expect, it } from "vitest";
import { double } from "../../../../test/data/formats/bytes.ts";
import {
  cellsOf,
  expectCleanSurvey,
  expectCutsRefused,
  expectDamageContained,
  fixture,
  load,
  numbersOf,
  openAny,
  opener,
  patched,
  textsOf,
} from "../../../../test/data/formats/support.ts";

const openStata = opener("stata");

const HAVEN = [8, 10, 12, 13, 14, 15].map((version) => `haven-${version}.dta`);
const PANDAS = ["114-big", "117-big", "118-big", "119-little"].map((form) => `pandas-${form}.dta`);

/** A byte with value labels and a double, in three rows. */
const RELEASE_105 = Buffer.concat([
  Buffer.from(`i\x02\x01\0\x02\0\x03\0\0\0${"\0".repeat(50)}bd`, "latin1"),
  ...[
    ["region", 9],
    ["income", 9],
    ["", 6],
    ["%8.0g", 12],
    ["%8.0g", 12],
    ["names", 9],
    ["", 9 + 64 + 3],
  ].map(([text, width]) => Buffer.from(text.padEnd(width, "\0"))),
  ...[
    [1, 1.5],
    [120, 2 ** 333],
    [127, 3],
  ].flatMap(([region, income]) => [Buffer.of(region), double(income, true)]),
  Buffer.from("\x01\0names\0\0\0\0\0\x01\0West\0\0\0\0", "latin1"),
]);

describe("Stata files", () => {
  it.each([12, 13, 14, 15])("hold the same survey as the CSV, from Stata %i", (version) =>
    expectCleanSurvey(openStata, `stata${version}.dta`, version < 14 ? ["stratum", "psu"] : undefined),
  );

  it.each(HAVEN)("give numbers, texts, labels and extended missing values: %s", async (name) => {
    const table = await load(openStata, fixture(name), {
      numbers: ["income", "tagged", "region"],
      labels: ["town", "region"],
    });
    expect([...table.numbers("income")]).toEqual([1234.56, -0.1, NaN, 1e15 + 0.5, 0, 99]);
    expect([...table.numbers("tagged")]).toEqual([1, NaN, 2, NaN, NaN, 3]);
    expect([...table.numbers("region")]).toEqual([3, 1, 2, 9, 8, 5]);
    expect(textsOf(table, "town")).toEqual(["Zürich", null, "Oslo", "NA", "Oslo", "€ zone"]);
    expect(table.labels("region")).toEqual({
      codes: Int32Array.of(2, 0, 1, 5, 4, 3),
      levels: ["West", "Süd", "East", "5", "Other (8)", "Other (9)"],
      ordered: true,
      values: ["1", "2", "3", "5", "8", "9"],
    });
  });

  it.each(HAVEN.slice(3))("give long strings: %s", async (name) => {
    const long = "0123456789".repeat(280);
    expect(cellsOf(await load(openStata, fixture(name))).essay).toEqual([long, null, "short", "short", "é", long]);
  });

  it.each(PANDAS)("give every type up to its last valid value: %s", async (name) => {
    expect(cellsOf(await load(openStata, fixture(name)))).toEqual({
      b: ["-127", "100", "0"],
      i: ["-32767", "32740", "1"],
      l: ["-2147483647", "2147483620", "2"],
      f: ["0.1", null, "1000000000"],
      d: ["0.1", "-2.5e+300", null],
      region: ["Süd", null, "West"],
      town: ["Zürich", null, "Oslo"],
    });
  });

  it("treat the first value past each integer type's range as missing", async () => {
    const bytes = patched(
      fixture("pandas-117-big.dta"),
      "\x64\x7f\xe4\x7f\xff\xff\xe4",
      "\x65\x7f\xe5\x7f\xff\xff\xe5",
    );
    const { b, i, l } = cellsOf(await load(openStata, bytes));
    expect([b[1], i[1], l[1]]).toEqual([null, null, null]);
  });

  it("match --na codes by value, in single precision for a float, and by label", async () => {
    const na = ["999999999", "Süd", "100.0"];
    expect(await numbersOf(openStata, fixture(PANDAS[0]), "f", { na })).toEqual([Math.fround(0.1), NaN, NaN]);
    const { b, region } = cellsOf(await load(openStata, fixture(PANDAS[0]), { na }));
    expect({ b, region }).toEqual({ b: ["-127", null, "0"], region: [null, null, "West"] });
  });

  it.each(["foreign-6.dta", "foreign-7.dta"])("are read in the old format of %s", async (name) => {
    const table = await load(openAny, fixture(name), { numbers: ["income", "count"], labels: ["town", "region"] });
    expect([...table.numbers("income")]).toEqual([1234.56, -0.1, NaN, 1e15 + 0.5, 0, 99]);
    // From format 113 on, the third would be a missing value.
    expect([...table.numbers("count")]).toEqual([1, NaN, 2_147_483_640, -4, 5, 6]);
    expect(textsOf(table, "town")).toEqual(["Oslo", "Bern", "Oslo", "NA", "Oslo", "Rome"]);
    expect(textsOf(table, "region")).toEqual(["East", "West", null, "East", "West", "West"]);
  });

  it("are read in format 105", async () => {
    const table = await load(openAny, RELEASE_105);
    expect(cellsOf(table)).toEqual({ region: ["West", "120", null], income: ["1.5", null, "3"] });
  });

  it("say when they assume an encoding, and obey --encoding", async () => {
    const bytes = patched(fixture(PANDAS[0]), "Oslo", "\x80\xb3\xf3d");
    const assumed = await load(openStata, bytes);
    expect(textsOf(assumed, "town")[2]).toBe("€³ód");
    expect(assumed.notes).toEqual([expect.stringContaining("Windows-1252")]);
    const told = await load(openStata, bytes, { encoding: "windows-1250" });
    expect([textsOf(told, "town")[2], told.notes]).toEqual(["€łód", []]);
    await expect(load(openStata, bytes, { encoding: "utf-8" })).rejects.toThrow(/"town".*--encoding/);
    await expect(load(openStata, bytes, { encoding: "klingon" })).rejects.toThrow(/--encoding "klingon" is unknown/);
  });

  it("name the row of a text that is read as a number", async () => {
    await expect(numbersOf(openStata, fixture("haven-14.dta"), "town", { na: ["Zürich"] })).rejects.toThrow(
      'data, row 3, column "town": "Oslo" is not a number',
    );
  });

  it("are refused with a remedy if their format is too new", async () => {
    await expect(load(openStata, patched(fixture("haven-14.dta"), "118", "121"))).rejects.toThrow(
      /format 121.*saveold/,
    );
  });

  it("are refused if they declare more rows than they can hold", async () => {
    const bytes = patched(fixture("haven-14.dta"), "<N>", "<N>\xff\xff\xff\xff\xff\xff\xff\x7f");
    await expect(load(openStata, bytes)).rejects.toThrow(/truncated.*7,108 bytes/);
  });

  it("say so if an old file ends just before its value labels", async () => {
    const bytes = fixture("haven-12.dta");
    const table = await load(openStata, bytes.subarray(0, bytes.lastIndexOf("region") - 4));
    expect(table.notes).toEqual([expect.stringMatching(/"region" names value labels/)]);
  });

  it.each(["haven-8.dta", "haven-13.dta", "pandas-119-little.dta"])("never give part of a table: %s", async (name) => {
    const rows = name.startsWith("haven") ? 6 : 3;
    const warned = (table) => table.rows === rows && table.notes.length === 1;
    await expectCutsRefused(openStata, fixture(name), {}, name === "haven-8.dta" ? warned : undefined);
    await expectDamageContained(openStata, fixture(name), rows);
  });
});
