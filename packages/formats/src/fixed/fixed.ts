import { InputError } from "@svyineq/core";
import { count, findColumn, quote } from "@svyineq/core/internal";
import { Decoder } from "../bytes/decoder.ts";
import { BinaryFile } from "../bytes/file.ts";
import { checkShape } from "../bytes/limits.ts";
import { isAscii, latin1, utf8 } from "../bytes/strings.ts";
import { loadColumns, selectedNames, withRoom } from "../columns/loaded.ts";
import {
  type ColumnSelection,
  fileOpener,
  type LoadedColumns,
  type Opener,
  type ReadOptions,
} from "../columns/source.ts";
import { type FieldReader, fieldReader } from "./field.ts";
import { type Layout, readLayout } from "./layout.ts";
import { eachLine, formOf } from "./lines.ts";

/** Opens a fixed-width file, whose fields `options.layout` lists. */
export const openFixedWidth: Opener = fileOpener("fixed-width", async (file, options) => {
  if (options.layout === undefined) {
    throw new InputError(`${file.name} cannot be read as fixed width without a layout. Give --layout FILE.`);
  }
  const layout = await readLayout(await file.host.layout(options.layout));
  const columns = layout.fields.map(({ name }) => name);
  return { columns, read: async (selection) => readFixed({ file, layout, columns, options }, selection) };
});

interface Opened {
  readonly file: BinaryFile;
  readonly layout: Layout;
  readonly columns: readonly string[];
  readonly options: ReadOptions;
}

function readFixed({ file, layout, columns, options }: Opened, selection: ColumnSelection): LoadedColumns {
  const { name } = file;
  const form = formOf(file, options.encoding);
  const decoder = new Decoder(name, undefined, form.encoding);
  const positions = layout.positions ?? (form.utf16 && "characters");
  const room = Math.ceil(file.size / (layout.length + 1));
  let lines: Int32Array = new Int32Array(0);
  let rows = 0;
  const locate = (row: number): string => `line ${lines[row]}`;
  const names = selectedNames(selection);
  const readers = names.map((column) => {
    const field = layout.fields[columns.indexOf(findColumn(columns, column, layout.name))];
    const as = { numbers: selection.numbers.includes(column), labels: selection.labels.includes(column) };
    return fieldReader(field, as, { place: { name, column, locate }, decoder, options, room });
  });

  let firstLength = 0;
  let uneven: number | undefined;
  eachLine(file, form, options, (bytes, start, end, line, ascii) => {
    let last = end;
    while (last > start && bytes[last - 1] === 0x20) last--;
    if (line <= (options.skip ?? 0) || last === start) return;
    let characters: string[] | undefined;
    if (!ascii && positions !== "bytes" && !isAscii(bytes.subarray(start, Math.min(end, start + layout.length)))) {
      characters = Array.from(decoder.name(latin1(bytes, start, end)));
      if (characters.length === end - start) characters = undefined;
      else if (!positions) throw ambiguousPositions(name, line, layout);
    }
    const length = characters?.length ?? end - start;
    if (length < layout.length) throw shortLine(name, line, length, layout);
    if (rows === 0) firstLength = length;
    else if (length - (end - last) > firstLength || length < firstLength) uneven ??= line;
    checkShape(name, "row", rows + 1);
    lines = withRoom(lines, rows + 1, room, name);
    lines[rows++] = line;
    if (characters) addCharacters(readers, bytes.subarray(start, end), characters, `${name}, line ${line}`);
    else for (const reader of readers) reader.add(bytes, start + reader.field.start, start + reader.field.end);
  });

  if (rows === 1 && firstLength >= 2 * layout.length && firstLength === file.size) {
    throw new InputError(`${name} has no line breaks, so it would be read as one row. End each record with one.`);
  }
  if (uneven !== undefined) {
    decoder.notes.add(`${name}: line ${uneven} is not as long as ${locate(0)}. Check that its fields are in place.`);
  }
  const columnOf = (column: string): FieldReader => readers[names.indexOf(column)];
  return loadColumns({ name, rows, columns, locate }, selection, columnOf, decoder.notes);
}

/** Cuts a line of UTF-8 at positions that count characters. */
function addCharacters(readers: readonly FieldReader[], bytes: Uint8Array, characters: string[], where: string): void {
  const offsets = [0];
  for (const [i, character] of characters.entries())
    offsets.push(offsets[i] + new TextEncoder().encode(character).length);
  if (utf8(bytes) !== characters.join("")) {
    throw new InputError(`${where}: positions can count characters only in Unicode text. Convert the file to UTF-8.`);
  }
  for (const reader of readers) reader.add(bytes, offsets[reader.field.start], offsets[reader.field.end]);
}

function ambiguousPositions(name: string, line: number, layout: Layout): InputError {
  return new InputError(
    `${name}, line ${line} has characters of several bytes, so its positions are ambiguous. ` +
      `Add "positions: bytes" or "positions: characters" to ${layout.name}.`,
  );
}

function shortLine(name: string, line: number, length: number, layout: Layout): InputError {
  const field = layout.fields.find(({ end }) => end > length);
  return new InputError(
    `${name}, line ${line} has ${count(length, "position")}, but the field ${quote(field?.name ?? "")} ` +
      `ends at ${field?.end}. Check ${layout.name}, and that the file is whole; pad short lines with blanks, ` +
      "or pass over title lines with --skip.",
  );
}
