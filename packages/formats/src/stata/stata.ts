import { rawText } from "../binary/cursor.ts";
import { type Dataset, type NumberVariable, plainBlocks, type Variable } from "../binary/dataset.ts";
import type { BinaryFile } from "../binary/file.ts";
import { datasetOpener } from "../binary/opener.ts";
import type { Opener } from "../source.ts";
import { type Field, type Header, readHeader, type Storage } from "./header.ts";
import { readTrailer, strlAccess, type Trailer } from "./trailer.ts";

/** Opens a Stata .dta file of format 113 to 119. */
export const openStata: Opener = datasetOpener("Stata", readStata);

function readStata(file: BinaryFile): Dataset {
  const header = readHeader(file);
  const { cursor, fields, rows, release } = header;
  const start = cursor.position;
  let rowBytes = 0;
  const offsets = fields.map(({ width }) => (rowBytes += width) - width);
  cursor.skip(rows * rowBytes);
  const trailer = readTrailer(header);
  return {
    variables: fields.map((field, i) => variableOf(field, offsets[i], header, trailer)),
    rowBytes,
    rows,
    encoding: release >= 118 ? "utf-8" : undefined,
    blocks: () => plainBlocks(file, start, rowBytes, rows),
  };
}

function variableOf(field: Field, offset: number, header: Header, trailer: Trailer): Variable {
  const { name, storage, width, labelSet } = field;
  if (storage === "str") return { kind: "text", name, value: (bytes, row) => rawText(bytes, row + offset, width) };
  if (storage === "strL") return { kind: "text", name, ...strlAccess(header, trailer, offset) };
  const valueLabels = labelSet === "" ? undefined : trailer.labelSets.get(labelSet);
  // Stata allows this, but it is also the only sign of an old file that was cut just before its labels.
  const lost = labelSet !== "" && valueLabels === undefined;
  return {
    kind: "number",
    name,
    value: numberAt(storage, offset, header.cursor.little),
    single: storage === "float",
    valueLabels,
    labelNote: lost ? "names value labels that the file does not hold, so its codes are shown" : undefined,
  };
}

/** The top of each type's range is kept for the missing values ., .a, …, .z. */
function numberAt(storage: Exclude<Storage, "str" | "strL">, offset: number, little: boolean): NumberVariable["value"] {
  switch (storage) {
    case "byte":
      return (view, row) => below(101, view.getInt8(row + offset));
    case "int":
      return (view, row) => below(32_741, view.getInt16(row + offset, little));
    case "long":
      return (view, row) => below(2_147_483_621, view.getInt32(row + offset, little));
    case "float":
      return (view, row) => below(2 ** 127, view.getFloat32(row + offset, little));
    case "double":
      return (view, row) => below(2 ** 1023, view.getFloat64(row + offset, little));
  }
}

function below(firstMissing: number, value: number): number {
  return value < firstMissing ? value : Number.NaN;
}
