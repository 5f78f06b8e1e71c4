import { type Data, DataType, makeData } from "apache-arrow";
import { parseRecordBatch } from "arrow-js-ffi";
import type * as ParquetWasm from "parquet-wasm";

const BATCH_ROWS = 1 << 20;

/** arrow-js-ffi views one word for each decimal, where a decimal has several. */
function mended(chunk: Data): Data {
  const { type, length, nullCount, nullBitmap, stride } = chunk;
  if (!DataType.isDecimal(type)) return chunk;
  const { buffer, byteOffset } = chunk.values as Uint32Array;
  return makeData({ type, length, nullCount, nullBitmap, data: new Uint32Array(buffer, byteOffset, length * stride) });
}

/** Decodes a Parquet file of one column. Each chunk is a view of WebAssembly memory, valid during `use` only. */
export function decodeByWasm(wasm: typeof ParquetWasm, file: Uint8Array, use: (chunk: Data) => void): void {
  const stream = wasm.readParquet(file, { batchSize: BATCH_ROWS }).intoFFI();
  for (const address of stream.arrayAddrs()) {
    const schema = stream.schemaAddr();
    use(mended(parseRecordBatch(wasm.wasmMemory().buffer, address, schema, false).data.children[0]));
  }
  stream.drop();
}
