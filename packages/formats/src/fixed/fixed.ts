import { InputError } from "@svyineq/core";
import { count, findColumn, quote } from "@svyineq/core/internal";
import { Decoder } from "../bytes/decoder.ts";
import { BinaryFile } from "../bytes/file.ts";
import { checkShape } from "../bytes/limits.ts";
import { isAscii, latin1, utf8 } from "../bytes/strings.ts";
import { loadColumns, selectedNames, withRoom } from "../columns/loaded.ts";
import {
  type ColumnAbout,
  type ColumnSelection,
  fileOpener,
  type LoadedColumns,
  type Opener,
  optionsFor,
  type ReadOptions,
} from "../columns/source.ts";
import { type FieldReader, fieldReader } from "./field.ts";
import { type Field, type Layout } from "./layout.ts";
import { eachLine, formOf } from "./lines.ts";
import { readLayout } from "./read-layout.ts";
import { byteAt, Hierarchy, type Level, type Line, levelsOf, rowLevel } from "./records.ts";

const NO_RECORD: Line = { bytes: new Uint8Array(0), start: 0, length: 0, number: 0 };

interface Opened {
  readonly file: BinaryFile;
  readonly layout: Layout;
  readonly levels: readonly Level[];
  /** The level whose records are the rows. */
  readonly rowsAt: number;
  /** Each column's field, and the level that it is taken from. */
  readonly places: ReadonlyMap<string, { readonly field: Field; readonly level: number }>;
  readonly options: ReadOptions;
  readonly notes: ReadonlySet<string>;
}

/** Opens a fixed-width file, whose fields `options.layout` lists. */
export const openFixedWidth: Opener = fileOpener("fixed-width", async (file, options) => {
  if (options.layout === undefined) {
    throw new InputError(`${file.name} cannot be read as fixed width without a layout. Give --layout FILE.`);
  }
  const layout = await readLayout(await file.host.layout(options.layout));
  const notes = new Set(layout.notes);
  const levels = levelsOf(layout);
  const rowsAt = rowLevel(file.name, levels, options.sheet, notes);
  // A row's own field goes before one of the same name in a record above.
  const places = new Map(
    levels
      .slice(0, rowsAt + 1)
      .flatMap(({ fields }, level) => fields.toReversed().map((field) => [field.name, { field, level }] as const)),
  );
  const columns = [...new Set(layout.fields.map(({ name }) => name))].filter((name) => places.has(name));
  const opened = { file, layout, levels, rowsAt, places, options, notes };
  const about = (column: string): ColumnAbout => {
    const field = places.get(column)?.field;
    return { label: field?.label || undefined, kind: field?.type === "text" ? "text" : "numbers" };
  };
  return { columns, about, read: async (selection) => readFixed(opened, columns, selection) };
});

