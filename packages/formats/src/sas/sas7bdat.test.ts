import { describe, expect, it } from "vitest";
import {
  cellsOf,
  expectCutsRefused,
  expectDamageContained,
  fixture,
  load,
  numbersOf,
  opener,
  patched,
} from "../../../../test/data/formats/support.ts";
import { writeSas7bdat } from "../../../../test/data/formats/write-sas7bdat.ts";

const openSas7bdat = opener("sas");

const TOWNS = ["Zürich", "", "Baden-Baden", "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQR"];
const ROWS = Array.from({ length: 50 }, (_, i) => [i === 4 ? NaN : (i - 7) / 3, i * 1.5, TOWNS[i % 4]]);
const cells = (rows) => ({
  income: rows.map(([income]) => (Number.isNaN(income) ? null : String(income))),
  size: rows.map(([, size]) => String(size)),
  town: rows.map(([, , town]) => town || null),
});
const FORMS = [4, 8].flatMap((word) =>
  [true, false].flatMap((little) => ["", "rle", "rdc"].map((compression) => ({ word, little, compression }))),
);

describe("SAS data sets", () => {
  it("give numbers, texts and special missing values", async () => {
    expect(cellsOf(await load(openSas7bdat, fixture("haven.sas7bdat")))).toEqual({
      income: ["1234.56", "-0.1", null, "1000000000000000.5", "0", "99"],
      town: ["Zürich", null, "Oslo", "NA", "Oslo", "€ zone"],
      tagged: ["1", null, "2", null, null, "3"],
      a_long_Variable_name: ["1", "2", "3", "4", "5", "6"],
    });
  });

  it.each(FORMS)("are read whole, and without their deleted rows: %o", async (form) => {
    expect(cellsOf(await load(openSas7bdat, writeSas7bdat(ROWS, form)))).toEqual(cells(ROWS));
    const deleted = [1, 3, 12, 49];
    const kept = ROWS.filter((_, i) => !deleted.includes(i));
    expect(cellsOf(await load(openSas7bdat, writeSas7bdat(ROWS, { ...form, deleted })))).toEqual(cells(kept));
  });

  it.each(["", "rle"])("find the name of a renamed column after the rows: %j", async (compression) => {
    const table = await load(openSas7bdat, writeSas7bdat(ROWS, { compression, renamed: true }));
    expect([table.columns, table.rows]).toEqual([["income", "size", "place"], 50]);
  });

  it("keep a row whose first bytes look like metadata", async () => {
    // Its four lowest bytes are FF, as in the signature of the list of names.
    const odd = 1 - 2 ** -53;
    const bytes = writeSas7bdat([ROWS[0], [odd, 1, TOWNS[3]]], { word: 4, compression: "rle", renamed: true });
    expect(await numbersOf(openSas7bdat, bytes, "income")).toEqual([-7 / 3, odd]);
  });

  it("are read across many blocks", async () => {
    const rows = Array.from({ length: 20_000 }, (_, i) => [i, 1, ""]);
    const read = await numbersOf(openSas7bdat, writeSas7bdat(rows), "income");
    expect([read.length, read.every((x, i) => x === i)]).toEqual([20_000, true]);
  });

  it("need --encoding only for text that is not ASCII, if their own cannot be decoded", async () => {
    const bytes = writeSas7bdat(ROWS);
    bytes[70] = 42;
    expect(await numbersOf(openSas7bdat, bytes, "size")).toHaveLength(50);
    await expect(load(openSas7bdat, bytes)).rejects.toThrow(/"SAS encoding 42".*--encoding/);
  });

  it("are told from catalogs", async () => {
    const bytes = patched(fixture("haven.sas7bdat"), "\xc2\xea\x81\x60", "\xc2\xea\x81\x63");
    await expect(load(openSas7bdat, bytes)).rejects.toThrow(/catalog/);
  });

  it.each([
    { word: 8, little: true },
    { word: 4, little: false, compression: "rle" },
    { word: 8, little: false, compression: "rdc" },
  ])("never give part of a table: %o", async (form) => {
    const bytes = writeSas7bdat(ROWS.slice(0, 8), { ...form, deleted: [5] });
    await expectCutsRefused(openSas7bdat, bytes);
    await expectDamageContained(openSas7bdat, bytes, 7);
  });
});
