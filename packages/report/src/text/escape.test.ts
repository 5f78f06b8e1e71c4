import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { forCsv, forHtml, forLine, forMarkdown, forTerminal, toJson } from "./escape.ts";

const awkward = fc.string({
  unit: fc.constantFrom(..."a1 =+-@;,\"'<>&|\\\n\r\t\u001b\u009b\u007f\u202e\u2066\u2028é東".split("")),
});
const RAW = /[^\n\P{Cc}]|[\u202a-\u202e\u2066-\u2069\u2028]/u;

test("control codes and overrides become visible, and other text stays", () => {
  expect(forTerminal("a\u001b[2J\u009b\u202eb\nÎle 東京")).toBe("a\\u001b[2J\\u009b\\u202eb\nÎle 東京");
  expect(forLine("a\r\nb")).toBe("a\\u000d\\nb");
});

test("what XML forbids becomes visible, and a whole surrogate pair stays", () => {
  const text = "\ufffe\uffff\ufdd0\u{1fffe} \ud800 \udc00 😀";
  expect(forLine(text)).toBe("\\ufffe\\uffff\\ufdd0\\ud83f\\udffe \\ud800 \\udc00 😀");
  expect(JSON.parse(toJson(text))).toBe(text);
});

test("JSON keeps any text exactly and holds no raw control code", () => {
  fc.assert(
    fc.property(awkward, (text) => {
      expect(JSON.parse(toJson({ text }))).toEqual({ text });
      expect(toJson(text)).not.toMatch(RAW);
    }),
    { seed: 1 },
  );
});

test("a CSV field stays one field, and no part of it starts a formula", () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const [record] = parse(`x,${forCsv(text)},y\n`);
      expect(record).toHaveLength(3);
      expect(record[1]).not.toMatch(RAW);
      expect(record[1]).not.toMatch(/^\s*[=@]|^[+-]\D|;\s*[=+\-@]/);
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test("CSV leaves labels that are numbers or ordinary words alone", () => {
  expect(["-1", "+2.5", "18-24", "North", "=1+1", "-1+2", "a,b"].map(forCsv)).toEqual([
    "-1",
    "+2.5",
    "18-24",
    "North",
    "'=1+1",
    "'-1+2",
    '"a,b"',
  ]);
});

test("HTML and Markdown show markup as text", () => {
  expect(forHtml(`<a b="c">&'`)).toBe("&#60;a b=&#34;c&#34;&#62;&#38;&#39;");
  expect(forMarkdown("[x](http://y) | <b>*z*</b> _u_ poverty_rate")).toBe(
    "\\[x\\](http\\://y) \\| &lt;b&gt;\\*z\\*&lt;/b&gt; \\_u\\_ poverty_rate",
  );
});
