import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { InputError } from "@svyineq/core";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { openDataFile, readColumns } from "../../../cli/src/readers/index.ts";

const folder = mkdtempSync(join(tmpdir(), "svyineq-text-"));
afterAll(() => rmSync(folder, { recursive: true }));
const fixture = (name) => readFileSync(new URL(`../../../../test/data/${name}`, import.meta.url));

function save(content) {
  const path = join(folder, "t.csv");
  writeFileSync(path, content);
  return path;
}

const read = (content, selection = { numbers: ["y"] }, options = {}) =>
  readColumns(save(content), selection, { name: "t.csv", ...options });
const ys = async (content, options) => [...(await read(content, undefined, options)).numbers("y")];
const texts = (data, column) =>
  Array.from(data.labels(column).codes, (code) => data.labels(column).levels[code] ?? null);

describe("files as users save them", () => {
  const clean = fixture("clean.csv").toString();
  const expected = parse(clean, { columns: true });

  it.each([
    ...["clean.csv", "excel-europe.csv", "excel-unicode.txt", "formatted.csv", "r-export.csv", "stata-export.csv"].map(
      (name) => [name, fixture(name)],
    ),
    ["coded.csv", fixture("coded.csv"), { na: ["999999999.0"] }],
    ["gzip", gzipSync(fixture("excel-unicode.txt"))],
    ["CR", clean.replaceAll("\n", "\r")],
    ["pipes", clean.replaceAll(",", " | ")],
    ["spaces", clean.replaceAll(",\n", ",NA\n").replaceAll(",", " ")],
    ["sep=", `sep=:\n${clean.replaceAll(",", ":")}`],
    ["UTF-16 without a mark", Buffer.from(clean, "utf16le").swap16()],
    ["titles", `Survey, 2020, wave 2\n# Source: the agency\n\n${clean}`],
    ["--skip", `a,b,c,d,e\n${clean}`, { skip: 1 }],
    ["a delimiter after each row", clean.replace(/(?<!income)\n/g, ",\n")],
    ["R row names", clean.replace(/\n(?=.)/g, (_, at) => `\n"${at}",`)],
    ["NUL after a label", clean.replace("West", "West\0")],
    ["decomposed accents", clean.normalize("NFD")],
  ])("%s gives the clean file's columns", async (_, content, options) => {
    const data = await read(content, { numbers: ["income", "weight"], labels: ["region", "psu"] }, options);
    for (const column of ["income", "weight"]) {
      expect([...data.numbers(column)]).toEqual(expected.map((row) => Number(row[column] || NaN)));
    }
    for (const column of ["region", "psu"]) expect(texts(data, column)).toEqual(expected.map((row) => row[column]));
  });

  it("tells what it skipped and assumed", async () => {
    const { notes } = await read(fixture("excel-europe.csv"), { numbers: ["income"], labels: ["region"] });
    expect(notes.join("\n")).toMatch(/2 lines above the header.*decimal comma.*1 blank row.*Windows-1252.*Süd/s);
    expect((await read(clean, { numbers: ["income", "weight"], labels: ["region", "psu"] })).notes).toEqual([]);
    expect((await read("g,y\na,1\nb,2\nTotal,7\n")).notes.join()).toMatch("line 4 looks like a row of totals");
  });

  it("keeps identifiers as text, and points out those that look alike", async () => {
    const data = await read('c,y\n01,1\n1,2\n" 01",3\nNA,4\n', { numbers: ["c"], labels: ["c"] });
    expect(texts(data, "c")).toEqual(["01", "1", "01", null]);
    expect([...data.numbers("c")]).toEqual([1, 1, 1, NaN]);
    expect(data.notes.join()).toMatch(/NA as missing.*"01" and "1" count as different/);
  });

  it("reads a blank line in a file of one column as missing", async () => {
    expect(await ys("y\n1\n\n2.125")).toEqual([1, NaN, 2.125]);
    expect(await ys("Title\n\ny\n1,5\n", { decimal: "," })).toEqual([1.5]);
  });

  it("takes a column's decimal mark from the others only where its own cells leave it open", async () => {
    expect(await ys("w;y\n1,5;1.234\n")).toEqual([1234]);
    expect(await ys("w;y\n1,5;1.234\n2;1.5\n")).toEqual([1.234, 1.5]);
    expect(await ys('w,y\n1.5,"1,234"\n')).toEqual([1234]);
    expect((await read("w;y\n1,5;1.234\n")).notes.join()).toMatch("like the other columns");
    expect(await ys("w;y\n1;2,5\n1;-9,50\n", { na: ["-9,5"] })).toEqual([2.5, NaN]);
  });

  it("decodes Windows-1252, and the encoding that is given", async () => {
    expect(await ys(Buffer.from("g;y\na;12,5 \x80\n", "latin1"))).toEqual([12.5]);
    const data = await read(Buffer.from("g,y\n\xa3\xf3d\xbc,1\n", "latin1"), { labels: ["g"] }, { encoding: "latin2" });
    expect(texts(data, "g")).toEqual(["Łódź"]);
  });

  it("reads a file twice", async () => {
    const file = await openDataFile(save(gzipSync("Title\nx,y\n1,2\n")));
    expect([...(await file.read({ numbers: ["x"], labels: [] })).numbers("x")]).toEqual([1]);
    expect([...(await file.read({ numbers: ["y"], labels: [] })).numbers("y")]).toEqual([2]);
    await file.close();
  });
});

