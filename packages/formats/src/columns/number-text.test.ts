import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isMissingText } from "./missing.ts";
import { parseNumberTexts } from "./number-text.ts";

const place = { name: "t.csv", column: "y", locate: (index) => `line ${index + 2}` };
const parse = (texts, rules) => [...parseNumberTexts(texts, place, rules)];

describe("numbers in text", () => {
  it.each([
    ["1e3", 1000],
    ["+.5", 0.5],
    ["1234,5", 1234.5],
    ["0,125", 0.125],
    ["1,234.50", 1234.5],
    ["1.234,50", 1234.5],
    ["1,234,567", 1234567],
    ["12,34,567.5", 1234567.5],
    ["1\u202f234,5", 1234.5],
    ["1’234.5", 1234.5],
    ["-$1,234.50", -1234.5],
    ["$(1,234.50)", -1234.5],
    ["R$ 1.234,50", 1234.5],
    ["\u221212,5 €", -12.5],
    ["CHF 12.50", 12.5],
    ["12.5-", -12.5],
    ["１７．５", 17.5],
  ])("reads %s", (text, value) => {
    expect(parse([text])).toEqual([value]);
  });

  it.each([
    "12%",
    "12k",
    "1 2",
    "1,23,4",
    "0x10",
    "Infinity",
    "1e999",
    "--1",
    "(-1)",
    "-",
    "1-2",
    "1.2.2020",
    "12 ABC",
  ])("refuses %s", (text) => {
    expect(() => parse(["1", text])).toThrow(`t.csv, line 3, column "y": "${text}" is not a number`);
  });

  it("settles a doubtful cell by another cell of the column, or by the option", () => {
    expect(parse(["1,234", "5.5"])).toEqual([1234, 5.5]);
    expect(parse(["1,234", "5,5"])).toEqual([1.234, 5.5]);
    expect(parse(["-1.005", "1.234.567"])).toEqual([-1005, 1234567]);
    expect(parse(["1.234"], { decimal: "," })).toEqual([1234]);
  });

  it("stops where nothing settles it", () => {
    expect(() => parse(["7", "1,234"])).toThrow(/line 3.*ambiguous.*--decimal "\." to read it as 1234.*as 1\.234/);
  });

  it("refuses a column with two decimal marks or two currencies", () => {
    expect(() => parse(["1.5", "1,5"])).toThrow(/line 3.*--decimal/);
    expect(() => parse(["$1", "€1"])).toThrow(/line 3.*currency/);
  });

  it("matches numeric codes by value, but not padded identifiers", () => {
    expect(parse(["-9.00", "", "NA", ".", ".a", "#N/A", "x", "9"], { na: ["-9", "x"] })).toEqual([
      ...Array(7).fill(NaN),
      9,
    ]);
    expect(["99.0", "099", "N/A"].map((text) => isMissingText(text, ["99"]))).toEqual([true, false, false]);
  });

  it("reads back amounts as Intl formats them", () => {
    const formats = [
      ["en-US", "USD"],
      ["de-DE", "EUR"],
      ["fr-FR", "EUR"],
      ["de-CH", "CHF"],
      ["en-IN", "INR"],
      ["pt-BR", "BRL"],
      ["sv-SE", "SEK"],
    ].map(([locale, currency]) => new Intl.NumberFormat(locale, { style: "currency", currency }));
    fc.assert(
      fc.property(fc.constantFrom(...formats), fc.integer(), (format, cents) => {
        expect(parse([format.format(cents / 100)])).toEqual([cents / 100]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
