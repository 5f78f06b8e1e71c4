import type { Data, Dictionary, Table, Vector } from "apache-arrow";
import type { ColumnSource, Labels } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { quote } from "../contracts/wording.ts";
import { copyNumbers, isText, labellerOf, TYPE } from "./arrow-cells.ts";

const DECIMAL_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Recognises a table by its shape, so that one from any copy of apache-arrow passes. */
export function isArrowTable(value: unknown): value is Table {
  const table = value as Partial<Table> | null | undefined;
  return typeof table?.getChildAt === "function" && Array.isArray(table.batches) && Array.isArray(table.schema?.fields);
}

/** Calls `visit` with each chunk, as a vector of its own, and the stretch of `out` that it fills; then marks nulls. */
function fillByChunk<T extends Float64Array | Int32Array>(
  vector: Vector,
  out: T,
  missing: number,
  visit: (part: Vector, stretch: T) => void,
): T {
  const Part = vector.unmemoize().constructor as new (chunks: Data[]) => Vector;
  let start = 0;
  for (const chunk of vector.data) {
    if (chunk.length === 0) continue;
    const stretch = out.subarray(start, start + chunk.length) as T;
    visit(new Part([chunk]), stretch);
    if (chunk.nullCount > 0)
      for (let row = 0; row < chunk.length; row++) if (!chunk.getValid(row)) stretch[row] = missing;
    start += chunk.length;
  }
  return out;
}

function labelsOf(vector: Vector, where: string): Labels {
  const levels = new Map<string, number>();
  const levelOf = (stored: string | undefined): number => {
    if (stored === undefined || stored === "") return -1;
    // An accent may be part of its letter, or follow it.
    const text = stored.normalize();
    if (!levels.has(text)) levels.set(text, levels.size);
    return levels.get(text) as number;
  };
  const ordered = vector.type.typeId === TYPE.dictionary && (vector.type as Dictionary).isOrdered;
  let entries: { dictionary: Vector; labels: Labels; codes: Int32Array } | undefined;

  const fromDictionary = (chunk: Data, dictionary: Vector, out: Int32Array): void => {
    if (entries?.dictionary !== dictionary) {
      const labels = labelsOf(dictionary, where);
      // -2 marks an entry that no row has used yet. Unless their order matters, such entries make no level.
      const codes = labels.codes.map((code) => (ordered ? levelOf(labels.levels[code]) : -2));
      entries = { dictionary, labels, codes };
    }
    const { labels, codes } = entries;
    const indices = chunk.values as ArrayLike<number | bigint>;
    for (let row = 0; row < out.length; row++) {
      if (!chunk.getValid(row)) continue;
      const index = Number(indices[row]);
      if (!(index >= 0 && index < codes.length)) throw new InputError(`${where} points outside its dictionary.`);
      if (codes[index] === -2) codes[index] = levelOf(labels.levels[labels.codes[index]]);
      out[row] = codes[index];
    }
  };

  const seen = new Map<unknown, number>();
  const codes = fillByChunk(vector, new Int32Array(vector.length), -1, (part, out) => {
    const [chunk] = part.data;
    if (chunk.dictionary) return fromDictionary(chunk, chunk.dictionary, out);
    const labeller = labellerOf(part);
    if (!labeller) throw new InputError(`${where} has the type ${vector.type}. Convert it to text or numbers.`);
    for (let row = 0; row < out.length; row++) {
      if (!chunk.getValid(row)) continue;
      const key = labeller.key(row);
      let code = seen.get(key);
      if (code === undefined) seen.set(key, (code = levelOf(labeller.text(key))));
      out[row] = code;
    }
  });
  return { codes, levels: [...levels.keys()], ordered };
}

/** The columns of an Arrow table. Nulls, NaN and empty texts are missing. */
export function arrowSource(table: Table, name: string): ColumnSource {
  const columns = table.schema.fields.map((field) => field.name);
  const where = (column: string): string => `${name}, column ${quote(column)}`;
  const locate = (row: number): string => `row ${row + 1}`;
  const vectorOf = (column: string): Vector => {
    const vector = table.getChildAt(columns.indexOf(column));
    if (!vector) throw new InputError(`${name} has no column ${quote(column)}.`);
    return vector;
  };
  const notNumber = (column: string, row: number, text: string): InputError =>
    new InputError(
      `${name}, ${locate(row)}, column ${quote(column)}: ${quote(text)} is not a number. Correct it, or make it null.`,
    );

  function numbers(column: string): Float64Array {
    const vector = vectorOf(column);
    const values = new Float64Array(vector.length);
    if (vector.type.typeId === TYPE.dictionary || isText(vector.type.typeId)) {
      const { codes, levels } = labelsOf(vector, where(column));
      const parsed = levels.map((text) => (DECIMAL_NUMBER.test(text.trim()) ? Number(text) : Number.NaN));
      codes.forEach((code, row) => {
        if (code >= 0 && !Number.isFinite(parsed[code])) throw notNumber(column, row, levels[code]);
        values[row] = code < 0 ? Number.NaN : parsed[code];
      });
      return values;
    }
    return fillByChunk(vector, values, Number.NaN, (part, out) => {
      if (!copyNumbers(part, out)) throw new InputError(`${where(column)} has the type ${vector.type}, not numbers.`);
    });
  }

  const labels = (column: string): Labels => labelsOf(vectorOf(column), where(column));
  return { name, rows: table.numRows, columns, numbers, labels, locate };
}
