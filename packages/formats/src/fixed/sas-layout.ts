// A SAS program that reads a fixed-width file. It is read for its fields, record types and labels, and never run.
import { count } from "@svyineq/core/internal";
import { type Field, faultsIn, type Layout } from "./layout.ts";
import { namesIn, readInput } from "./sas-input.ts";

const QUOTED = `"(?:[^"]|"")*"(?!")|'(?:[^']|'')*'(?!')`;
const VALUE = `${QUOTED}|-?\\d+(?:\\.\\d+)?`;
const CONDITION = new RegExp(
  `^(?:else\\s+)?if\\s*\\(?\\s*(\\w+)\\s*(?:=|\\beq\\b)\\s*(${VALUE})\\s*\\)?\\s*then\\s+`,
  "i",
);
const WHEN = new RegExp(`^when\\s*\\(\\s*(${VALUE})\\s*\\)\\s*`, "i");

const unquoted = (text: string): string =>
  /^["']/.test(text)
    ? text
        .slice(1, -1)
        .replaceAll(text[0] + text[0], text[0])
        .trim()
    : text;

/** Each statement with its offset. Comments are blanked, so that offsets hold. */
function* statementsOf(program: string): Generator<[statement: string, offset: number]> {
  const token = new RegExp(`/\\*[^]*?\\*/|${QUOTED}|[^;"'/]+|[^]`, "y");
  let [statement, start] = ["", 0];
  for (let at = 0; at <= program.length; at++) {
    token.lastIndex = at;
    let found = token.exec(program)?.[0] ?? ";";
    // A comment that starts with * ends at the next semicolon, whatever quotes it holds.
    if (statement.trim() === "" && /^\s*%?\*/.test(found)) {
      found = program.slice(at, program.indexOf(";", at) >>> 0);
      statement += found.replace(/./g, " ");
    } else if (found !== ";") statement += found.startsWith("/*") ? found.replace(/./g, " ") : found;
    else {
      yield [statement.trim(), start + statement.length - statement.trimStart().length];
      [statement, start] = ["", at + 1];
    }
    at += found.length - 1;
  }
}

/** A text, with any parts on further lines that do not begin the next key. */
const PARTS = `(?:${QUOTED})(?:[ \\t\\r]*\\n\\s*(?:${QUOTED})(?!\\s*(?:[=,<]|-\\s*(?:["'<]|high))))*`;

/** Pairs of a key and a text, as LABEL and VALUE list them. Ranges, lists and OTHER name no one value, and are left out. */
function pairsIn(text: string, key: string): Map<string, string> {
  const single = new RegExp(`^(?:${key})$`, "u");
  const entries = text.matchAll(new RegExp(`((?:${QUOTED}|[^="'])+)=\\s*(${PARTS})`, "giy"));
  const joined = (parts: string): string => unquoted(parts.replace(/(["'])\s*\n\s*\1/g, ""));
  return new Map(
    [...entries].flatMap(([, left, right]) =>
      single.test(left.trim()) ? [[unquoted(left.trim()), joined(right)]] : [],
    ),
  );
}

/** The variable labels and, through PROC FORMAT, the value labels, by upper-case name. */
function labelsIn(statements: readonly string[]): (name: string) => Pick<Field, "label" | "valueLabels"> {
  const labels = new Map<string, string>();
  const formats = new Map<string, Map<string, string>>();
  const formatOf = new Map<string, string>();
  for (const statement of statements) {
    const [, word = "", rest = ""] = /^(\w+)\s+([^]*)/.exec(statement) ?? [];
    const [, format = "", values = ""] = /^(\$?\s*\w+)\s*(?:\([^)]*\))?([^]*)/.exec(rest) ?? [];
    if (/^value$/i.test(word))
      formats.set(format.toUpperCase().replace(/\s/g, ""), pairsIn(values, `${VALUE}|\\.[a-zA-Z]?`));
    if (/^label$/i.test(word))
      for (const [name, label] of pairsIn(rest, "[\\p{L}\\p{N}_]+")) labels.set(name.toUpperCase(), label);
    if (!/^format$/i.test(word)) continue;
    for (const [, names, used] of rest.toUpperCase().matchAll(/([^.]*?)\s(\$?\w*)\.\d*/g)) {
      for (const name of namesIn(names)) formatOf.set(name, used);
    }
  }
  return (name) => ({ label: labels.get(name), valueLabels: formats.get(formatOf.get(name) ?? "") });
}

/** What an INPUT statement depends on: the value of a field, or null for what is not understood. */
type Condition = { readonly field: string; readonly value: string } | null;

export function sasLayout(program: string, name: string): Layout {
  const fault = faultsIn(name, program);
  const statements = [...statementsOf(program)];
  let fields: Field[] = [];
  /** For each open DO or SELECT, its condition, if it has one. */
  const blocks: (Condition | undefined)[] = [];
  /** By type of record: where its last INPUT left the pointer, or null if it let the line go. */
  const pointers = new Map<string | undefined, number | null>([[undefined, 0]]);
  const passedOver: number[] = [];
  let [typeField, selected, infile] = ["", "", ""];

  function input(text: string, offset: number, conditions: readonly Condition[]): void {
    const [condition] = conditions;
    typeField ||= condition?.field ?? "";
    if (conditions.length > 1 || condition === null || (condition && condition.field !== typeField)) {
      throw fault(offset, 'this INPUT depends on more than a record\'s type. Write: if type = "P" then input …');
    }
    const record = condition?.value;
    const from = pointers.get(pointers.has(record) ? record : undefined);
    if (from === null)
      throw fault(offset, "this INPUT reads a second line of the record, or another file. Keep one INPUT.");
    const read = readInput(text, from ?? 0, (at, problem) => fault(offset + at, problem));
    pointers.set(record, read.held ? read.position : null);
    fields = fields.concat(read.fields.map((field) => ({ ...field, record })));
  }

  for (const [statement, offset] of statements) {
    const [tested, when] = [CONDITION.exec(statement), WHEN.exec(statement)];
    const head = (tested ??
      when ??
      /^(?:(?:else\s+)?if\b[^]*?\bthen\b|else\b|otherwise\b|when\s*\([^]*?\))\s*/i.exec(statement))?.[0];
    const known = tested
      ? { field: tested[1], value: tested[2] }
      : when && selected
        ? { field: selected, value: when[1] }
        : null;
    const own =
      head === undefined ? undefined : known && { field: known.field.toUpperCase(), value: unquoted(known.value) };
    const body = statement.slice(head?.length ?? 0);
    const conditions = [...blocks, own].filter((condition) => condition !== undefined);
    const [, target = "", divisor] = /^(\w+)\s*=(?:\s*\1\s*\/\s*1(0+)$)?/i.exec(body) ?? [];
    const isTarget = (field: Field): boolean => field.name.toUpperCase() === target.toUpperCase();
    const rescales =
      divisor &&
      fields.every((field) => !isTarget(field) || field.type === "number") &&
      conditions.every((each) => each && fields.every((field) => !isTarget(field) || field.record === each.value));
    if (rescales)
      fields = fields.map((field) =>
        isTarget(field) ? { ...field, decimals: field.decimals + divisor.length, divided: true } : field,
      );
    else if (fields.some(isTarget) || /^(?:delete$|where\b|if\b|array\b)/i.test(body)) passedOver.push(offset);
    else if (/^(?:input\b|@\s*\d)/i.test(body)) {
      const text = body.replace(/^input/i, "");
      input(text, offset + statement.length - text.length, conditions);
    } else if (/^infile\b/i.test(body)) infile = body.replace(new RegExp(QUOTED, "g"), "");
    else if (/^end$/i.test(body)) blocks.pop();
    else if (/^(?:do|select)\b/i.test(body)) {
      selected = /^select\s*\(\s*(\w+)\s*\)$/i.exec(body)?.[1] ?? selected;
      blocks.push(/^do\s+\S/i.test(body) ? null : own);
    }
  }

  if (/\b(?:dlm|delimiter|dsd)\b/i.test(infile))
    throw fault(0, "the program reads a delimited file. Leave out --layout.");
  const labelsOf = labelsIn(statements.map(([statement]) => statement));
  const types = [...pointers.keys()].filter((type) => type !== undefined);
  const others = `${passedOver.length > 1 ? `the first of ${count(passedOver.length, "statement")}` : "a statement"} that may change values or drop rows, which svyineq does not run`;
  return {
    name,
    fields: fields.map((field) => ({ ...field, ...labelsOf(field.name.toUpperCase()) })),
    records: types.length > 0 ? { field: typeField, types } : undefined,
    positions: "either",
    skip: Number(/\bfirstobs\s*=\s*(\d+)/i.exec(infile)?.[1] ?? 1) - 1,
    padded: /\b(?:pad|missover|truncover)\b/i.test(infile),
    notes: passedOver.slice(0, 1).map((at) => fault(at, `${others}. Use --na, --derive or --where.`).message),
  };
}
