// Stata's dictionaries, for `infile` and for `infix`.
import { quote } from "@svyineq/core/internal";
import { type Field, faultsIn, type Layout } from "./layout.ts";

const NAME = "(?:(byte|int|long|float|double|str\\w*)\\s+)?([\\p{L}_][\\p{L}\\p{N}_]*)(?:\\s*:\\s*\\w+)?";
/** A directive, such as _column(5); infix's own; a variable of infile; and one of infix. */
const ITEM = new RegExp(
  [
    "_(column|skip|lines?|newline|firstlineoffile|first|lrecl)\\b(?:\\s*\\(\\s*(-?\\d+)\\s*\\))?",
    "(\\d+)\\s*(first\\w*|lines|:)",
    `${NAME}\\s+%(\\d+)(?:\\.(\\d+))?([fgesS])(?:[ \\t]*\`?"(.*)"'?)?`,
    `${NAME}\\s+(?:1\\s*:\\s*)?(\\d+)(?:\\s*-\\s*(\\d+))?(?![\\d:])`,
  ]
    .map((item) => `\\s*${item}`)
    .join("|"),
  "uy",
);

export function stataLayout(whole: string, name: string): Layout {
  const text = whole.replace(/"[^"\n]*"|\/\*[^]*?\*\/|\/\/.*|^[ \t]*\*.*/gm, (found) =>
    found.startsWith('"') ? found : found.replace(/./g, " "),
  );
  const fault = faultsIn(name, text);
  const fields: Field[] = [];
  let [at, position, skip] = [text.indexOf("{") + 1, 0, 0];
  for (let item; (ITEM.lastIndex = at), (item = ITEM.exec(text)); at += item[0].length) {
    const [, word = item[4], amount = item[3] ?? "1", , , storage = item[11], column = item[12]] = item;
    const [width, decimals = "0", form, label, , , first, last = first] = item.slice(7);
    if (word === "column") position = Number(amount) - 1;
    else if (word === "skip") position += Number(amount);
    else if (word?.startsWith("first")) skip = Number(amount) - 1;
    else if (word === "newline" || (word !== undefined && word !== "lrecl" && amount !== "1")) {
      throw fault(at + item[0].length, "a record takes several lines, which cannot be read. Join them into one.");
    } else if (word === undefined) {
      const start = first === undefined ? position : Number(first) - 1;
      position = first === undefined ? start + Number(width) : Number(last);
      const type = storage?.startsWith("str") || /s/i.test(form ?? "") ? "text" : "number";
      fields.push({ name: column, start, end: position, type, decimals: Number(decimals), label });
    }
  }
  const [blank, rest] = /^(\s*)(.*)/.exec(text.slice(at))?.slice(1) ?? [];
  if (rest.startsWith("}")) return { name, fields, skip, positions: "either", padded: true };
  const problem = rest ? `${quote(rest)} gives no position and width` : 'the closing "}" is missing';
  throw fault(at + blank.length, `${problem}. Write a field as in: _column(5) long income %8.2f`);
}
