import * as XLSX from "@e965/xlsx";
import { toColumnSource } from "@svyineq/core/internal";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { fixture, load, openAny, patched, saved, textsOf } from "../../../../test/data/formats/support.ts";
import { Decoder } from "./decoder.ts";

describe("one label in two Unicode forms is one level", () => {
  const town = ["Z\u00fcrich", "Zu\u0308rich", "Oslo"];
  const expected = { codes: Int32Array.of(0, 0, 1), levels: ["Z\u00fcrich", "Oslo"] };
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([["town"], ...town.map((text) => [text])]));

  it.each([
    ["CSV", `town\n${town.join("\n")}`],
    ["a workbook", XLSX.write(book, { type: "buffer" })],
    ["Arrow", tableToIPC(tableFromArrays({ town }))],
    ["fixed width", town.map((text) => `${text}      \n`).join(""), "input town $ 1-10;"],
  ])("in %s", async (_, bytes, layout?) => {
    expect((await load(openAny, bytes, { layout: layout && saved("town.sas", layout) })).labels("town")).toMatchObject(
      expected,
    );
  });

  it.each(["haven-14.dta", "haven-plain.sav", "haven-8.xpt", "haven.sas7bdat"])("in %s", async (name) => {
    const table = await load(openAny, patched(fixture(name), "\xe2\x82\xac zone", "Zu\xcc\x88rich"), {
      labels: ["town"],
    });
    expect(table.labels("town").levels).toEqual(["Z\u00fcrich", "Oslo", "NA"]);
  });

  it("in the library's arrays and Arrow tables", () => {
    for (const data of [{ town }, tableFromArrays({ town })])
      expect(toColumnSource(data).labels("town")).toMatchObject(expected);
  });
});

describe("a text that is cut within a character", () => {
  it("keeps its encoding in SPSS", async () => {
    const table = await load(openAny, patched(fixture("haven-plain.sav"), "\xe2\x82\xac zone", "S\xc3\xbcd ab\xc3"), {
      labels: ["town"],
    });
    expect(textsOf(table, "town")).toEqual(["Zürich", null, "Oslo", "NA", "Oslo", "Süd ab"]);
    expect(table.notes).toEqual([expect.stringContaining("ends within a character")]);
  });

  it.each([
    ["utf-8", ["abc\xe2\x82"], 5, ["abc"]],
    ["utf-8", ["Caf\xe9"], 8, ["Café"]],
    ["utf-8", ["Caf\xe9", "S\xfcd"], 4, ["Café", "Süd"]],
    [undefined, ["Caf\xe9"], 4, ["Café"]],
    ["shift_jis", ["\x93\x8c\x8b"], 3, ["東"]],
  ])("is told from older text, if the file declares %s: %j", (declared, raws, width, texts) => {
    expect(new Decoder("f", declared, undefined).texts(raws, "c", width)).toEqual(texts);
  });
});

// The bytes are those of Python's codec cp949.
it.each(["windows-949", "cp949", "euc-kr"])("reads all Hangul as %s", async (encoding) => {
  const raw = "\xbc\xad\xbf\xef\x81\x41\x8c\x63\xc6\x52";
  expect(new Decoder("f", encoding, undefined).texts([raw], "c")).toEqual(["서울갂똠힣"]);
  expect(textsOf(await load(openAny, Buffer.from(`g\n${raw}\n`, "latin1"), { encoding }), "g")).toEqual(["서울갂똠힣"]);
});

it.each(["dta", "sav", "xpt", "sas7bdat"])("gives the variable labels and kinds of a .%s file", async (extension) => {
  const file = await openAny(saved("data", fixture(`described.${extension}`)));
  expect(file.columns.map((column) => file.about(column))).toEqual([
    { label: "Net income, €", kind: "numbers" },
    { kind: "text" },
  ]);
  await file.close();
});
