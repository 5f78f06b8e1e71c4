import { createRequire } from "node:module";
import { type Data, DataType, makeData } from "apache-arrow";
import { parseRecordBatch } from "arrow-js-ffi";
import type * as ParquetWasm from "parquet-wasm";

const BATCH_ROWS = 1 << 20;

let instance: typeof ParquetWasm | undefined;

/** An instance that nothing else holds, so that its memory, which never shrinks, can be freed. */
function instantiate(): typeof ParquetWasm {
  const load = createRequire(import.meta.url);
  const path = load.resolve("parquet-wasm");
  const others = load.cache[path];
  delete load.cache[path];
  const own = load(path) as typeof ParquetWasm;
  if (others) load.cache[path] = others;
  else delete load.cache[path];
  return own;
}

export function releaseDecoder(): void {
  instance = undefined;
}

/** arrow-js-ffi views one word for each decimal, where a decimal has several. */
function mended(chunk: Data): Data {
  const { type, length, nullCount, nullBitmap, stride } = chunk;
  if (!DataType.isDecimal(type)) return chunk;
  const { buffer, byteOffset } = chunk.values as Uint32Array;
  return makeData({ type, length, nullCount, nullBitmap, data: new Uint32Array(buffer, byteOffset, length * stride) });
}

/** Decodes a Parquet file of one column. Each chunk is a view of WebAssembly memory, valid during `use` only. */
export function decodeColumn(file: Uint8Array, use: (chunk: Data) => void): void {
  const wasm = instance ?? instantiate();
  // After a panic its state is unknown, so it is kept only if all goes well.
  instance = undefined;
  const stream = wasm.readParquet(file, { batchSize: BATCH_ROWS }).intoFFI();
  for (const address of stream.arrayAddrs()) {
    const schema = stream.schemaAddr();
    use(mended(parseRecordBatch(wasm.wasmMemory().buffer, address, schema, false).data.children[0]));
  }
  stream.drop();
  instance = wasm;
}
