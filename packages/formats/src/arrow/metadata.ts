// Checks Arrow's metadata before apache-arrow decodes it: that library trusts every length, and one damaged byte can
// make it allocate without end. Slots are those of Schema.fbs, Message.fbs and File.fbs in the Arrow format.
import { viewOf } from "../bytes/cursor.ts";

const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
const DEEPEST_NESTING = 64;

/** A FlatBuffers buffer. Reading outside it throws, and so does visiting more items than it has bytes. */
class Flat {
  readonly bytes: Uint8Array;
  readonly root: number;
  readonly #view: DataView;
  #budget: number;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.#view = viewOf(bytes);
    this.root = this.follow(0);
    this.#budget = bytes.length;
  }

  follow(position: number): number {
    return position + this.#view.getInt32(position, true);
  }

  /** Where a table's slot is stored, if it is. */
  slot(table: number, index: number): number | undefined {
    const layout = table - this.#view.getInt32(table, true);
    const offset =
      4 + 2 * index < this.#view.getInt16(layout, true) ? this.#view.getInt16(layout + 4 + 2 * index, true) : 0;
    return offset === 0 ? undefined : table + offset;
  }

  table(parent: number, index: number): number {
    return this.follow(this.slot(parent, index) ?? -1);
  }

  long(position: number | undefined): number {
    return position === undefined ? 0 : Number(this.#view.getBigInt64(position, true));
  }

  /** The positions of a vector's items. */
  items(table: number, index: number, size: number): number[] {
    if (this.slot(table, index) === undefined) return [];
    const vector = this.table(table, index);
    const length = this.#view.getUint32(vector, true);
    this.#budget -= length;
    if (this.#budget < 0 || vector + 4 + length * size > this.bytes.length) throw new Error("its metadata is too long");
    return Array.from({ length }, (_, item) => vector + 4 + item * size);
  }
}

/** `slot` holds the fields of a schema, or the children of a field; the next holds its key-value pairs. */
function checkFields(flat: Flat, table: number, slot: number, depth: number): void {
  if (depth > DEEPEST_NESTING) throw new Error("its columns are nested too deeply");
  flat.items(table, slot + 1, 4);
  for (const field of flat.items(table, slot, 4)) checkFields(flat, flat.follow(field), 5, depth + 1);
}

function checkSchema(flat: Flat, schema: number): void {
  const endianness = flat.slot(schema, 0);
  if (endianness !== undefined && flat.bytes[endianness] !== 0) throw new Error("Unrecognized byte order: big-endian");
  checkFields(flat, schema, 1, 0);
}

function checkBatch(flat: Flat, batch: number): number {
  const rows = flat.long(flat.slot(batch, 0));
  const lengths = flat.items(batch, 1, 16).map((node) => flat.long(node));
  const buffers = flat.items(batch, 2, 16).length;
  const plausible = flat.items(batch, 4, 8).every((count) => flat.long(count) <= buffers);
  if (!plausible || rows !== (lengths[0] ?? 0) || lengths.some((length) => length < 0)) {
    throw new Error("a batch's lengths disagree");
  }
  return rows;
}

/** Checks a message's metadata, and gives the rows that it adds to the table and the length of its body. */
export function checkMessage(bytes: Uint8Array): { rows: number; body: number } {
  const flat = new Flat(bytes);
  const kind = bytes[flat.slot(flat.root, 1) ?? -1];
  const header = flat.table(flat.root, 2);
  flat.items(flat.root, 4, 4);
  if (kind === SCHEMA) checkSchema(flat, header);
  else if (kind === DICTIONARY_BATCH) checkBatch(flat, flat.table(header, 1));
  else if (kind !== RECORD_BATCH) throw new Error("it holds a message of an unknown kind");
  return { rows: kind === RECORD_BATCH ? checkBatch(flat, header) : 0, body: flat.long(flat.slot(flat.root, 3)) };
}

/** Checks a file's footer, and gives the positions of its messages. */
export function checkFooter(bytes: Uint8Array): number[] {
  const flat = new Flat(bytes);
  checkSchema(flat, flat.table(flat.root, 1));
  flat.items(flat.root, 4, 4);
  return [2, 3].flatMap((slot) => flat.items(flat.root, slot, 24)).map((block) => flat.long(block));
}
