import { Cursor, rawText, unsigned } from "../bytes/cursor.ts";
import { fromLatin1, latin1 } from "../bytes/strings.ts";
import { type TextVariable } from "../records/dataset.ts";
import { type Header } from "./header.ts";

/** What follows the rows. */
export interface Trailer {
  readonly labelSets: ReadonlyMap<string, ReadonlyMap<number, string>>;
  /** Where the long strings start. */
  readonly strls: number;
}

/** Reads from the end of the rows to the end of the file. */
export function readTrailer({ cursor, release, nameBytes }: Header): Trailer {
  const labelSets = new Map<string, Map<number, string>>();
  const readSet = (): void => {
    const length = cursor.uint(4);
    const name = cursor.text(nameBytes);
    cursor.skip(3);
    labelSets.set(name, readLabels(cursor.section(length)));
  };
  const readOldSet = (): void => {
    const [n, name] = [cursor.uint(2), cursor.text(nameBytes + 1)];
    const codes = Array.from({ length: n }, () => (cursor.uint(2) << 16) >> 16);
    labelSets.set(name, new Map(codes.map((code) => [code, cursor.text(8)])));
  };
  if (release < 117) {
    while (!cursor.atEnd) (release >= 108 ? readSet : readOldSet)();
    return { labelSets, strls: 0 };
  }
  cursor.expect("</data><strls>");
  const strls = cursor.position;
  walkStrls(cursor, release, new Map());
  cursor.expect("</strls><value_labels>");
  while (cursor.accept("<lbl>")) {
    readSet();
    cursor.expect("</lbl>");
  }
  cursor.expect("</value_labels></stata_dta>");
  return { labelSets, strls };
}

function readLabels(table: Cursor): Map<number, string> {
  const n = table.uint(4);
  const textBytes = table.uint(4);
  const [offsets, codes, texts] = [table.section(4 * n), table.section(4 * n), table.bytes(textBytes)];
  if (!table.atEnd) throw table.file.corrupt("a table of value labels has the wrong length");
  const labels = new Map<number, string>();
  for (let i = 0; i < n; i++) {
    const offset = offsets.uint(4);
    if (offset > textBytes) throw table.file.corrupt("a value label lies outside its table");
    // Stata's longest label has 32,000 bytes.
    labels.set(codes.int32(), rawText(texts, offset, Math.min(32_000, textBytes - offset)));
  }
  return labels;
}

/** Passes over the long strings, filling in those whose keys are in `wanted`. */
function walkStrls(cursor: Cursor, release: number, wanted: Map<string, string | undefined>): void {
  while (cursor.accept("GSO")) {
    const key = `${cursor.uint(4)},${cursor.uint(release === 117 ? 4 : 8)}`;
    cursor.skip(1);
    const length = cursor.uint(4);
    if (wanted.has(key)) wanted.set(key, cursor.text(length));
    else cursor.skip(length);
  }
}

/** A row holds only a strL's key: the variable and the observation where its text first occurred. */
export function strlAccess(header: Header, trailer: Trailer, offset: number): Pick<TextVariable, "value" | "lookUp"> {
  const { release, cursor } = header;
  const { file, little } = cursor;
  // How many of a key's 8 bytes are the variable's. ReadStat, and so R's haven, writes 119 as it does 118.
  const splits = release === 117 ? [4] : release === 118 ? [2] : [3, 2];
  return {
    value: (bytes, row) => latin1(bytes, row + offset, row + offset + 8),
    lookUp(stored) {
      for (const split of splits) {
        const keys = stored.map((raw) => {
          const bytes = fromLatin1(raw);
          return `${unsigned(bytes, 0, split, little)},${unsigned(bytes, split, 8 - split, little)}`;
        });
        const found = new Map<string, string | undefined>(keys.map((key) => [key, undefined])).set("0,0", "");
        walkStrls(new Cursor(file, trailer.strls, little), release, found);
        const texts = keys.map((key) => found.get(key));
        if (texts.every((text) => text !== undefined)) return texts;
      }
      throw file.corrupt("one of its long strings is missing");
    },
  };
}
