// What the library needs and a bare V8 may lack: it has no web API, often no Intl, and on Debian 12 is older than Node 20.

function supply(target: object, name: string, value: unknown): void {
  if (!(name in target)) Object.defineProperty(target, name, { value, writable: true, configurable: true });
}

type List = unknown[];
for (const lists of [Array.prototype, Object.getPrototypeOf(Int8Array.prototype) as object]) {
  supply(lists, "toReversed", function (this: List) {
    return this.slice().reverse();
  });
  supply(lists, "toSorted", function (this: List, compare?: (a: unknown, b: unknown) => number) {
    return this.slice().sort(compare);
  });
  supply(lists, "with", function (this: List, index: number, value: unknown) {
    return this.slice().fill(value, index, index + 1 || undefined);
  });
}
supply(Array.prototype, "toSpliced", function (this: List, ...change: [number, number]) {
  const copy = this.slice();
  copy.splice(...change);
  return copy;
});

/** Windows-1252 from 0x80 to 0x9f. Elsewhere it is Latin-1. */
const WINDOWS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function decode(bytes: Uint8Array, encoding: string): string {
  const each = (text: (byte: number, at: number) => string): string => Array.from(bytes, text).join("");
  if (encoding === "utf-8") return decodeURIComponent(each((byte) => `%${byte.toString(16).padStart(2, "0")}`));
  if (encoding === "windows-1252") return each((byte) => WINDOWS[byte - 0x80] ?? String.fromCharCode(byte));
  const [first, second] = encoding === "utf-16le" ? [0, 8] : [8, 0];
  return each((byte, at) => (at % 2 ? String.fromCharCode((bytes[at - 1] << first) | (byte << second)) : ""));
}

// Enough for a design file, which is decoded whole.
supply(globalThis, "TextDecoder", function (encoding = "utf-8") {
  return { decode: (bytes = new Uint8Array(0)) => decode(bytes, encoding).replace(/^\ufeff/, "") };
});

// A table's columns are measured by code points, in place of graphemes.
supply(globalThis, "Intl", {
  Segmenter: function () {
    return { segment: (text: string) => Array.from(text, (segment) => ({ segment })) };
  },
});
