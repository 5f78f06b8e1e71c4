import { rawText } from "../bytes/cursor.ts";
import { type Opener } from "../columns/source.ts";
import { type NumberVariable, plainBlocks, type Variable } from "../records/dataset.ts";
import { datasetOpener } from "../records/opener.ts";
import { type Field, type Header, readHeader, type Storage } from "./header.ts";
import { readTrailer, strlAccess, type Trailer } from "./trailer.ts";

/** Opens a Stata .dta file of format 102 to 119. */
export const openStata: Opener = datasetOpener("Stata", (file) => {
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
});

function variableOf(field: Field, offset: number, header: Header, trailer: Trailer): Variable {
  const { name, label, storage, width, labelSet } = field;
  if (storage === "str")
    return { kind: "text", name, label, width, value: (bytes, row) => rawText(bytes, row + offset, width) };
  if (storage === "strL") return { kind: "text", name, label, ...strlAccess(header, trailer, offset) };
  const valueLabels = labelSet === "" ? undefined : trailer.labelSets.get(labelSet);
  // Stata allows this, but it is also the only sign of an old file that was cut just before its labels.
  const lost = labelSet !== "" && valueLabels === undefined;
  return {
    kind: "number",
    name,
    label,
    value: numberAt(storage, offset, header),
    single: storage === "float",
    valueLabels,
    labelNote: lost ? "names value labels that the file does not hold, so its codes are shown" : undefined,
  };
}

/** The top of each type's range is kept for the missing values ., .a, …, .z; before release 113, for "." alone. */
function numberAt(storage: Exclude<Storage, "str" | "strL">, offset: number, header: Header): NumberVariable["value"] {
  const { release, cursor } = header;
  const { little } = cursor;
  const letters = release >= 113 ? 26 : 0;
  const missingDouble = 2 ** (release >= 108 ? 1023 : 333);
  switch (storage) {
    case "byte":
      return (view, row) => below(127 - letters, view.getInt8(row + offset));
    case "int":
      return (view, row) => below(32_767 - letters, view.getInt16(row + offset, little));
    case "long":
      return (view, row) => below(2_147_483_647 - letters, view.getInt32(row + offset, little));
    case "float":
      return (view, row) => below(2 ** 127, view.getFloat32(row + offset, little));
    case "double":
      return (view, row) => below(missingDouble, view.getFloat64(row + offset, little));
  }
}

function below(firstMissing: number, value: number): number {
  return value < firstMissing ? value : Number.NaN;
}
