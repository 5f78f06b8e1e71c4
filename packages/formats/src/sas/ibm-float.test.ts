import { expect, it } from "vitest";
import { viewOf } from "../bytes/cursor.ts";
import { ibmFloat } from "./ibm-float.ts";

it.each([
  ["4110000000000000", 1],
  ["c276a00000000000", -118.625],
  ["401999999999999a", 0.1],
  ["40ffffffffffffff", 1],
  ["0010000000000000", 16 ** -65],
  ["426400", 100],
  ["4128", 2.5],
  ["4130000001", 3 + 2 ** -28],
  ["0000000000000000", 0],
  ["2e00000000000000", NaN],
  ["5f0000", NaN],
  ["4100000000000000", NaN],
  ["5a00", NaN],
])("reads the IBM float %s as %d", (hex, expected) => {
  expect(ibmFloat(viewOf(Buffer.from(hex, "hex")), 0, hex.length / 2)).toBe(expected);
});
