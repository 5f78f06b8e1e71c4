import { Cursor, rawText } from "../bytes/cursor.ts";
import { latin1 } from "../bytes/strings.ts";
import { type Dictionary, type Entry, type Label } from "./dictionary.ts";

const MACHINE = 3;
const SPECIAL_VALUES = 4;
const LONG_NAMES = 13;
const VERY_LONG_STRINGS = 14;
const ENCODING = 20;
const STRING_LABELS = 21;
const STRING_MISSING = 22;

/** A variable under its full name, with the entries that hold its value. */
export interface Joined {
  readonly name: string;
  readonly segments: readonly Entry[];
}

export function joinEntries(dictionary: Dictionary): Joined[] {
  const { entries, extensions } = dictionary;
  const names = pairs(extensions(LONG_NAMES));
  const widths = pairs(extensions(VERY_LONG_STRINGS));
  const joined: Joined[] = [];
  for (let i = 0; i < entries.length; ) {
    const { shortName } = entries[i];
    const key = shortName.toUpperCase();
    // Segments are counted as if each held 252 bytes, though they hold 255.
    const wanted = Math.max(1, Math.ceil(Number.parseInt(widths.get(key) ?? "", 10) / 252) || 1);
    const segments = [entries[i++]];
    while (segments.length < wanted && entries[i - 1].width === 255 && entries[i]?.width > 0)
      segments.push(entries[i++]);
    joined.push({ name: names.get(key) ?? shortName, segments });
  }
  // Writers differ in whether the next two records give the short name or the long one.
  const byName = new Map(entries.map((entry) => [entry.shortName.toUpperCase(), entry]));
  for (const { name, segments } of joined) byName.set(name.toUpperCase(), segments[0]);
  for (const record of extensions(STRING_LABELS)) while (!record.atEnd) addLabels(record, byName);
  for (const record of extensions(STRING_MISSING)) while (!record.atEnd) addMissing(record, byName);
  return joined;
}

/** Records of the form KEY=value, separated by tabs. */
function pairs(records: readonly Cursor[]): Map<string, string> {
  const items = records.flatMap((record) => latin1(record.rest()).replaceAll("\0", "").split("\t"));
  return new Map(items.map((item) => item.split("=")).map(([key, value]) => [key.toUpperCase(), value]));
}

function stringNamed(record: Cursor, byName: ReadonlyMap<string, Entry>): Entry {
  const entry = byName.get(record.text(record.uint(4)).toUpperCase());
  if (entry === undefined || entry.width === 0) {
    throw record.file.corrupt("it has labels or missing values for a string variable that it does not list");
  }
  return entry;
}

function addLabels(record: Cursor, byName: ReadonlyMap<string, Entry>): void {
  const entry = stringNamed(record, byName);
  record.skip(4);
  const labels: Label[] = [];
  for (let n = record.uint(4); n > 0; n--) labels.push([record.bytes(record.uint(4)), record.text(record.uint(4))]);
  entry.labels.push(labels);
}

function addMissing(record: Cursor, byName: ReadonlyMap<string, Entry>): void {
  const entry = stringNamed(record, byName);
  const [n, length] = [record.uint(1), record.uint(4)];
  for (let i = 0; i < n; i++) {
    // Old versions of PSPP repeat the length before each value.
    if (i > 0) record.accept(record.little ? "\x08\0\0\0" : "\0\0\0\x08");
    entry.missing.push(record.bytes(length));
  }
}

export function systemMissing({ extensions }: Dictionary): number {
  return extensions(SPECIAL_VALUES).at(0)?.float64() ?? -Number.MAX_VALUE;
}

/** False for the VAX and IBM mainframe forms of floating point. */
export function usesIeee(dictionary: Dictionary): boolean {
  const code = machineInteger(dictionary, 4);
  return code !== 2 && code !== 3;
}

const CODE_PAGES = new Map([
  [932, "shift_jis"],
  [936, "gbk"],
  [949, "euc-kr"],
  [950, "big5"],
  [65001, "utf-8"],
]);

export function declaredEncoding(dictionary: Dictionary): string | undefined {
  const named = dictionary.extensions(ENCODING).map((record) => rawText(record.rest()).trim())[0];
  if (named) return CODE_PAGES.get(Number(/^(?:cp|windows-)(\d+)$/i.exec(named)?.[1])) ?? named;
  const page = machineInteger(dictionary, 7) ?? 0;
  if (page === 874 || (page >= 1250 && page <= 1258)) return `windows-${page}`;
  if (page > 28590 && page <= 28605) return `iso-8859-${page - 28590}`;
  return CODE_PAGES.get(page);
}

function machineInteger({ extensions }: Dictionary, index: number): number | undefined {
  const record = extensions(MACHINE).at(0);
  record?.skip(4 * index);
  return record?.int32();
}
