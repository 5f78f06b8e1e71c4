import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { expandRdc, expandRle } from "./decompress.ts";

function expanded(expand, input, length) {
  const row = Buffer.alloc(length, "?");
  return expand(Buffer.from(input, "latin1"), row) ? row.toString("latin1") : undefined;
}

const digits = (n) => "0123456789".repeat(500).slice(0, n);

describe("RLE", () => {
  it.each([
    ["\x01\x02", 322],
    ["\x10\x01", 4161],
    ["\x23", 99],
    ["\x82", 3],
    ["\x91", 18],
    ["\xa1", 34],
    ["\xbf", 64],
  ])("copies after the command %j", (command, n) => {
    expect(expanded(expandRle, command + digits(n), n)).toBe(digits(n));
  });

  it.each([
    ["\x41\x02x", "x", 276],
    ["\x50\x01", "@", 18],
    ["\x61\x00", " ", 273],
    ["\x70\x03", "\0", 20],
    ["\xc1y", "y", 4],
    ["\xd0", "@", 2],
    ["\xe3", " ", 5],
    ["\xff", "\0", 17],
  ])("repeats after the command %j", (command, byte, n) => {
    expect(expanded(expandRle, command, n)).toBe(byte.repeat(n));
  });

  it.each(["\x82ab", "\x81ab", "\x83abcd", "\xc0", "\x30", "\xe1\x40"])("refuses %j as a row of 3 bytes", (input) => {
    expect(expanded(expandRle, input, 3)).toBeUndefined();
  });
});

describe("RDC", () => {
  it.each([
    ["\x40\x00a\x02bc", "abbbbbc"],
    ["\x80\x00\x11\x02z", "z".repeat(52)],
    ["\x10\x00abc\x50\x00", "abcabcab"],
    ["\x08\x00abcd\x21\x00\x04", "abcd".repeat(6)],
    [`\x00\x00${digits(16)}\x08\x006789\x31\x01`, digits(23)],
  ])("expands %j", (input, row) => {
    expect(expanded(expandRdc, input, row.length)).toBe(row);
  });

  it.each(["\x80\x00\x30\x00", "\x80\x00\x00", "\x00\x00ab", "\x00\x00abcd"])(
    "refuses %j as a row of 3 bytes",
    (input) => {
      expect(expanded(expandRdc, input, 3)).toBeUndefined();
    },
  );
});

it.each([expandRle, expandRdc])("never writes outside its row, whatever the input", (expand) => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), fc.integer({ min: 1, max: 60 }), (input, n) => {
      const block = Buffer.alloc(n + 2, 7);
      expand(Buffer.from(input), block.subarray(1, n + 1));
      expect([block[0], block[n + 1]]).toEqual([7, 7]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
