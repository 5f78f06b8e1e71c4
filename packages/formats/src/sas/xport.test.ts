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

const openXport = opener("xpt");

const CELLS = {
  income: ["1234.56", "-0.1", null, "1000000000000000.5", "0", "99"],
  town: ["Zürich", null, "Oslo", "NA", "Oslo", "€ zone"],
  tagged: ["1", null, "2", null, null, "3"],
};

/** haven leaves out the row count that SAS writes in version 8. */
function counted(rows) {
  const card = "OBSV8   HEADER RECORD!!!!!!!";
  return patched(fixture("haven-8.xpt"), card, card + String(rows).padStart(15).padEnd(30));
}

describe("SAS transport files", () => {
  it("give numbers, texts and special missing values in version 5", async () => {
    expect(cellsOf(await load(openXport, fixture("haven-5.xpt")))).toEqual(CELLS);
  });

  it("give long names, and pass over long labels, in version 8", async () => {
    for (const bytes of [fixture("haven-8.xpt"), counted(6)]) {
      expect(cellsOf(await load(openXport, bytes))).toEqual({
        ...CELLS,
        a_long_Variable_name: ["1", "2", "3", "4", "5", "6"],
      });
    }
  });

  it("do not take the last card's padding for rows", async () => {
    expect(await numbersOf(openXport, fixture("haven-narrow.xpt"), "x")).toEqual([1, 2, 3]);
  });

  it.each([5, 60])("are refused if they declare %i rows and hold 6", async (rows) => {
    await expect(load(openXport, counted(rows))).rejects.toThrow(`the ${rows} rows that it declares`);
  });

  it("need --sheet to choose among data sets", async () => {
    const bytes = Buffer.concat([fixture("haven-5.xpt"), fixture("haven-narrow.xpt").subarray(240)]);
    await expect(load(openXport, bytes)).rejects.toThrow(/"SURVEY", "NARROW".*--sheet/);
    await expect(load(openXport, bytes, { sheet: "surve" })).rejects.toThrow('Did you mean "SURVEY"?');
    expect(cellsOf(await load(openXport, bytes, { sheet: "survey" }))).toEqual(CELLS);
    expect(await numbersOf(openXport, bytes, "x", { sheet: "NARROW" })).toEqual([1, 2, 3]);
  });

  it("are refused with a remedy if PROC CPORT wrote them", async () => {
    await expect(load(openXport, "**COMPRESSED** ".repeat(16))).rejects.toThrow(/CPORT.*LIBNAME XPORT/);
  });

  it("are refused if cut at the end of a card, within a row", async () => {
    await expect(load(openXport, fixture("haven-5.xpt").subarray(0, -80))).rejects.toThrow("last row is incomplete");
  });

  it("never give part of a table", async () => {
    await expectCutsRefused(openXport, fixture("haven-5.xpt"));
    await expectCutsRefused(openXport, counted(6));
    await expectDamageContained(openXport, fixture("haven-5.xpt"), undefined);
    await expectDamageContained(openXport, counted(6), 6);
  });
});
