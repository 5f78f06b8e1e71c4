// The files are R's own: see make.R.
import { describe, expect, it } from "vitest";
import {
  expectCutsRefused,
  expectDamageContained,
  fixture,
  load,
  numbersOf,
  openAny,
  opener,
  saved,
  textsOf,
} from "../../../../test/data/formats/support.ts";

const NUMBERS = {
  id: [1, 2, 3, 4, 5, 6],
  income: [1234.56, -0.1, NaN, 1e15 + 0.5, 0, 99],
  year: [2020, 2010, 2020, 2010, 2020, 2010],
  poor: [1, 0, NaN, 1, 1, 0],
  half: [3, 4, 5, 6, 7, 8],
  text: [1.5, 2, NaN, 4, 5, 6],
  sorted: [1, 2, 3, 4, 5, 6],
  region: [3, 1, 2, 9, 8, 5],
  ranged: [1, NaN, 98, NaN, NaN, 0],
};
const WIDE = "9007199254740993";
const LABELS = {
  town: ["Zürich", null, "Oslo", "NA", null, "Zürich"],
  level: ["low", "high", null, "low", "high", "low"],
  poor: ["TRUE", "FALSE", null, "TRUE", "TRUE", "FALSE"],
  region: ["East", "West", "Süd", "Other (9)", "Other (8)", "5"],
  sex: ["Male", "Female", null, "Female", "Male", "Male"],
  wide: [WIDE, null, WIDE, null, WIDE, null],
};
const SELECTION = { numbers: Object.keys(NUMBERS), labels: Object.keys(LABELS) };
const plain = fixture("frame-plain.rds");

describe("R's files", () => {
  it.each([
    ...["plain", "gzip", "bzip2", "xz", "2", "native"].map((kind) => [`frame-${kind}.rds`, undefined]),
    ["workspace.rda", "frame"],
  ])("give numbers, factors and haven's labels: %s", async (name, sheet) => {
    const table = await load(openAny, fixture(name), { ...SELECTION, sheet });
    for (const [column, values] of Object.entries(NUMBERS)) expect([...table.numbers(column)], column).toEqual(values);
    for (const [column, texts] of Object.entries(LABELS)) expect(textsOf(table, column), column).toEqual(texts);
    expect(table.labels("level")).toMatchObject({ levels: ["low", "high"], ordered: true });
    expect(table.notes).toEqual([]);
  });

  it("are tried with each ALTREP class that R itself saves", () => {
    for (const name of ["compact_intseq", "compact_realseq", "deferred_string", "wrap_real"])
      expect(plain.includes(name), name).toBe(true);
  });

  it("never give a factor's codes for its numbers", async () => {
    await expect(numbersOf(openAny, plain, "level")).rejects.toThrow('row 1, column "level": "low" is not a number');
  });

  it("tell each column's label and kind", async () => {
    const file = await openAny(saved("frame.rds", plain));
    expect(["income", "level"].map((column) => file.about(column))).toEqual([
      { label: "Net income", kind: "numbers" },
      { kind: "text" },
    ]);
    await file.close();
  });

  it("need --sheet for one of several data frames", async () => {
    await expect(load(openAny, fixture("workspace.rda"))).rejects.toThrow(/data frames "frame", "small".*--sheet/);
    expect(await numbersOf(openAny, fixture("workspace.rda"), "x", { sheet: "small" })).toEqual([5, 7]);
  });

  it.each([
    ["vector.rds", "id", /holds no data frame/],
    ["frame-ascii.rds", "id", /ascii = TRUE/],
    ["frame-plain.rds", "lists", /"lists" holds neither numbers nor text/],
    ["frame-plain.rds", "matrix", /"matrix" holds a matrix/],
  ])("are refused with the cause: %s, %s", async (name, column, message) => {
    await expect(numbersOf(opener("r"), fixture(name), column)).rejects.toThrow(message);
  });

  it("never give part of a table", async () => {
    const columns = { labels: [...SELECTION.labels, "id", "income", "text"] };
    await expectCutsRefused(opener("r"), plain, columns);
    await expectDamageContained(opener("r"), plain, 6, columns);
  });
});
