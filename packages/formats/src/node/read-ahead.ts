// The far end of parquet/ahead.ts: another thread's own view of an open Parquet file.
import { readSync } from "node:fs";
import { type Host, inputFrom } from "../bytes/input.ts";
import type { ColumnSelection, ReadOptions } from "../columns/source.ts";
import { openParquet } from "../parquet/parquet.ts";
import { parquetWasm } from "./host.ts";

export interface AheadSetting {
  readonly name: string;
  readonly descriptor: number;
  readonly size: number;
  readonly options: ReadOptions;
}

export async function openAhead({
  name,
  descriptor,
  size,
  options,
}: AheadSetting): Promise<(selection: ColumnSelection) => Promise<boolean>> {
  const read = (into: Uint8Array, position: number): number => readSync(descriptor, into, 0, into.length, position);
  // Reading Parquet from a source asks no more of its host.
  const host = { parquetWasm, pause: async () => {} } as Host;
  const file = await openParquet(inputFrom({ size, read }, name, host), options);
  return (selection) =>
    file.read(selection).then(
      () => true,
      () => false,
    );
}
