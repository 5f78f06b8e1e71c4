import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  cellsOf,
  expectCutsRefused,
  expectDamageContained,
  load,
  numbersOf,
  opener,
  saved,
} from "../../../../test/data/formats/support.ts";

const openFixedWidth = opener("fixed");

const layoutOf = (fields, more = {}) => ({
  layout: saved("layout.json", JSON.stringify({ fields, ...more }, null, 1)),
});

const FIELDS = [
  { name: "id", start: 1, width: 3 },
  { name: "town", start: 4, end: 9, type: "text" },
  { name: "income", width: 6, decimals: 2 },
  { name: "w", start: 17, width: 2, decimals: 1, repeat: 2, first: 0 },
];
const LINES = ["001Oslo  123456x1020", " 2007    -00150x 5 0", "300        12.5x . 7"];
const TEXT = `${LINES.join("\n")}\n`;
const CELLS = {
  id: ["1", "20", "300"],
  town: ["Oslo", "07", null],
  income: ["1234.56", "-1.5", "12.5"],
  w0: ["1", "0.5", null],
  w1: ["2", "0", "0.7"],
};

describe("fixed-width files", () => {
  it.each([
    ["LF", TEXT],
    ["no last line break", LINES.join("\n")],
    ["CR LF, a BOM and a DOS end mark", `\ufeff${LINES.join("\r\n")}\r\n\x1a`],
    ["CR", LINES.join("\r")],
    ["blank lines and trailing blanks", `\n${LINES.join("\n  \n")}   \n\n`],
    ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["big-endian UTF-16 without a BOM", Buffer.from(TEXT, "utf16le").swap16()],
  ])("give canonical numbers and texts with %s", async (_, bytes) => {
    const table = await load(openFixedWidth, bytes, layoutOf(FIELDS));
    expect([cellsOf(table), table.notes]).toEqual([CELLS, []]);
    expect(await numbersOf(openFixedWidth, bytes, "income", layoutOf(FIELDS))).toEqual([1234.56, -1.5, 12.5]);
  });

  it("round implied decimals as Number() rounds written ones", async () => {
    const values = fc.array(fc.bigInt(-(10n ** 19n), 10n ** 19n), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(values, fc.nat(22), fc.nat(18), async (large, decimals, cut) => {
        const digits = large.map((value) => String(value / 10n ** BigInt(cut)));
        const text = digits.map((value) => `${value.padStart(22)}\n`).join("");
        const read = await numbersOf(openFixedWidth, text, "x", layoutOf([{ name: "x", width: 22, decimals }]));
        expect(read).toEqual(digits.map((value) => Number(`${value}e-${decimals}`)));
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it("keep every digit of a long identifier", async () => {
    const ids = ["1234567890123456789012", "1234567890123456789013"];
    const table = await load(openFixedWidth, `0${ids.join("\n0")}`, layoutOf([{ name: "id", width: 23 }]));
    expect(table.labels("id").levels).toEqual(ids);
  });

  it("match --na codes as stored and as scaled", async () => {
    const options = { ...layoutOf([{ name: "x", width: 4, decimals: 2 }]), na: ["9999", "-9", "XX"] };
    const text = "9999\n  -9\n-900\n  XX\n    \n0100\n";
    expect(await numbersOf(openFixedWidth, text, "x", options)).toEqual([NaN, NaN, NaN, NaN, 1]);
    expect(cellsOf(await load(openFixedWidth, text, options)).x).toEqual([null, null, null, null, "1"]);
  });

  it("count lines across blocks, wherever a CR LF is cut", async () => {
    // 17 divides 2^20 + 1, so the first block ends between a CR and its LF.
    const text = `${"000000000000001\r\n".repeat(70_000)}00000000000000x\r\n`;
    await expect(numbersOf(openFixedWidth, text, "x", layoutOf([{ name: "x", width: 15 }]))).rejects.toThrow(
      "line 70001,",
    );
  });

  it("name the line of a short record, even if its missing field is not read", async () => {
    await expect(numbersOf(openFixedWidth, `Title\n${TEXT}`, "id", layoutOf(FIELDS))).rejects.toThrow(
      /line 1 .*--skip/,
    );
    await expect(
      numbersOf(openFixedWidth, `Title\n${TEXT.slice(0, -2)}`, "id", { ...layoutOf(FIELDS), skip: 1 }),
    ).rejects.toThrow('data, line 4 has 19 positions, but the field "w1" ends at 20');
  });

  it.each(["1 2", "1-2", "  -", "abc", "1,5"])("refuse %j as a number", async (cell) => {
    const options = layoutOf([{ name: "x", width: 3 }]);
    const message = `data, line 3, column "x": "${cell.trim()}" is not a number`;
    await expect(numbersOf(openFixedWidth, `100\n\n${cell}`, "x", options)).rejects.toThrow(message);
    await expect(load(openFixedWidth, `100\n\n${cell}`, options)).rejects.toThrow(message);
  });

  it("take a decimal comma from --decimal", async () => {
    expect(
      await numbersOf(openFixedWidth, "1,5", "x", { ...layoutOf([{ name: "x", width: 3 }]), decimal: "," }),
    ).toEqual([1.5]);
  });

  it("need to be told what positions count only if bytes and characters differ", async () => {
    const fields = [
      { name: "town", width: 4, type: "text" },
      { name: "x", width: 2 },
    ];
    const read = async (bytes, positions) =>
      cellsOf(await load(openFixedWidth, bytes, layoutOf(fields, { positions })));
    await expect(read("Oslo123\nSüd 123\n")).rejects.toThrow(/line 2 .*"positions: bytes"/);
    expect(await read("Süd 123\n", "characters")).toEqual({ town: ["Süd"], x: ["12"] });
    expect(await read("Süd 123\n", "bytes")).toEqual({ town: ["Süd"], x: ["1"] });
    expect(await read(Buffer.from("Süd 123\n", "latin1"))).toEqual({ town: ["Süd"], x: ["12"] });
    expect(await read(Buffer.from("\ufeffSüd 123\n", "utf16le"))).toEqual({ town: ["Süd"], x: ["12"] });
  });

  it("are refused without line breaks", async () => {
    await expect(load(openFixedWidth, LINES.join(""), layoutOf(FIELDS))).rejects.toThrow(/no line breaks/);
    await expect(load(openFixedWidth, "1".repeat(3e6), layoutOf(FIELDS))).rejects.toThrow(
      /line 1 has over 1,000,000 bytes/,
    );
  });

  it("never give part of a line", async () => {
    const endsWithLine = (table, n) => TEXT.slice(0, n).trimEnd() === LINES.slice(0, table.rows).join("\n");
    await expectCutsRefused(openFixedWidth, Buffer.from(TEXT), layoutOf(FIELDS), endsWithLine);
    await expectDamageContained(openFixedWidth, Buffer.from(TEXT), undefined, layoutOf(FIELDS));
  });
});

describe("layouts", () => {
  it.each([
    [{ name: "b" }, /"b" has no size/],
    [{ name: "b", start: 5, end: 4 }, /before its start/],
    [{ name: "b", start: 5, width: 2, end: 7 }, /ends at 6 by its width, not at 7/],
    [{ name: "b", start: 0, width: 2 }, /start" is 0/],
    [{ name: "b", end: 9, repeat: 2 }, /Give the "width"/],
    [{ name: "b", width: 1, first: 0 }, /is no run/],
    [{ name: "b", width: 1, type: "text", decimals: 1 }, /no decimals/],
    [{ name: "b", width: 1, decimal: 1 }, /Did you mean "decimals"/],
    [{ name: "a", width: 1, repeat: 2 }, /repeats the name "a1"/],
    [{ name: "b", width: 1000, repeat: 1000 }, /past position 1000000/],
    [{ name: "b", width: 1, repeat: 200_000 }, /number of fields/],
  ])("refuse the field %j, and give its line", async (field, message) => {
    const layout = saved("layout.yaml", `fields:\n  - {name: a1, width: 1}\n  - ${JSON.stringify(field)}\n`);
    const failure = load(openFixedWidth, TEXT, { layout });
    await expect(failure).rejects.toThrow(message);
    await expect(failure).rejects.toThrow("layout.yaml, line 3:");
  });

  it("are refused or understood, however damaged", async () => {
    const data = saved("fixed.txt", TEXT);
    const openLayout = (layout) => openFixedWidth(data, { layout });
    await expectDamageContained(openLayout, Buffer.from(JSON.stringify({ fields: FIELDS })), 3);
  });
});
