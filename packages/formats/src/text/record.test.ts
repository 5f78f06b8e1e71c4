import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import fc from "fast-check";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { readColumns } from "../../../cli/src/readers/index.ts";
import { Scratch } from "./scratch.ts";

// After a change to the source, run this file with -u, and then the other tests.
test("record.wasm.ts is assembly/record.ts, compiled", async () => {
  const baseDir = fileURLToPath(new URL("../../assembly/", import.meta.url));
  const flags = "-O3 --enable simd --runtime stub --importMemory --noAssert --outFile record.wasm".split(" ");
  let binary;
  const { error } = await asc.main(["record.ts", "--baseDir", baseDir, ...flags], {
    stderr: process.stderr,
    writeFile: (_, contents) => {
      binary = Buffer.from(contents);
    },
  });
  expect(error).toBeNull();
  await expect(
    `// Compiled from assembly/record.ts by record.test.ts.\nexport const RECORD_WASM: string =\n  "${binary.toString("base64")}";\n`,
  ).toMatchFileSnapshot("record.wasm.ts");
});

test("the WebAssembly takes plain fields, and stops at the first other one", () => {
  const numbers = [0, 2, 3].map((field) => ({ field, rules: {}, packed: false }));
  const scratch = new Scratch({ delimiter: 44, width: 4, numbers, labels: [], fieldBytes: 99 }, 99);
  for (const { field } of numbers) scratch.setMark(field, ".");
  scratch.text.set(Buffer.from("12345678.1234567,skipped,0.1,-3\n"));
  expect([scratch.storePlain(0, 0, 0), scratch.field]).toEqual([29, 3]);
  expect([scratch.numbers[0][0], scratch.numbers[2][0]]).toEqual([12345678.1234567, 0.1]);
});

