import * as XLSX from "@e965/xlsx";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { load, openAny, saved } from "../../../../test/data/formats/support.ts";

const sum = (values) => values.reduce((a, b) => a + b);
const income = Array.from({ length: 60 }, (_, row) => (1_000_000 + ((row * 791_903) % 4_000_037)) / 100);
const weight = income.map((_, row) => (100 + ((row * 37) % 89)) / 10);
const region = income.map((_, row) => "NS"[row % 2]);
const [INCOME, WEIGHT] = [income, weight].map((values) => Number(sum(values).toFixed(2)));

const withLast = (...last) => [
  ["region", "weight", "income"],
  ...income.map((y, row) => [region[row], weight[row], y]),
  last,
];
const csv = (rows) => rows.map((cells) => `${cells.join(",")}\n`).join("");
const BOTH = { numbers: ["weight", "income"], labels: ["region"] };

describe("a last row of sums", () => {
  const rows = withLast("All", WEIGHT, INCOME);
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows));
  const columns = Object.fromEntries(rows[0].map((name, k) => [name, rows.slice(1).map((cells) => cells[k])]));
  const fixed = rows.slice(1).map((cells) => `${cells.map((cell) => String(cell).padStart(12)).join("")}\n`);

  it.each([
    ["CSV", "line 62", csv(rows)],
    ["a workbook", "row 62", XLSX.write(book, { type: "buffer" })],
    ["an old workbook", "row 62", XLSX.write(book, { type: "buffer", bookType: "xls" })],
    ["Arrow", "row 61", tableToIPC(tableFromArrays(columns))],
    ["fixed width", "line 61", fixed.join(""), "input region $12. weight 12. income 12.;"],
  ])("is left out of %s, with its label", async (_, where, bytes, layout?) => {
    const table = await load(openAny, bytes, { ...BOTH, layout: layout && saved("totals.sas", layout) });
    expect([table.rows, [...table.numbers("income")], table.labels("region").levels]).toEqual([60, income, ["N", "S"]]);
    expect(table.notes).toEqual([
      `data: ${where} holds the sum of the rows above it in "weight", "income", and was left out as a row of totals.`,
    ]);
  });

  it("is left out of every later read too, and of packed columns", async () => {
    const file = await openAny(saved("totals.csv", csv(rows)));
    const first = await file.read({ numbers: ["income", "weight"], labels: [], packed: ["weight"] });
    const second = await file.read({ numbers: [], labels: ["region"] });
    expect([[...first.numbers("weight", new Float64Array(60))], second.rows]).toEqual([weight, 60]);
    await file.close();
  });

  it.each([
    ["one column alone", ["", "", INCOME]],
    ["rounded sums", ["", Math.round(WEIGHT), Math.round(INCOME)]],
    ["a sum beside a mean, called a total", ["Total", WEIGHT, 30_000]],
  ])("is known by %s", async (_, last) => {
    expect((await load(openAny, csv(withLast(...last)), { numbers: BOTH.numbers })).rows).toBe(60);
  });

  it.each([
    [
      "its other numbers are ordinary",
      withLast("N", 12.5, INCOME),
      /line 62 holds the sum .* "income", but was read as data/,
    ],
    ["it is only called a total", withLast("Total", 1, 2), /line 62 looks like a row of totals, but was read as data/],
  ])("is kept, with a warning, if %s", async (_, all, note) => {
    const table = await load(openAny, csv(all), BOTH);
    expect([table.rows, table.notes]).toEqual([61, [expect.stringMatching(note)]]);
  });

  it.each([
    [[1, 2, 3]],
    [[1, 2, 3, 4, 10]],
    [[10_000, 20_000, 30_000, 60_000]],
    [[1, 1, 2, 4, 8, 16, 32, 64]],
    [[0, 0, 0, 0]],
    [[-1, 1, 5, -2, 3]],
    [[0, 0, 1, 0, 1]],
  ])("is kept in silence where it may be chance: %j", async (values) => {
    const table = await load(openAny, `y\n${values.join("\n")}\n`, { numbers: ["y"] });
    expect([table.rows, table.notes]).toEqual([values.length, []]);
  });

  it("is not seen in sorted, heavy-tailed data", async () => {
    const draws = fc.noBias(fc.array(fc.integer({ min: 1, max: 1e6 }), { minLength: 3, maxLength: 40, size: "max" }));
    for (const uniform of fc.sample(draws, { seed: 3, numRuns: 200 })) {
      const values = uniform.map((u) => Math.round(1e7 / u)).sort((a, b) => a - b);
      expect((await load(openAny, `y\n${values.join("\n")}\n`, { numbers: ["y"] })).rows).toBe(values.length);
    }
  });
});
