// parquet-wasm reads chosen columns only through promises, where a panic on a damaged page cannot be caught and
// ends the process. So each column chunk gets a footer of its own, and is decoded as a whole file, synchronously.
// That also leaves behind the writer's Arrow schema, of which parquet-wasm refuses some (Polars' categoricals).
import { Dictionary, Field, Int32, Schema, Table, tableToIPC, Utf8 } from "apache-arrow";
import { fromLatin1, latin1 } from "../bytes/strings.ts";
import { type Chunk, MAGIC, type ParquetColumn } from "./footer.ts";
import { encodeStruct, type ThriftStruct } from "./thrift.ts";

const NAME = "values";
const BYTE_ARRAY = 6;
const [UTF8, DECIMAL, UINT_8] = [0, 5, 11];

/** The column's type. Bytes are taken for text, as older writers do not mark it. */
function leafOf({ element }: ParquetColumn): ThriftStruct {
  const logical = element.field_10 as ThriftStruct | undefined;
  const leaf = { ...element, field_4: fromLatin1(NAME), field_5: undefined };
  if (element.field_1 === BYTE_ARRAY && element.field_6 !== DECIMAL && !logical?.field_5) {
    return { ...leaf, field_6: UTF8, field_10: undefined };
  }
  // The logical type of an integer holds an i8, which `encodeStruct` lacks. The older converted type says the same.
  const integer = logical?.field_10 as ThriftStruct | undefined;
  if (!integer) return leaf;
  const unsigned = UINT_8 + Math.log2(Number(integer.field_1) / 8);
  return { ...leaf, field_6: integer.field_2 ? undefined : unsigned, field_10: undefined };
}

/** Asks for text as a dictionary, so that each distinct text is decoded once. */
function dictionaryHint(ordered: boolean): ThriftStruct[] {
  const schema = new Schema([new Field(NAME, new Dictionary(new Utf8(), new Int32(), 0, ordered), true)]);
  const encoded = btoa(latin1(tableToIPC(new Table(schema))));
  return [{ field_1: fromLatin1("ARROW:schema"), field_2: fromLatin1(encoded) }];
}

/** What follows `MAGIC` and the chunk's pages to make a Parquet file of them. */
export function excerptFooter(column: ParquetColumn, chunk: Chunk): Uint8Array {
  const leaf = leafOf(column);
  const [start, rows, expanded] = [MAGIC.length, chunk.rows, chunk.expandedBytes].map(BigInt);
  const pages: ThriftStruct = {
    field_1: leaf.field_1,
    field_2: [0],
    field_3: [fromLatin1(NAME)],
    field_4: chunk.codec,
    field_5: rows,
    field_6: expanded,
    field_7: BigInt(chunk.bytes),
    field_9: start,
  };
  const metadata = encodeStruct({
    field_1: 1,
    field_2: [{ field_4: fromLatin1("schema"), field_5: 1 }, leaf],
    field_3: rows,
    field_4: [{ field_1: [{ field_2: start, field_3: pages }], field_2: expanded, field_3: rows }],
    field_5: leaf.field_6 === UTF8 ? dictionaryHint(column.ordered) : undefined,
  });
  const { length } = metadata;
  return Uint8Array.from([...metadata, length, length >> 8, length >> 16, length >> 24, ...MAGIC]);
}