function readFixed(opened: Opened, columns: readonly string[], selection: ColumnSelection): LoadedColumns {
  const { file, layout, levels, rowsAt, places, options } = opened;
  const { name } = file;
  const form = formOf(file, options.encoding);
  const decoder = new Decoder(name, layout.encoding, form.encoding, new Set(opened.notes));
  const positions = form.utf16 ? "characters" : layout.positions;
  const lengths = levels.map(({ length }) => length);
  const longest = Math.max(...lengths);
  const room = Math.ceil(file.size / (levels[rowsAt].length + 1));
  /** By level: for each row, the line of its record. */
  const lines: Int32Array[] = levels.map(() => new Int32Array(0));
  let rows = 0;
  const locator = (level: number) => (row: number) => `line ${lines[level][row]}`;
  const names = selectedNames(selection);
  const readers = names.map((column) => {
    const { field, level } = places.get(findColumn(columns, column, layout.name)) as { field: Field; level: number };
    const as = { numbers: selection.numbers.includes(column), labels: selection.labels.includes(column) };
    const place = { name, column, locate: locator(level) };
    const context = { place, decoder, options: optionsFor(column, selection, options), room };
    return { level, reader: fieldReader(field, as, context) };
  });
  const outer = [...new Set(readers.map(({ level }) => level))].filter((level) => level !== rowsAt);
  const hierarchy = layout.records && new Hierarchy(name, layout, levels, outer);
  const skip = options.skip ?? layout.skip ?? 0;

  function addRow(line: Line): void {
    checkShape(name, "row", rows + 1);
    hierarchy?.place(line, rowsAt);
    lines[rowsAt] = withRoom(lines[rowsAt], rows + 1, room, name);
    lines[rowsAt][rows] = line.number;
    for (const level of outer) {
      lines[level] = withRoom(lines[level], rows + 1, room, name);
      lines[level][rows] = hierarchy?.held[level]?.number ?? 0;
    }
    rows++;
    for (const { level, reader } of readers) {
      const from = level === rowsAt ? line : (hierarchy?.held[level] ?? NO_RECORD);
      reader.add(from.bytes, byteAt(from, reader.field.start), byteAt(from, reader.field.end));
    }
  }

  let firstLength = 0;
  let uneven: number | undefined;

  /** The byte at which each character of a line starts, or undefined if each takes one. */
  function offsetsIn(bytes: Uint8Array, where: string): number[] | undefined {
    const text = decoder.name(latin1(bytes));
    const { length } = Array.from(text);
    if (length === bytes.length || (positions === "either" && ![...lengths, firstLength].includes(length)))
      return undefined;
    if (!positions) {
      throw new InputError(
        `${where} has characters of several bytes, so its positions are ambiguous. ` +
          `Add "positions: bytes" or "positions: characters" to ${layout.name}.`,
      );
    }
    if (utf8(bytes) !== text) {
      throw new InputError(`${where}: positions can count characters only in Unicode text. Convert the file to UTF-8.`);
    }
    // In UTF-8, every byte but 10xxxxxx starts a character.
    return [...[...bytes.keys()].filter((at) => bytes[at] >> 6 !== 2), bytes.length];
  }

  eachLine(file, form, options, (bytes, start, end, number, ascii) => {
    let last = end;
    while (last > start && bytes[last - 1] === 0x20) last--;
    if (number <= skip || last === start) return;
    const plain = ascii || positions === "bytes" || isAscii(bytes.subarray(start, Math.min(end, start + longest)));
    const offsets = plain ? undefined : offsetsIn(bytes.subarray(start, end), `${name}, line ${number}`);
    const line = { bytes, start, length: offsets ? offsets.length - 1 : end - start, offsets, number };
    const level = hierarchy?.levelOf(line) ?? 0;
    if (level < 0) return;
    if (line.length < levels[level].length) checkShort(name, line, levels[level], layout);
    if (level !== rowsAt) return hierarchy?.hold(line, level);
    if (rows === 0) firstLength = line.length;
    else if (line.length - (end - last) > firstLength || line.length < firstLength) uneven ??= number;
    addRow(line);
  });

  const locate = locator(rowsAt);
  for (const note of hierarchy?.finish() ?? []) decoder.notes.add(note);
  if (hierarchy && rows === 0) {
    throw new InputError(
      `${name} has no record of type ${quote(levels[rowsAt].name)}. Check ${layout.name}, and --sheet.`,
    );
  }
  if (rows === 1 && firstLength >= 2 * longest && firstLength === file.size) {
    throw new InputError(`${name} has no line breaks, so it would be read as one row. End each record with one.`);
  }
  if (uneven !== undefined) {
    decoder.notes.add(`${name}: line ${uneven} is not as long as ${locate(0)}. Check that its fields are in place.`);
  }
  const columnOf = (column: string): FieldReader => readers[names.indexOf(column)].reader;
  return loadColumns({ name, rows, columns, locate }, selection, columnOf, decoder.notes);
}

/** Where a layout allows it, a line may end early, but not within the digits of a number. */
function checkShort(name: string, line: Line, { fields }: Level, layout: Layout): void {
  const { length, number } = line;
  const cut = ({ start, type }: Field): boolean =>
    type === "number" && start < length && line.bytes[byteAt(line, length) - 1] !== 0x20;
  const field = fields.find((each) => each.end > length && (!layout.padded || cut(each)));
  if (!field) return;
  throw new InputError(
    `${name}, line ${number} has ${count(length, "position")}, but the field ${quote(field.name)} ` +
      `ends at ${field.end}. Check ${layout.name}, and that the file is whole; pad short lines with blanks, ` +
      "or pass over title lines with --skip.",
  );
}
