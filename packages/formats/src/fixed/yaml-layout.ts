import { param, type Values } from "@svyineq/core";
import { type Fault, type Path, quote, ValidationError, validate } from "@svyineq/core/internal";
import { LIMITS } from "../bytes/limits.ts";
import { documentOf, withLines } from "../documents/yaml.ts";
import { type Field, type Layout, MAX_LINE, type RecordTypes } from "./layout.ts";

const position = { integer: true, min: 1, max: MAX_LINE, optional: true } as const;

const FIELD = {
  name: param.text({ description: "The column's name; in a run, what precedes each number" }),
  start: param.number({ ...position, description: "The first position, from 1; if absent, after the field before" }),
  width: param.number({ ...position, description: "The number of positions" }),
  end: param.number({ ...position, description: "The last position, in place of width" }),
  type: param.choice(["number", "text"], { default: "number" }),
  decimals: param.number({ integer: true, min: 0, max: 22, default: 0, description: "Implied decimal places" }),
  repeat: param.number({ ...position, description: "The number of fields in a run of equal ones" }),
  first: param.number({ ...position, min: 0, description: "The number of a run's first field; 1 if absent" }),
  record: param.text({ optional: true, description: "The type of record that has the field; every type if absent" }),
};

const RECORDS = {
  field: param.text({ description: "The field that gives a record's type" }),
  types: param.list(param.text(), { description: "The types, from the outermost to the innermost" }),
  key: param.text({ optional: true, description: "A field in which a record agrees with those that it belongs to" }),
};

const LAYOUT = {
  fields: param.list(param.object(FIELD)),
  records: param.object(RECORDS, { optional: true }),
  positions: param.choice(["bytes", "characters"], { optional: true, description: "What positions count" }),
};

export function yamlLayout(bytes: Uint8Array, name: string): Layout {
  const document = documentOf(bytes, name);
  return withLines(document, () => {
    const { fields, records, positions } = validate(LAYOUT, document.value, name);
    return { name, fields: placeFields(fields, records, name), records, positions };
  });
}

function placeFields(
  entries: readonly Values<typeof FIELD>[],
  records: RecordTypes | undefined,
  subject: string,
): Field[] {
  const fields = new Map<string, Field>();
  const faults: Fault[] = [];
  const fault = (path: Path, message: string): number => faults.push({ path, message });
  if (entries.length === 0) fault(["fields"], "there are no fields. List some.");
  /** By type of record: the position after its last field so far. */
  const next = new Map<string | undefined, number>([[undefined, 1]]);
  for (const [i, entry] of entries.entries()) {
    const { type, decimals, repeat, record } = entry;
    const start = entry.start ?? next.get(record) ?? (next.get(undefined) as number);
    const width = entry.width ?? (entry.end ?? 0) - start + 1;
    let problem = problemOf(entry, start, width, fields.size);
    if (record !== undefined && !records?.types.includes(record)) {
      problem = `is in the record ${quote(record)}. List that among the "types" under "records"`;
    }
    for (let k = 0; k < (repeat ?? 1) && problem === undefined; k++) {
      const name = entry.name.trim() + (repeat === undefined ? "" : (entry.first ?? 1) + k);
      if (fields.has(`${record} ${name}`)) problem = `repeats the name ${quote(name)}. Rename one of the two`;
      const end = start + (k + 1) * width - 1;
      next.set(record, end + 1);
      fields.set(`${record} ${name}`, { name, start: end - width, end, type, decimals, record });
    }
    if (problem !== undefined) fault(["fields", i], `the field ${quote(entry.name)} ${problem}.`);
  }
  if (records && !fields.has(`undefined ${records.field}`)) {
    fault(["records", "field"], `list ${quote(records.field)} among the fields, with no "record".`);
  }
  if (records?.key !== undefined && ![...fields.values()].some(({ name }) => name === records.key)) {
    fault(["records", "key"], `list ${quote(records.key)} among the fields.`);
  }
  if (faults.length > 0) throw new ValidationError(subject, faults);
  return [...fields.values()];
}

function problemOf(entry: Values<typeof FIELD>, start: number, width: number, before: number): string | undefined {
  const { end, repeat } = entry;
  if (entry.width === undefined && end === undefined) return 'has no size. Give "width" or "end"';
  if (width < 1) return `ends at ${end}, before its start at ${start}. Correct "start" or "end"`;
  if (repeat !== undefined && entry.width === undefined) return 'is a run. Give the "width" of one of its fields';
  const last = start + width * (repeat ?? 1) - 1;
  if (end !== undefined && end !== last) return `ends at ${last} by its width, not at ${end}. Correct one of them`;
  if (last > MAX_LINE) return `ends past position ${MAX_LINE}, the limit`;
  if (before + (repeat ?? 1) > LIMITS.columns) return `brings the number of fields past ${LIMITS.columns}, the limit`;
  if (entry.first !== undefined && repeat === undefined) return 'has "first" but is no run. Give "repeat" too';
  if (entry.type === "text" && entry.decimals > 0) return 'is text, which has no decimals. Remove "type" or "decimals"';
  return undefined;
}
