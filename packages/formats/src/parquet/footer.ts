// A Parquet file's footer. Field numbers are those of parquet.thrift in the Apache Parquet format.
import { Message } from "apache-arrow";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { checkMessage } from "../arrow/metadata.ts";
import { unsigned, viewOf } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { fromLatin1, latin1 } from "../bytes/strings.ts";
import { type ThriftStruct } from "./thrift.ts";

export const MAGIC = fromLatin1("PAR1");
const [REPEATED, LZO] = [2, 3];

/** One column's pages in one row group. */
export interface Chunk {
  readonly start: number;
  readonly bytes: number;
  readonly expandedBytes: number;
  readonly rows: number;
  readonly codec: number;
}

export interface ParquetColumn {
  readonly name: string;
  /** Its `SchemaElement`. */
  readonly element: ThriftStruct;
  /** True for a factor whose levels are in order. */
  readonly ordered: boolean;
  /** Absent for lists, maps and structs. */
  readonly chunks?: () => Chunk[];
}

const textOf = (bytes: unknown): string => new TextDecoder().decode(bytes as Uint8Array);
const structsOf = (list: unknown): ThriftStruct[] => (list ?? []) as ThriftStruct[];

/** The names of the ordered factors, from the Arrow schema that most writers add. */
function orderedFactors(metadata: ThriftStruct): string[] {
  const entry = structsOf(metadata.field_5).find((pair) => textOf(pair.field_1) === "ARROW:schema");
  try {
    const bytes = fromLatin1(atob(textOf(entry?.field_2))).subarray(8);
    checkMessage(bytes);
    const message = Message.decode(bytes);
    const fields = message.isSchema() ? message.header().fields : [];
    return fields.filter(({ type }) => (type as { isOrdered?: boolean }).isOrdered).map(({ name }) => name);
  } catch {
    // The schema is optional, and may hold types that are newer than apache-arrow.
    return [];
  }
}

function chunkOf(group: ThriftStruct, leaf: number, file: BinaryFile): Chunk {
  const { field_1: elsewhere, field_3: metadata, field_8: encryption } = structsOf(group.field_1)[leaf];
  if (encryption) throw file.unsupported("has encrypted columns", "Write it without encryption");
  if (elsewhere && textOf(elsewhere)) throw file.unsupported("only points to other files", "Give one of those");
  if (!metadata) throw new Error("a column has no metadata");
  const {
    field_4: codec,
    field_6: expanded,
    field_7: bytes,
    field_9: data,
    field_11: dictionary,
  } = metadata as ThriftStruct;
  if (codec === LZO) throw file.unsupported("is compressed with LZO", "Write it with Snappy, Zstandard or gzip");
  // Some writers put 0 for a dictionary page that is absent.
  const start = Math.min(Number(data), Number(dictionary) || Infinity);
  if (!(start >= MAGIC.length && Number(bytes) > 0 && start + Number(bytes) <= file.size))
    throw new Error("a column lies outside the file");
  return {
    start,
    bytes: Number(bytes),
    expandedBytes: Number(expanded),
    rows: Number(group.field_3),
    codec: Number(codec),
  };
}

export function readFooter(file: BinaryFile): { columns: ParquetColumn[]; rows: number } {
  const { size } = file;
  const tail = file.read(Math.max(0, size - 8), Math.min(8, size));
  const length = unsigned(tail, 0, 4, true);
  if (latin1(tail, 4) === "PARE") throw file.unsupported("is encrypted", "Write it without encryption");
  if (latin1(tail, 4) !== "PAR1" || length > size - 12) throw new Error("its footer is missing");
  const view = viewOf(file.read(size - 8 - length, length));
  const metadata = deserializeTCompactProtocol({ view, offset: 0 }) as ThriftStruct;

  const rows = Number(metadata.field_3);
  const groups = structsOf(metadata.field_4).filter((group) => Number(group.field_3) > 0);
  if (groups.reduce((sum, group) => sum + Number(group.field_3), 0) !== rows)
    throw new Error("its row counts disagree");

  // The schema is a tree, listed depth first. Only its leaves have data.
  const ordered = orderedFactors(metadata);
  const columns: ParquetColumn[] = [];
  let [leaves, descendants] = [0, 0];
  for (const element of structsOf(metadata.field_2).slice(1)) {
    const children = Number(element.field_5 ?? 0);
    const leaf = leaves;
    if (descendants > 0) descendants--;
    else {
      const name = textOf(element.field_4);
      const flat = children === 0 && element.field_3 !== REPEATED;
      const chunks = flat ? (): Chunk[] => groups.map((group) => chunkOf(group, leaf, file)) : undefined;
      columns.push({ name, element, ordered: ordered.includes(name), chunks });
    }
    descendants += children;
    if (children === 0) leaves++;
  }
  return { columns, rows };
}
