import { rawText, unsigned } from "../bytes/cursor.ts";
import { latin1 } from "../bytes/strings.ts";
import { type Header } from "./header.ts";
import { ATTRIBUTES, COLUMN_COUNT, FORMAT, NAMES, ROW_SIZE, readPage, signatureOf, TEXT } from "./page.ts";

export interface Column {
  readonly name: string;
  readonly label: string;
  readonly numeric: boolean;
  readonly offset: number;
  readonly width: number;
}

export interface Metadata {
  readonly rowBytes: number;
  /** Without those that are deleted. */
  readonly rows: number;
  readonly columns: readonly Column[];
  readonly rdc: boolean;
}

/** Where a string lies among the subheaders of text. */
type Place = Record<"text" | "at" | "length", number>;

/** Metadata as they accumulate: any of the lists may be spread over several subheaders and pages. */
interface Parts {
  size?: Pick<Metadata, "rowBytes" | "rows">;
  count?: number;
  readonly texts: Uint8Array[];
  readonly names: Place[];
  readonly labels: Place[];
  readonly attributes: Omit<Column, "name" | "label">[];
}

export function readMetadata(header: Header): Metadata {
  const { file } = header;
  const parts: Parts = { texts: [], names: [], labels: [], attributes: [] };
  const { texts, names, labels, attributes } = parts;
  let compressed = false;
  // The name of a renamed column may lie on a page after the rows.
  for (let index = 0; index < header.pages; index++) {
    const page = readPage(header, index);
    for (const subheader of page.subheaders) {
      const signature = signatureOf(subheader, header);
      const listed = names.length === parts.count && attributes.length === parts.count;
      compressed ||= signature === undefined && subheader.mayBeRow;
      const couldBeRow = compressed && !page.amendment && subheader.bytes.length === parts.size?.rowBytes;
      if (signature === undefined || couldBeRow || (listed && ![TEXT, ROW_SIZE, FORMAT].includes(signature))) continue;
      addPart(parts, signature, subheader.bytes, header);
    }
    const { size, count } = parts;
    if (size === undefined || !count || names.length < count || attributes.length < count) continue;
    if (names.length > count || attributes.length > count) break;
    if (names.some(({ text }) => text >= texts.length)) continue;
    // The variables' labels come last, and may run on to the next page.
    const labelsGoOn = labels.length < count && page.rows === 0 && !compressed && index + 1 < header.pages;
    if (labelsGoOn) continue;
    const columns = attributes.map((column, i) => {
      const { text, at, length } = names[i];
      const fits = column.offset + column.width <= size.rowBytes && at + length <= texts[text].length;
      if (!fits || column.width < 1 || (column.numeric && column.width > 8)) {
        throw file.corrupt(`its variable ${i + 1} is invalid`);
      }
      const place = labels.at(i);
      const label = place && texts.at(place.text)?.subarray(place.at, place.at + place.length);
      return { ...column, name: rawText(texts[text], at, length), label: label ? rawText(label) : "" };
    });
    if (size.rows < 0 || size.rowBytes > header.pageBytes) throw file.corrupt("its size is invalid");
    return { ...size, columns, rdc: latin1(texts[0]).includes("SASYZCR2") };
  }
  throw file.corrupt("its list of variables is incomplete");
}

function addPart(parts: Parts, signature: number, bytes: Uint8Array, { file, word, little }: Header): void {
  const uint = (at: number, width: number): number => {
    if (at + width > bytes.length) throw file.corrupt("part of its metadata is cut short");
    return unsigned(bytes, at, width, little);
  };
  const placeAt = (at: number): Place => ({ text: uint(at, 2), at: uint(at + 2, 2), length: uint(at + 4, 2) });
  // A list starts 8 bytes after the signature, and is followed by a word and 4 bytes.
  const listEnd = bytes.length - word - 4;
  if (signature === ROW_SIZE) {
    parts.size ??= { rowBytes: uint(5 * word, word), rows: uint(6 * word, word) - uint(7 * word, word) };
  } else if (signature === COLUMN_COUNT) parts.count ??= uint(word, word);
  else if (signature === TEXT) parts.texts.push(bytes.subarray(word));
  else if (signature === FORMAT && bytes.length >= 3 * word + 34) parts.labels.push(placeAt(3 * word + 28));
  else if (signature === NAMES) {
    for (let at = word + 8; at + 8 <= listEnd; at += 8) {
      parts.names.push(placeAt(at));
    }
  } else if (signature === ATTRIBUTES) {
    for (let at = word + 8; at + word + 8 <= listEnd; at += word + 8) {
      const type = bytes[at + word + 6];
      if (type !== 1 && type !== 2) throw file.corrupt(`a variable has the unknown type ${type}`);
      parts.attributes.push({ offset: uint(at, word), width: uint(at + word, 4), numeric: type === 1 });
    }
  }
}
