import { param, type Values } from "@svyineq/core";
import { type Fault, quote, ValidationError } from "@svyineq/core/internal";
import { type Input } from "../bytes/input.ts";
import { LIMITS } from "../bytes/limits.ts";
import { MOST_DOCUMENT_BYTES } from "../documents/text.ts";
import { documentOf, validateDocument, withLines } from "../documents/yaml.ts";

/** The longest line, and so the last position. */
export const MAX_LINE = 1_000_000;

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
};

const LAYOUT = {
  fields: param.list(param.object(FIELD)),
  positions: param.choice(["bytes", "characters"], { optional: true, description: "What positions count" }),
};

/** Positions count from 0, and `end` is the first one after the field. */
export interface Field {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly type: "number" | "text";
  readonly decimals: number;
}

export interface Layout {
  readonly name: string;
  readonly fields: readonly Field[];
  /** The length that every line must reach. */
  readonly length: number;
  readonly positions: "bytes" | "characters" | undefined;
}

export async function readLayout({ name: path, bytes }: Input): Promise<Layout> {
  const document = documentOf(await bytes.take(MOST_DOCUMENT_BYTES), path);
  const layout = validateDocument(document, LAYOUT);
  const fields = withLines(document, () => placeFields(layout.fields, path));
  const length = fields.reduce((most, { end }) => Math.max(most, end), 0);
  return { name: path, fields, length, positions: layout.positions };
}

function placeFields(entries: readonly Values<typeof FIELD>[], subject: string): Field[] {
  const fields = new Map<string, Field>();
  const faults: Fault[] = entries.length > 0 ? [] : [{ path: ["fields"], message: "there are no fields. List some." }];
  let next = 1;
  for (const [i, entry] of entries.entries()) {
    const { type, decimals, repeat } = entry;
    const start = entry.start ?? next;
    const width = entry.width ?? (entry.end ?? 0) - start + 1;
    let problem = problemOf(entry, start, width, fields.size);
    for (let k = 0; k < (repeat ?? 1) && problem === undefined; k++) {
      const name = entry.name.trim() + (repeat === undefined ? "" : (entry.first ?? 1) + k);
      if (fields.has(name)) problem = `repeats the name ${quote(name)}. Rename one of the two`;
      next = start + (k + 1) * width;
      fields.set(name, { name, start: next - width - 1, end: next - 1, type, decimals });
    }
    if (problem !== undefined)
      faults.push({ path: ["fields", i], message: `the field ${quote(entry.name)} ${problem}.` });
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
