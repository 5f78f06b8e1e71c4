import { describe, expect, it } from "vitest";
import {
  cellsOf,
  expectCleanSurvey,
  expectCutsRefused,
  expectDamageContained,
  fixture,
  load,
  numbersOf,
  opener,
  patched,
  textsOf,
} from "../../../../test/data/formats/support.ts";
import { writeSav } from "../../../../test/data/formats/write-sav.ts";

const openSpss = opener("spss");

const HAVEN = ["haven-plain.sav", "haven-bytecode.sav", "haven-zlib.zsav"];
const ROWS = [
  [1, "\x80uro"],
  [-99, ""],
  [NaN, "12345678"],
  [98, "b"],
  [151, "b"],
  [0.25, "c"],
];
const FORMS = [true, false].flatMap((little) => [0, 1, 2].map((compression) => ({ little, compression })));

describe("SPSS files", () => {
  it.each(["spss.sav", "spss.zsav"])("hold the same survey as the CSV: %s", (name) =>
    expectCleanSurvey(openSpss, name),
  );

  it.each(HAVEN)("give long names, long strings, labels and user-missing values: %s", async (name) => {
    const long = "0123456789".repeat(70);
    const table = await load(openSpss, fixture(name));
    expect(cellsOf(table)).toEqual({
      income: ["1234.56", "-0.1", null, "1000000000000000.5", "0", "99"],
      town: ["Zürich", null, "Oslo", "NA", "Oslo", "€ zone"],
      region: ["East", "West", "Süd", "Other (9)", "Other (8)", "5"],
      a_long_Variable_name: ["Yes", null, null, "-5", "-1", "No"],
      ranged: ["1", null, "98", null, null, "0"],
      sex: ["Male", "Female", null, "Female", "Male", "Male"],
      status: ["Own", "None", "Own", "None", "Own", "None"],
      essay: [long, null, "short", "short", "é", long],
      last: ["1", "2", "3", "4", "5", "6"],
    });
    expect(table.labels("a_long_Variable_name")).toMatchObject({ levels: ["-5", "-1", "Yes", "No"], ordered: true });
  });

  it("honour the missing values of a long string", async () => {
    const bytes = fixture("haven-plain.sav");
    const end = bytes.indexOf("\xe7\x03\0\0\0\0\0\0", 0, "latin1");
    const body = "\x04\0\0\0town\x02\x08\0\0\0Oslo    NA      ";
    const record = Buffer.from(`\x07\0\0\0\x16\0\0\0\x01\0\0\0\x1d\0\0\0${body}`, "latin1");
    const table = await load(openSpss, Buffer.concat([bytes.subarray(0, end), record, bytes.subarray(end)]));
    expect(textsOf(table, "town")).toEqual(["Zürich", null, null, null, null, "€ zone"]);
  });

  it.each(FORMS)("are read in their declared code page, with or without a row count: %o", async (form) => {
    for (const declared of [6, -1]) {
      const table = await load(openSpss, writeSav(ROWS, { ...form, declared, blockBytes: 13 }));
      expect(cellsOf(table)).toEqual({
        X: ["Süd", "-99", null, null, "151", "0.25"],
        S: ["€uro", null, "12345678", "b", "b", "c"],
      });
      expect(table.notes).toEqual([]);
    }
  });

  it.each([0, 1, 2])("are read across many blocks with compression %i", async (compression) => {
    const values = Array.from({ length: 140_001 }, (_, i) => (i % 9 === 0 ? i % 90 : i + 0.5 + 100));
    const bytes = writeSav(
      values.map((x) => [x, ""]),
      { compression, declared: -1, blockBytes: 300_001 },
    );
    const read = await numbersOf(openSpss, bytes, "X");
    expect([read.length, read.findIndex((x, i) => x !== values[i])]).toEqual([values.length, -1]);
  });

  it.each(FORMS)("are refused if they hold other rows than they declare: %o", async (form) => {
    await expect(load(openSpss, writeSav(ROWS, { ...form, declared: 5 }))).rejects.toThrow(/5 rows but holds more/);
    await expect(load(openSpss, writeSav(ROWS, { ...form, declared: 2 ** 31 - 1 }))).rejects.toThrow(/but holds 6/);
  });

  it("name the row of an infinite value", async () => {
    await expect(
      load(
        openSpss,
        writeSav([
          [1, ""],
          [Infinity, ""],
        ]),
      ),
    ).rejects.toThrow(/row 2, column "X".*infinite/);
  });

  it("are refused with a remedy if encrypted", async () => {
    const bytes = patched(fixture(HAVEN[0]), "$FL2", "\x1c\0\0\0\0\0\0\0ENCRYPTEDSAV");
    await expect(load(openSpss, bytes)).rejects.toThrow(/without a password/);
  });

  it.each(HAVEN)("never give part of a table: %s", async (name) => {
    await expectCutsRefused(openSpss, fixture(name));
    await expectDamageContained(openSpss, fixture(name), 6);
  });
});
