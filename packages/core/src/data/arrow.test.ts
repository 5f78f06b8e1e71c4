import { Decimal, Float16, Int64, makeData, makeVector, Table, Uint64, Utf8, vectorFromArray } from "apache-arrow";
import { expect, it } from "vitest";
import { arrowSource, isArrowTable } from "./arrow.ts";

const sourceOf = (x) => arrowSource(new Table({ x }), "the data");
const texts = ({ codes, levels }) => Array.from(codes, (code) => levels[code] ?? null);

it("tells a table from plain columns", () => {
  expect([new Table(), { x: [1] }, null].map(isArrowTable)).toEqual([true, false, false]);
});

it.each([
  ["doubles", (values) => vectorFromArray(values)],
  ["half floats", (values) => vectorFromArray(values, new Float16())],
  [
    "64-bit integers",
    (values) =>
      vectorFromArray(
        values.map((value) => value && BigInt(value)),
        new Int64(),
      ),
  ],
  [
    "text",
    (values) =>
      vectorFromArray(
        values.map((value) => value && String(value)),
        new Utf8(),
      ),
  ],
  ["dictionaries", (values) => vectorFromArray(values.map((value) => value && String(value)))],
])("reads %s through chunks, nulls and slices", (_, make) => {
  const first = make([9, null, 9, 9, 9, 9, 9, 9, 9, 1, null, -2]).slice(9);
  const source = sourceOf(first.concat(make([3, 1, null, 9])).slice(0, 6));
  expect([...source.numbers("x")]).toEqual([1, NaN, -2, 3, 1, NaN]);
  expect(source.labels("x")).toMatchObject({ codes: Int32Array.of(0, -1, 1, 2, 0, -1), levels: ["1", "-2", "3"] });
});

it("reads a slice of booleans", () => {
  const source = sourceOf(vectorFromArray([true, true, false, null, true]).slice(2));
  expect([...source.numbers("x")]).toEqual([0, NaN, 1]);
  expect(texts(source.labels("x"))).toEqual(["false", null, "true"]);
});

it("keeps identifiers beyond 2^53 exact", () => {
  const source = sourceOf(vectorFromArray([2n ** 64n - 1n, 2n ** 64n - 2n], new Uint64()));
  expect(source.labels("x").levels).toEqual(["18446744073709551615", "18446744073709551614"]);
  expect(source.numbers("x")[0]).toBe(2 ** 64);
});

it("applies a decimal's scale", () => {
  const data = new Uint32Array(BigInt64Array.of(5n, 0n, 30n, 0n, -7n, -1n, 0n, 1n).buffer);
  const source = sourceOf(makeVector(makeData({ type: new Decimal(2, 30, 128), length: 4, data })).slice(1));
  expect([...source.numbers("x")]).toEqual([0.3, -0.07, Number("184467440737095516.16")]);
  expect(source.labels("x").levels).toEqual(["0.3", "-0.07", "184467440737095516.16"]);
});

it("locates text among numbers", () => {
  expect(() => sourceOf(vectorFromArray(["1", "twelve"])).numbers("x")).toThrow(
    'the data, row 2, column "x": "twelve"',
  );
});
