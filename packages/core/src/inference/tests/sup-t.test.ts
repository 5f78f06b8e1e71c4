import { expect, test } from "vitest";
import { supT } from "./sup-t.ts";

const equicorrelated = (size, rho) =>
  Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => (i + 1) * (j + 1) * (i === j ? 1 : rho)),
  );

// By numerical integration in R, over the common factor and the chi-square.
test.each([
  { size: 2, rho: 0.5, df: 10, expected: 2.5683 },
  { size: 5, rho: 0.5, df: 20, expected: 2.7347 },
  { size: 10, rho: 0, df: 30, expected: 3.005 },
  { size: 19, rho: 0.9, df: 64, expected: 2.532 },
  { size: 200, rho: 0.3, df: 500, expected: 3.608 },
])("the 95% point of $size estimates with correlation $rho is $expected", ({ size, rho, df, expected }) => {
  const largest = supT(equicorrelated(size, rho), df);
  expect(Math.abs(largest.critical(0.95) / expected - 1)).toBeLessThan(0.01);
  expect(largest.tail(expected)).toBeCloseTo(0.05, 2);
});

test("copies of one estimate need only Student's t", () => {
  expect(supT(equicorrelated(6, 1), 10).critical(0.95)).toBeCloseTo(2.228139, 6);
});

test("a copy adds nothing to a singular matrix", () => {
  const withCopy = [
    [1, 0.5, -2],
    [0.5, 1, -1],
    [-2, -1, 4],
  ];
  expect(supT(withCopy, 10).critical(0.95)).toBeCloseTo(2.5683, 2);
});

test("the result does not depend on earlier calls", () => {
  const before = supT(equicorrelated(3, 0.2), 12).critical(0.9);
  supT(equicorrelated(300, 0.2), 12);
  expect(supT(equicorrelated(3, 0.2), 12).critical(0.9)).toBe(before);
});
