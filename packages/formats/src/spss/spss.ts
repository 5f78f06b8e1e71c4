import { InputError } from "@svyineq/core";
import { rawText, viewOf } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { joinBytes } from "../bytes/strings.ts";
import { type Opener } from "../columns/source.ts";
import { type Dataset, type NumberVariable, plainBlocks, type TextVariable } from "../records/dataset.ts";
import { datasetOpener } from "../records/opener.ts";
import { expandBytecode } from "./bytecode.ts";
import { type Dictionary, readDictionary } from "./dictionary.ts";
import { declaredEncoding, type Joined, joinEntries, systemMissing, usesIeee } from "./extensions.ts";
import { inflateBlocks } from "./zlib.ts";

/** Opens an SPSS .sav or .zsav file. */
export const openSpss: Opener = datasetOpener("SPSS", (file) => {
  const dictionary = readDictionary(file);
  if (!usesIeee(dictionary)) {
    throw new InputError(`${file.name} holds VAX or mainframe numbers. Open it in SPSS or PSPP and save it again.`);
  }
  const missing = systemMissing(dictionary);
  return {
    variables: joinEntries(dictionary).map((joined) =>
      joined.segments[0].width === 0 ? numberVariable(joined, dictionary.little, missing) : textVariable(joined),
    ),
    rowBytes: 8 * dictionary.cells,
    rows: dictionary.rows,
    encoding: declaredEncoding(dictionary),
    blocks: () => rowBlocks(file, dictionary, missing),
  };
});

function rowBlocks(file: BinaryFile, dictionary: Dictionary, missing: number): ReturnType<Dataset["blocks"]> {
  const { compression, dataStart, cells } = dictionary;
  const length = file.size - dataStart;
  if (compression === "none") {
    const rows = length / (8 * cells);
    if (dictionary.rows === undefined && !Number.isInteger(rows)) throw file.corrupt("its last row is incomplete");
    return plainBlocks(file, dataStart, 8 * cells, Math.floor(rows));
  }
  const chunks = compression === "zlib" ? inflateBlocks(file, dictionary) : plainBlocks(file, dataStart, 1, length);
  return expandBytecode(file, chunks, dictionary, missing);
}

function numberVariable({ name, segments: [entry] }: Joined, little: boolean, systemCode: number): NumberVariable {
  const numberOf = (bytes: Uint8Array): number => viewOf(bytes).getFloat64(0, little);
  const offset = 8 * entry.cell;
  // Comparisons with NaN are false, so it stands for a code or a range that is not there.
  const [low = Number.NaN, high = Number.NaN] = entry.missingRange.map(numberOf);
  const [a = Number.NaN, b = Number.NaN, c = Number.NaN] = entry.missing.map(numberOf);
  return {
    kind: "number",
    name,
    label: entry.label,
    value(view, row) {
      const x = view.getFloat64(row + offset, little);
      const system = x === systemCode || x === -Number.MAX_VALUE;
      return system || x === a || x === b || x === c || (x >= low && x <= high) ? Number.NaN : x;
    },
    get valueLabels() {
      return new Map(entry.labels.flat().map(([code, text]) => [numberOf(code), text]));
    },
  };
}

function textVariable({ name, segments }: Joined): TextVariable {
  const [entry] = segments;
  const missing = new Set(entry.missing.map((code) => rawText(code)));
  const whole = (bytes: Uint8Array, row: number): string =>
    rawText(joinBytes(segments.map(({ cell, width }) => bytes.subarray(row + 8 * cell, row + 8 * cell + width))));
  return {
    kind: "text",
    name,
    label: entry.label,
    width: segments.length > 1 ? 252 * (segments.length - 1) + segments[segments.length - 1].width : entry.width,
    value(bytes, row) {
      const text = segments.length > 1 ? whole(bytes, row) : rawText(bytes, row + 8 * entry.cell, entry.width);
      return missing.has(text) ? "" : text;
    },
    get valueLabels() {
      return new Map(entry.labels.flat().map(([code, text]) => [rawText(code), text]));
    },
  };
}
