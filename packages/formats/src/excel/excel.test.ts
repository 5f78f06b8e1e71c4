import { readFileSync } from "node:fs";
import * as XLSX from "@e965/xlsx";
import { describe, expect, it } from "vitest";
import {
  cellsOf,
  expectCleanSurvey,
  expectCutsRefused,
  expectDamageContained,
  load,
  numbersOf,
  openAny,
  opener,
  patched,
  saved,
} from "../../../../test/data/formats/support.ts";

const openExcel = opener("excel");

function workbook(sheets, change = (_book) => {}) {
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets))
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
  change(book);
  return XLSX.write(book, { type: "buffer", compression: true });
}

const ROWS = [
  ["region", "income", "weight"],
  ["North", 10.5, 1],
  ["Süd", 20, 2],
];
const CELLS = { region: ["North", "Süd"], income: ["10.5", "20"], weight: ["1", "2"] };
const column = (...cells) => workbook({ Data: [["id", "x"], ...cells.map((cell, i) => [i, cell])] });

describe("workbooks", () => {
  it("hold the same survey as the CSV", () => expectCleanSurvey(openExcel, "workbook.xlsx"));

  it("may have titles, blank rows, a margin, totals and footnotes", async () => {
    const total = ["Total", { t: "n", v: 30.5, f: "SUM(C5:C7)" }, 3];
    const rows = [
      ["Survey"],
      ["Year", 2020],
      [],
      [" region ", "income", "weight"],
      ROWS[1],
      [" "],
      ROWS[2],
      total,
      [],
      ["Source: us"],
    ];
    const table = await load(openExcel, workbook({ Data: rows.map((row) => [null, ...row]) }));
    expect(cellsOf(table)).toEqual(CELLS);
    expect(table.locate(1)).toBe("row 7");
    expect(table.notes.join("\n")).toMatch(
      /row 4 was taken as the header.*\n.*notes, from row 10.*\n.*totals, from row 8/,
    );
  });

  it("may have a column of row names, and rows that are all text", async () => {
    const table = await load(
      openExcel,
      workbook({
        Data: [
          [null, "a", "b"],
          ["1", "x", "y"],
          ["2", "z", 3],
        ],
      }),
    );
    expect(cellsOf(table)).toEqual({ a: ["x", "z"], b: ["y", "3"] });
  });

  it("need --skip if the header is not text", async () => {
    const bytes = workbook({ Data: [[], ["id", 2020], [1, 5]] });
    await expect(load(openExcel, bytes)).rejects.toThrow("--skip 1");
    expect(await numbersOf(openExcel, bytes, "2020", { skip: 1 })).toEqual([5]);
  });

  it("need --sheet only if several visible sheets hold data", async () => {
    const sheets = { Notes: [["About"]], Empty: [], Data: ROWS };
    await expect(load(openExcel, workbook(sheets))).rejects.toThrow(/"Notes", "Data".*--sheet/);
    await expect(load(openExcel, workbook(sheets), { sheet: "Dta" })).rejects.toThrow('Did you mean "Data"?');
    expect(cellsOf(await load(openExcel, workbook(sheets), { sheet: "data" }))).toEqual(CELLS);
    const hidden = workbook(sheets, (book) => XLSX.utils.book_set_sheet_visibility(book, "Notes", 1));
    expect(cellsOf(await load(openExcel, hidden))).toEqual(CELLS);
  });

  it("give numbers from text, booleans and formulas, and NaN for what is missing", async () => {
    const bytes = column("$1,234.50", true, { t: "n", v: 4, f: "2*2" }, "NA", null, -9, { t: "e", v: 42 }, 0.1 + 0.2);
    expect(await numbersOf(openExcel, bytes, "x", { na: ["-9"] })).toEqual([
      1234.5,
      1,
      4,
      NaN,
      NaN,
      NaN,
      NaN,
      0.1 + 0.2,
    ]);
  });

  it("give one label to a number and to its text", async () => {
    const table = await load(openExcel, column(1, "1", " a ", false, -9), { na: ["-9"] });
    expect(table.labels("x")).toEqual({ codes: Int32Array.of(0, 0, 1, 2, -1), levels: ["1", "a", "FALSE"] });
  });

  it.each([
    [{ t: "e", v: 7 }, /row 3, column "x": "#DIV\/0!".*--na/],
    ["ten", /sheet "Data", row 3, column "x": "ten" is not a number/],
    [{ t: "n", f: "A2*2" }, /row 3, column "x": "=A2\*2" has never been calculated/],
    [{ t: "n", v: 1, f: "SUBTOTAL(9,B2:B2)" }, /row 3: a row of totals/],
  ])("are refused for the cell %j", async (cell, message) => {
    await expect(numbersOf(openExcel, column(1, cell, 2), "x")).rejects.toThrow(message);
  });

  it.each([
    ["<v></v>", ""],
    ["<v>0</v>", '<calcPr fullCalcOnLoad="1"/>'],
  ])("are refused if a library left %s as a formula's value", async (value, calculation) => {
    const archive = XLSX.CFB.read(column({ t: "n", v: 77, f: "A2+1" }), { type: "buffer" });
    for (const part of archive.FileIndex.filter(({ name }) => name.endsWith(".xml"))) {
      const xml = Buffer.from(part.content).toString().replace("<v>77</v>", value);
      part.content = Buffer.from(xml.replace("</workbook>", `${calculation}</workbook>`));
    }
    const bytes = XLSX.CFB.write(archive, { type: "buffer", fileType: "zip" });
    await expect(numbersOf(openExcel, bytes, "x")).rejects.toThrow('"=A2+1" has never been calculated');
  });

  it.each([
    ["<is><t>No</t><r><t>rth</t></r></is>", "North"],
    [
      '<is><r><rPr><b/><glow/></rPr><t>S&#252;</t></r><r><t xml:space="preserve">d &amp; </t></r><r><t>O_x0073_t</t></r></is>',
      "Süd & Ost",
    ],
    ['<is><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh></is>', "東京"],
  ])("join the runs of %s", async (inline, text) => {
    const archive = XLSX.CFB.read(column(77), { type: "buffer" });
    const part = archive.FileIndex.find(({ name }) => name === "sheet1.xml");
    part.content = Buffer.from(Buffer.from(part.content).toString().replace("><v>77</v>", ` t="inlineStr">${inline}`));
    expect(cellsOf(await load(openExcel, XLSX.CFB.write(archive, { type: "buffer", fileType: "zip" }))).x).toEqual([
      text,
    ]);
  });

  it.each(["xlsx", "xls", "xlsb"])("are read as .%s, with shared texts", async (bookType) => {
    const rows = [...ROWS, ["東京", { t: "e", v: 42 }, true]];
    const bytes = XLSX.write(XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows)), {
      type: "buffer",
      bookType,
      bookSST: true,
    });
    expect(cellsOf(await load(openAny, bytes))).toEqual({
      region: ["North", "Süd", "東京"],
      income: ["10.5", "20", null],
      weight: ["1", "2", "TRUE"],
    });
  });

  it("take an error as missing if --na says so", async () => {
    expect(await numbersOf(openExcel, column(1, { t: "e", v: 7 }), "x", { na: ["#DIV/0!"] })).toEqual([1, NaN]);
  });

  it("are refused if a column that is read has merged cells", async () => {
    const bytes = workbook(
      { Data: ROWS },
      (book) => (book.Sheets.Data["!merges"] = [XLSX.utils.decode_range("A2:A3")]),
    );
    await expect(load(openExcel, bytes)).rejects.toThrow(/row 2, column "region": cells are merged/);
    expect(await numbersOf(openExcel, bytes, "income")).toEqual([10.5, 20]);
  });

  it("are refused with a remedy if they are another kind of archive", async () => {
    const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(ROWS));
    await expect(load(openExcel, XLSX.write(book, { type: "buffer", bookType: "ods" }))).rejects.toThrow(
      /not an \.xlsx/,
    );
  });

  it.each([
    [2 ** 31, /over 1024 MB/],
    [10, /is damaged/],
  ])("are not unpacked past a declared size of %i bytes", async (size, message) => {
    const bytes = workbook({ Data: ROWS });
    bytes.writeUInt32LE(size, bytes.lastIndexOf("xl/worksheets/sheet1.xml") - 22);
    await expect(load(openExcel, bytes)).rejects.toThrow(message);
  });

  it("are refused if a digit has changed in an uncompressed part", async () => {
    const bytes = XLSX.write(XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(ROWS)), { type: "buffer" });
    await expect(load(openExcel, patched(bytes, "10.5<", "19.5<"))).rejects.toThrow(/sheet1.xml" is damaged/);
  });

  it("never give part of a table", async () => {
    await expectCutsRefused(openExcel, workbook({ Data: ROWS }));
    await expectDamageContained(openExcel, workbook({ Data: ROWS }), 2);
  });

  it("are refused or read if their sheet was written wrongly, under a valid checksum", async () => {
    const archive = XLSX.CFB.read(workbook({ Data: ROWS }), { type: "buffer" });
    const part = archive.FileIndex.find(({ name }) => name === "sheet1.xml");
    const openWithSheet = (path, options) => {
      part.content = readFileSync(path);
      part.size = part.content.length;
      return openExcel(saved("book.xlsx", XLSX.CFB.write(archive, { type: "buffer", fileType: "zip" })), options);
    };
    await expectDamageContained(openWithSheet, Buffer.from(part.content), undefined);
  });
});
