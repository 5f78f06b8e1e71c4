// Delimited text: CSV and its relatives.
import { InputError } from "@svyineq/core";
import { findColumn } from "@svyineq/core/internal";
import { type Input } from "../bytes/input.ts";
import { LIMITS } from "../bytes/limits.ts";
import { ByteStream } from "../bytes/stream.ts";
import { type Mark } from "../columns/number-forms.ts";
import {
  type ColumnSelection,
  type DataFile,
  type LoadedColumns,
  optionsFor,
  type ReadOptions,
} from "../columns/source.ts";
import { type Plan } from "./block.ts";
import { readBody } from "./body.ts";
import { asUtf8 } from "./encoding.ts";
import { Gatherer, type TextFile } from "./gather.ts";
import { readHeader } from "./header.ts";
import { provenMark } from "./sample.ts";

const COMMA = 44;

function planFor({ name, header, options }: TextFile, selection: ColumnSelection): { plan: Plan; fallback?: Mark } {
  const { columns, delimiter, sample } = header;
  const { decimal } = options;
  const naOf = (field: number): ReadOptions["na"] => optionsFor(columns[field], selection, options).na;
  const fieldsOf = (names: readonly string[]): number[] =>
    [...new Set(names.map((column) => columns.indexOf(findColumn(columns, column, name))))].sort((a, b) => a - b);

  const marks = columns.map((_, field) => decimal ?? provenMark(sample, field, naOf(field)));
  const [point, comma] = [marks.includes("."), marks.includes(",")];
  // Between commas a point is decimal by convention, and a quoted "1,5" may be a list: it vouches for no other column.
  const agreed = point === comma || (comma && delimiter === COMMA) ? undefined : point ? "." : ",";
  const likely = agreed ?? (delimiter === COMMA && (point || !comma) ? "." : undefined);
  const packed = new Set(fieldsOf(selection.packed ?? []));
  const plan: Plan = {
    delimiter,
    width: columns.length,
    numbers: fieldsOf(selection.numbers).map((field) => ({
      field,
      rules: { na: naOf(field), decimal: marks[field], likely },
      packed: packed.has(field),
    })),
    labels: fieldsOf(selection.labels),
    fieldBytes: LIMITS.fieldBytes,
  };
  return { plan, fallback: agreed };
}

export async function openText({ name, host, ...input }: Input, options: ReadOptions): Promise<DataFile> {
  const { bytes, certain } = await asUtf8(input.bytes, name, options.encoding);
  const header = await readHeader(bytes, name, options);
  const file = { name, header, certain, options, host };
  let unread = true;

  async function rowBytes(): Promise<ByteStream> {
    if (unread) {
      unread = false;
      return bytes;
    }
    if (!input.again) throw new InputError(`${name} can be read only once. Save it to a file.`);
    const again = await asUtf8(input.again(), name, options.encoding);
    await again.bytes.take(header.bytes);
    return again.bytes;
  }

  async function read(selection: ColumnSelection): Promise<LoadedColumns> {
    const { plan, fallback } = planFor(file, selection);
    const gatherer = new Gatherer(file, plan, selection);
    await readBody(await rowBytes(), plan, gatherer, host, options);
    return gatherer.finish(fallback);
  }

  return { name, columns: header.columns, columnar: false, read, close: async () => {} };
}
