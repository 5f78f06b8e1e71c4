// Decodes Parquet without WebAssembly: in a browser, under a limit on address space, and for what parquet-wasm lacks.
import {
  Bool,
  type Data,
  type DataType,
  DateDay,
  Decimal,
  FixedSizeBinary,
  Float16,
  Float32,
  Float64,
  Int,
  Interval,
  IntervalUnit,
  makeData,
  Time,
  Timestamp,
  TimeUnit,
} from "apache-arrow";
import { decompress } from "fzstd";
import { type Compressors, type DecodedArray, parquetMetadata, parquetRead, type SchemaElement } from "hyparquet";
// Not from that package's entry, which starts WebAssembly as it loads.
import { decompressBrotli } from "hyparquet-compressors/src/brotli.js";
import { gunzip } from "hyparquet-compressors/src/gzip.js";
import { decompressLz4, decompressLz4Raw } from "hyparquet-compressors/src/lz4.js";

const COMPRESSORS: Compressors = {
  GZIP: (bytes, length) => gunzip(bytes, new Uint8Array(length)),
  BROTLI: decompressBrotli,
  ZSTD: (bytes) => decompress(bytes),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

/** The Arrow type that parquet-wasm would give. Undefined for text. */
function typeOf({
  type,
  converted_type: old = "UTF8",
  logical_type: logical,
  ...element
}: SchemaElement): DataType | undefined {
  const is = (name: string): boolean => logical?.type === name || old === name || old.startsWith(`${name}_`);
  if (is("DECIMAL")) return new Decimal(logical?.type === "DECIMAL" ? logical.scale : (element.scale ?? 0), 76, 256);
  if (type === "BYTE_ARRAY") return undefined;
  if (is("DATE")) return new DateDay();
  if (is("TIME")) return new Time(TimeUnit.MICROSECOND, 64);
  if (is("INTERVAL")) return new Interval(IntervalUnit.YEAR_MONTH);
  if (is("TIMESTAMP") || type === "INT96") {
    const unit = logical?.type === "TIMESTAMP" ? logical.unit : old.slice(-6);
    return new Timestamp(
      unit === "MILLIS" ? TimeUnit.MILLISECOND : unit === "NANOS" ? TimeUnit.NANOSECOND : TimeUnit.MICROSECOND,
    );
  }
  if (is("FLOAT16")) return new Float16();
  if (type === "FIXED_LEN_BYTE_ARRAY") return new FixedSizeBinary(element.type_length ?? 0);
  if (type === "INT32" || type === "INT64") return new Int(!is("UINT"), type === "INT32" ? 32 : 64);
  return type === "BOOLEAN" ? new Bool() : type === "FLOAT" ? new Float32() : new Float64();
}

/** A decimal's digits, which may be stored as big-endian two's complement. */
function unscaled(cell: number | bigint | Uint8Array): bigint {
  if (typeof cell !== "object") return BigInt(cell);
  return BigInt.asIntN(
    8 * cell.length,
    cell.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );
}

function arrowData(type: DataType, cells: ArrayLike<number | bigint | boolean | Uint8Array | null>): Data {
  const { length } = cells;
  const nullBitmap = new Uint8Array(Math.ceil(length / 8));
  const data = new type.ArrayType(length * makeData({ type } as never).stride) as Uint8Array;
  const bytes = new Uint8Array(data.buffer);
  const wide = type instanceof Decimal ? new BigUint64Array(data.buffer) : undefined;
  const big = data instanceof BigInt64Array || data instanceof BigUint64Array;
  for (let row = 0; row < length; row++) {
    const cell = cells[row];
    if (cell === null || cell === undefined) continue;
    nullBitmap[row >> 3] |= 1 << (row & 7);
    if (typeof cell === "boolean") bytes[row >> 3] |= Number(cell) << (row & 7);
    else if (wide)
      wide.set(
        [0n, 64n, 128n, 192n].map((shift) => unscaled(cell) >> shift),
        4 * row,
      );
    else if (typeof cell === "object")
      bytes.set(cell.subarray(0, bytes.length / length), (row * bytes.length) / length);
    else data[row] = (big ? BigInt(cell) : cell) as number;
  }
  return makeData({ type, length, nullBitmap, data } as never) as Data;
}

/** Decodes a Parquet file of one column. */
export async function decodeByScript(bytes: Uint8Array, use: (chunk: Data | (string | null)[]) => void): Promise<void> {
  const file = bytes.slice().buffer;
  const metadata = parquetMetadata(file);
  const [, element] = metadata.schema;
  const type = typeOf(element);
  // hyparquet would round decimals and times, so it is asked for the values as they are stored.
  if (type) [element.converted_type, element.logical_type] = [undefined, undefined];
  const chunks: DecodedArray[] = [];
  await parquetRead({
    file,
    metadata,
    utf8: false,
    compressors: COMPRESSORS,
    // Int96 has dates such as 9999-12-31, which 64 bits of nanoseconds cannot hold.
    parsers: { timestampFromNanoseconds: (nanos: bigint) => nanos / 1000n },
    onChunk: ({ columnData }) => chunks.push(columnData),
  });
  for (const cells of chunks) use(type ? arrowData(type, cells) : (cells as (string | null)[]));
}
