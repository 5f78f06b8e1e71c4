// What the tests of the statistical formats share.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { openDataFile } from "../../../packages/formats/src/node/open.ts";
import { scratch } from "../../support/command.ts";

let folder;

export const fixture = (name) => readFileSync(new URL(name, import.meta.url));

/** Writes a file into the running test's folder. */
export function saved(name, contents) {
  if (!folder || !existsSync(folder)) folder = scratch();
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** Opens a path as its bytes and name suggest. */
export const openAny = openDataFile;

/** Opens a path as this format, whatever its first bytes say. */
export const opener = (format) => (path, options) => openDataFile(path, { format, ...options });

/** Reads `bytes` as a file called "data". With no selection, every column is read as labels. */
export async function load(open, bytes, { numbers = [], labels, ...options } = {}) {
  const file = await open(saved("data", bytes), { name: "data", ...options });
  try {
    return await file.read({ numbers, labels: labels ?? (numbers.length > 0 ? [] : file.columns) });
  } finally {
    await file.close();
  }
}

export const numbersOf = async (open, bytes, column, options = {}) => [
  ...(await load(open, bytes, { numbers: [column], ...options })).numbers(column),
];

export function textsOf(table, column) {
  const { codes, levels } = table.labels(column);
  return Array.from(codes, (code) => (code < 0 ? null : levels[code]));
}

export const cellsOf = (table, columns = table.columns) => Object.fromEntries(columns.map((column) => [column, textsOf(table, column)]));

/** `bytes` with the first `from` overwritten by `to`, a byte to a character. */
export function patched(bytes, from, to) {
  const copy = Buffer.from(bytes);
  const at = copy.indexOf(from, 0, "latin1");
  expect(at).toBeGreaterThanOrEqual(0);
  copy.write(to, at, "latin1");
  return copy;
}

/** The synthetic survey, which every format in the folder above holds too. */
export async function expectCleanSurvey(open, name, labels = ["stratum", "psu", "region"]) {
  const [header, ...lines] = fixture("../clean.csv").toString().trim().split("\n");
  const cells = (column) => lines.map((line) => line.split(",")[header.split(",").indexOf(column)]);
  const table = await load(open, fixture(`../${name}`), { numbers: ["income", "weight"], labels });
  for (const column of ["income", "weight"]) expect([...table.numbers(column)]).toEqual(cells(column).map(parseFloat));
  for (const column of labels) expect(textsOf(table, column)).toEqual(cells(column));
}

/** The table, or undefined if the file is refused. Any error but an `InputError` fails the test. */
async function attempt(open, bytes, options) {
  try {
    return await load(open, bytes, options);
  } catch (error) {
    if (error.name !== "SvyineqInputError") throw error;
    return undefined;
  }
}

const RUNS = { seed: 20_261, numRuns: Number(process.env.FUZZ_RUNS ?? 250) };

/** A file that is cut short is refused, unless what remains passes `isWhole`: by default, has every cell. */
export async function expectCutsRefused(open, bytes, options = {}, isWhole?) {
  const whole = cellsOf(await load(open, bytes, options), options.labels);
  const length = fc.oneof(
    fc.noBias(fc.nat(bytes.length - 1)),
    fc.nat(Math.min(200, bytes.length - 1)).map((n) => bytes.length - 1 - n),
  );
  await fc.assert(
    fc.asyncProperty(length, async (n) => {
      const table = await attempt(open, bytes.subarray(0, n), options);
      if (table && isWhole) expect(isWhole(table, n)).toBe(true);
      else if (table) expect(cellsOf(table, options.labels)).toEqual(whole);
    }),
    RUNS,
  );
}

/** A file with a few bytes overwritten is refused or gives a full table, of `rows` rows if that is given. */
export async function expectDamageContained(open, bytes, rows, options = {}) {
  // Most of these files are padding, so half of the changes fall next to bytes that hold something.
  const busy = [...bytes.keys()].filter((at) => bytes[at] !== 0 && bytes[at] !== 0x20);
  const nearBusy = fc
    .tuple(fc.nat(busy.length - 1), fc.integer({ min: -3, max: 3 }))
    .map(([i, step]) => busy[i] + step);
  const change = fc.tuple(
    fc.noBias(fc.oneof(fc.nat(bytes.length - 1), nearBusy)),
    fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 128, 255)),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
      const damaged = Buffer.from(bytes);
      for (const [at, byte] of changes) damaged[at] = byte;
      const table = await attempt(open, damaged, options);
      if (table === undefined) return;
      if (rows !== undefined) expect(table.rows).toBe(rows);
      for (const texts of Object.values(cellsOf(table, options.labels))) {
        expect(texts).toHaveLength(table.rows);
        expect(texts).not.toContain(undefined);
      }
    }),
    RUNS,
  );
}
