import { InputError, type Labels } from "@svyineq/core";
import type { InfluenceTable } from "@svyineq/report";
import { Float64, makeData, makeVector, Table, tableToIPC, Utf8, type Vector, vectorFromArray } from "apache-arrow";

/** WebAssembly addresses 4 GB, and holds the table about three times over while it writes. */
const MOST_VALUES = 100_000_000;

function absent(rows: number): Vector {
  const nullBitmap = new Uint8Array(Math.ceil(rows / 8));
  return makeVector(makeData({ type: new Float64(), data: new Float64Array(rows), nullBitmap, nullCount: rows }));
}

const textsOf = ({ codes, levels }: Labels): (string | null)[] => Array.from(codes, (code) => levels[code] ?? null);

export async function toParquet({ rows, names, ids, values }: InfluenceTable): Promise<Uint8Array> {
  if (rows * names.length > MOST_VALUES) {
    throw new InputError("The u* are too many for one Parquet file. Write CSV, or ask for fewer measures or domains.");
  }
  const parquet = await import("parquet-wasm/node");
  const vectors = [
    makeVector(Int32Array.from({ length: rows }, (_, row) => row + 1)),
    ...ids.map((labels) => vectorFromArray(textsOf(labels), new Utf8())),
    ...values.map((column) => (column ? makeVector(column) : absent(rows))),
  ];
  const table = new Table(Object.fromEntries(names.map((name, i) => [name, vectors[i]])));
  const properties = new parquet.WriterPropertiesBuilder().setCompression(parquet.Compression.SNAPPY).build();
  return parquet.writeParquet(parquet.Table.fromIPCStream(tableToIPC(table, "stream")), properties);
}
