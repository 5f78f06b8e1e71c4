import { expect, test } from "vitest";
import { fixed, plain, suitedDecimals } from "./digits.ts";

test.each([
  [0.312345, 0.00456, "0.3123", "0.0046"],
  [0.312345, 0.00996, "0.312", "0.010"],
  [1234567.8, 12345.6, "1,234,568", "12,346"],
  [999.96, 1.2, "1,000.0", "1.2"],
  [-0.00001, 0.02, "0.000", "0.020"],
  [-1520.44, 3.21, "-1,520.4", "3.2"],
  [3.14159e-20, 2.5e-22, "3.142e-20", "2.5e-22"],
  [3.14159e20, 2.5e18, "3.142e+20", "2.5e+18"],
  [1, 0, "1", "0"],
  [0.123456789, 1e-18, "0.12346", "0.00000"],
])("%d with a standard error of %d prints as %s (%s)", (estimate, se, ...expected) => {
  const decimals = suitedDecimals(estimate, se);
  expect([fixed(estimate, decimals), fixed(se, decimals)]).toEqual(expected);
});

test("a figure without a standard error keeps four digits or its whole units", () => {
  expect([26170.6, 0.123456, 2.5, 1000, 0].map((value) => plain(value))).toEqual([
    "26,171",
    "0.1235",
    "2.5",
    "1,000",
    "0",
  ]);
});