describe("bad text", () => {
  it.each([
    ["", /t\.csv is empty/],
    ["\n \n", /t\.csv is empty/],
    ["x,y\n", /header but no rows/],
    ["y\n1\n2\ntwelve\n", /line 4, column "y": "twelve" is not a number.*--na/],
    ['Title\n\nx,y\n"a\r\nb",1\n\nc,?\n', /line 7, column "y": "\?"/],
    ["x,y\n1,2\n3\n", /line 3: the row has 1 field, but the header has 2/],
    ["x,y\n1,2,3\n4,5,6\n", /line 2: the row has 3 fields/],
    ["y\n1,5\n2,5\n", /line 2.*--decimal/],
    ['x,y\n1,2\n"3,4\n5,6\n', /line 3: a quote is opened and never closed/],
    ['x,y\n1,2\n"a"b,4\n', /line 3, column "x": text follows a closing quote/],
    ["x;y\n1;7\n2;1.234\n", /line 3.*ambiguous.*--decimal/],
    ['x,y\n1,"1,234"\n', /line 2.*ambiguous/],
    ['x,y\n"1,5",1.234\n', /line 2.*ambiguous/],
    ["y,y\n1,2\n", /2 columns that match/],
    [gzipSync("x,y\n1,2\n").subarray(0, -3), /truncated or corrupt gzip/],
    [Buffer.from("\ufeffx,y\n1,2\n", "utf16le").subarray(0, -1), /not valid utf-16le/],
    [Buffer.from("BZh91AY&SY"), /not a valid bzip2 file/],
    [Buffer.of(1, 2, 0, 0, 3, 200), /neither text nor/],
  ])("refuses %j", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  it("refuses bytes that contradict the declared encoding", async () => {
    const reading = read(Buffer.from("g,y\nS\xfcd,1\n", "latin1"), { labels: ["g"] }, { encoding: "utf-8" });
    await expect(reading).rejects.toThrow(/line 2, column "g".*--encoding/);
  });
});

describe("files of many blocks", () => {
  const rows = Array.from({ length: 60_000 }, (_, row) => `"a\n\n${row % 7}\n,b",${row}\n`);

  it("joins quoted fields that span two blocks, and counts their lines", async () => {
    const data = await read(`g,y\n${rows.join("")}`, { numbers: ["y"], labels: ["g"] });
    expect([...data.numbers("y")]).toEqual(rows.map((_, row) => row));
    expect(texts(data, "g")).toEqual(rows.map((_, row) => `a\n\n${row % 7}\n,b`));
    expect(data.locate(59_999)).toBe(`line ${2 + 4 * 59_999}`);
  });

  it("settles early cells by a late one, and finds a late contradiction", async () => {
    const filler = "filler;1\n".repeat(70_000);
    expect((await ys(`g;y\na;1.234\n${filler}b;2,5\n`))[0]).toBe(1234);
    await expect(ys(`g;y\n${filler}a;1.5\n${filler}b;2,5\n`)).rejects.toThrow(/line 140003.*"2,5"/);
  });
});

describe("properties", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab1 ,;\t"\n\ré'.split("")), maxLength: 5 });
  const table = fc
    .record({
      delimiter: fc.constantFrom(",", ";", "\t"),
      ending: fc.constantFrom("\n", "\r\n", "\r"),
      rows: fc.array(fc.tuple(cell, cell, fc.boolean()), { minLength: 1, maxLength: 8 }),
    })
    .map(({ delimiter, ending, rows }) => {
      const write = (text, always) => (always || /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const lines = rows.map(([a, b, always], row) => [write(a, always), row, write(b, always)].join(delimiter));
      return { delimiter, ending, text: [["a", "y", "b"].join(delimiter), ...lines].join(ending) };
    });
  const selection = { numbers: ["y"], labels: ["a", "b"] };

  function expectAsLibrary(data, rows) {
    expect([...data.numbers("y")]).toEqual(rows.map(({ y }) => Number(y.trim() || NaN)));
    for (const column of ["a", "b"])
      expect(texts(data, column)).toEqual(rows.map((row) => row[column].replaceAll("\0", "").trim() || null));
  }

  it("finds the delimiter and splits fields as csv-parse does", async () => {
    await fc.assert(
      fc.asyncProperty(table, async ({ delimiter, text }) => {
        expectAsLibrary(await read(text, selection), parse(text, { delimiter, columns: true }));
      }),
      { seed: 2, numRuns: 500 },
    );
  });

  it("rounds as Number() does", async () => {
    const digits = (most) =>
      fc.string({ unit: fc.constantFrom(..."0123456789".split("")), minLength: 1, maxLength: most, size: "max" });
    const number = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
      fc
        .tuple(fc.constantFrom("", "-"), digits(10), digits(10))
        .map(([sign, whole, part]) => `${sign}${whole}.${part}`),
      digits(25).map((part) => `0.0000000${part}`),
      fc.bigInt(2n ** 53n - 20n, 2n ** 53n + 20n).map(String),
    );
    const cells = ["0.5", ...fc.sample(number, { seed: 3, numRuns: 20_000 })];
    expect(await ys(`y\n${cells.join("\n")}`)).toEqual(cells.map(Number));
    const european = cells.map((text) => `1;"${text.replace(".", ",")}"`);
    expect(await ys(`x;y\n${european.join("\n")}`)).toEqual(cells.map(Number));
  });

  it("refuses mutated and truncated text, or reads it as csv-parse does", async () => {
    let compared = 0;
    await fc.assert(
      fc.asyncProperty(table, fc.nat(), fc.constantFrom("", '"', "\n", "x", "\0", null), async (made, seed, insert) => {
        const at = 6 + (seed % (made.text.length - 5));
        const text = made.text.slice(0, at) + (insert === null ? "" : insert + made.text.slice(at + 1));
        const data = await read(text, selection).catch((error) =>
          error instanceof InputError ? null : Promise.reject(error),
        );
        // csv-parse allows no spaces around quotes, and keeps blank rows.
        if (!data || / "|" /.test(text) || data.notes.some((note) => /blank|ignored/.test(note))) return;
        const grammar = { delimiter: made.delimiter, record_delimiter: ["\r\n", "\n", "\r"], relax_quotes: true };
        expectAsLibrary(data, parse(text, { ...grammar, columns: true }));
        compared++;
      }),
      { seed: 4, numRuns: 1000 },
    );
    expect(compared).toBeGreaterThan(100);
  });
});