describe.each(["with", "without"])("%s WebAssembly", (mode) => {
  const folder = mkdtempSync(join(tmpdir(), "svyineq-record-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  afterEach(() => vi.unstubAllGlobals());

  /** A row is a label, a number, a field that is not read, and two packed numbers. */
  async function expectRead(rows, { delimiter, decimal, ending }) {
    if (mode === "without") vi.stubGlobal("WebAssembly", undefined);
    const number = (text) => {
      const marked = text.replace(".", decimal);
      return marked.includes(delimiter) ? `"${marked}"` : marked;
    };
    const lines = rows.map(([g, y, other, r1, r2]) => [g, number(y), other, number(r1), number(r2)]);
    const path = join(folder, "t.csv");
    writeFileSync(
      path,
      [["g", "y", "other", "r1", "r2"], ...lines].map((cells) => cells.join(delimiter) + ending).join(""),
    );
    const selection = { numbers: ["y", "r1", "r2"], labels: ["g"], packed: ["r1", "r2"] };
    const data = await readColumns(path, selection, { delimiter, decimal, skip: 0 });
    const { codes, levels } = data.labels("g");
    const columns = selection.numbers.map((column) => data.numbers(column));
    const found = rows.map((_, row) => `${levels[codes[row]]} ${columns.map((values) => values[row]).join(" ")}`);
    const expected = rows.map(([g, y, , r1, r2]) => `${g} ${[y, r1, r2].map((text) => Number(text || NaN)).join(" ")}`);
    expect(data.rows).toBe(rows.length);
    expect(found.join("\n")).toBe(expected.join("\n"));
  }

  const text = (units, minLength, maxLength) =>
    fc.string({ unit: fc.constantFrom(...units.split("")), minLength, maxLength });
  const digits = (most) => fc.oneof(text("0123456789", 1, 3), text("0123456789", most - 3, most), text("09", 1, most));
  const number = fc
    .oneof(
      {
        weight: 9,
        arbitrary: fc.tuple(fc.constantFrom("", "", "", "-"), digits(10), fc.option(digits(9), { freq: 3 })),
      },
      { weight: 1, arbitrary: fc.constant(["", "", null]) },
    )
    .map(([sign, whole, fraction]) => sign + whole + (typeof fraction === "string" ? `.${fraction}` : ""));
  const row = fc.tuple(text("ab0é", 1, 9), number, text("x1", 0, 150), number, number);
  const form = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t"),
    decimal: fc.constantFrom(".", ","),
    ending: fc.constantFrom("\n", "\r\n", "\r"),
  });

  test("fields of every length are read as Number() and split() read them", async () => {
    await fc.assert(fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 30 }), form, expectRead), {
      seed: 8,
      numRuns: 400,
    });
  });

  /** Rows of a label and some replicate weights, most with the same decimals. */
  async function readWide(rows, { delimiter, decimal, ending }) {
    if (mode === "without") vi.stubGlobal("WebAssembly", undefined);
    const names = rows[0].slice(1).map((_, k) => `r${k}`);
    const mark = decimal === delimiter ? "." : decimal;
    const lines = [["g", ...names], ...rows].map((cells) =>
      cells.map((cell) => cell.replace(".", mark)).join(delimiter),
    );
    const path = join(folder, "wide.csv");
    writeFileSync(path, lines.join(ending) + ending);
    const selection = { numbers: names, labels: ["g"], packed: names };
    return { names, data: await readColumns(path, selection, { delimiter, decimal: mark, skip: 0 }) };
  }

  const wideRows = fc.tuple(fc.integer({ min: 5, max: 40 }), fc.nat(4)).chain(([width, decimals]) => {
    const usual = fc.nat(7).chain((k) => fc.nat(10 ** k).map((whole) => (whole / 10 ** decimals).toFixed(decimals)));
    const cell = fc.oneof({ weight: 30, arbitrary: usual }, { weight: 1, arbitrary: number });
    const cells = fc.tuple(text("ab0", 1, 9), fc.array(cell, { minLength: width, maxLength: width }));
    return fc.array(cells, { minLength: 1, maxLength: 12 }).map((rows) => rows.map((row) => row.flat()));
  });

  test("runs of replicate weights are read as Number() reads them, whatever breaks the run", async () => {
    const expectWide = async (rows, dialect) => {
      const { names, data } = await readWide(rows, dialect);
      const expected = names.map((_, k) => rows.map((cells) => Number(cells[k + 1] || NaN) + 0));
      expect(names.map((name) => [...data.numbers(name)].map((value) => value + 0))).toEqual(expected);
    };
    await fc.assert(fc.asyncProperty(wideRows, form, expectWide), { seed: 9, numRuns: 400 });
  });

  test.each(["\n", "\r\n", "\r"])(
    "a fault within a run is given its line, after %j and blank lines",
    async (ending) => {
      const dialect = { delimiter: ",", decimal: ".", ending };
      const good = (row) => ["g".repeat(1 + (row % 7)), ...Array.from({ length: 11 }, (_, k) => `${row * k}.25`)];
      const rows = Array.from({ length: 200 }, (_, row) => (row % 50 === 20 ? [""] : good(row)));
      for (const cell of ["1x.25", "12.2x", "1.2.25", "12:25", "12/25"])
        await expect(readWide(rows.with(150, good(150).with(6, cell)), dialect)).rejects.toThrow(
          /line 152, column "r5"/,
        );
      await expect(readWide(rows.with(150, good(150).slice(0, 7)), dialect)).rejects.toThrow(/line 152.*has 7 fields/);
      await expect(readWide(rows.with(150, [...good(150), "1.25"]), dialect)).rejects.toThrow(
        /line 152.*has 13 fields/,
      );
      expect((await readWide(rows, dialect)).data.rows).toBe(196);
    },
  );

  test("labels that outnumber its table, and decimals that change from block to block, are read", async () => {
    const rows = Array.from({ length: 150_000 }, (_, i) => [
      String((i * 7919) % 50_021),
      String(i / 8),
      "x",
      (i % 977).toFixed(Math.floor(i / 20_000)),
      i % 30_011 === 5 ? "" : String((i % 4099) / (i < 70_000 ? 100 : 4)),
    ]);
    await expectRead(rows, { delimiter: ",", decimal: ".", ending: "\n" });
  });
});
