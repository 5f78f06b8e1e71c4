// AssemblyScript: the reader's hot loop, which takes 8 or 16 bytes at once. It stores plain fields, which are short
// unquoted labels and numbers like 12.5, and stops at any other.
// src/text/scratch.ts lays out its memory, and src/text/record.test.ts compiles it.
import { afterRun, storeRun } from "./run";

export { packWholes } from "./run";

// Places in the header, in bytes: where the loop stopped, the file's delimiter and limits, and the powers of ten.
const FIELD: usize = 0;
const SLOT: usize = 4;
const DELIMITER: usize = 8;
const FIELD_BYTES: usize = 12;
const ROW: usize = 16;
const RECORD: usize = 20;
const POWERS: usize = 24;
const FIELDS: usize = 96;

// Places in each field's state, which follow the header.
const KIND: usize = 0;
const COLUMN: usize = 4;
const MARK: usize = 8;
const DECIMALS: usize = 12;
/** For the first of some packed numbers with one mark and the same decimals, how many of them are not a record's last. */
const RUN: usize = 16;
/** For a label: the code of the next new one, where to spell it with a line feed after it, and the known ones. */
const NEXT_CODE: usize = 20;
const SPELLING: usize = 24;
const TABLE: usize = 28;
const STATE_BYTES: usize = 32;

const SKIP = 0;
const LABEL = 1;
const NUMBER = 2;
const PACKED = 3;

/** A table has 2^16 slots of 16 bytes: a label, then its code. */
const TABLE_BITS: u64 = 16;
/** A label is sought in this many slots. */
const PROBES = 4;

/** A bit for each of 16 bytes that is a delimiter or a line ending. */
function endsAt(p: usize, delimiters: v128): u64 {
  const bytes = v128.load(p);
  const endings = v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13)));
  return u64(u32(i8x16.bitmask(v128.or(endings, i8x16.eq(bytes, delimiters)))));
}

function windowAt(p: usize, delimiter: i32): u64 {
  const delimiters = i8x16.splat(i8(delimiter));
  return (
    inline.always(endsAt(p, delimiters)) |
    (inline.always(endsAt(p + 16, delimiters)) << 16) |
    (inline.always(endsAt(p + 32, delimiters)) << 32) |
    (inline.always(endsAt(p + 48, delimiters)) << 48)
  );
}

/** Eight bytes, in which each digit has become its value. */
function wordAt(p: usize): u64 {
  return load<u64>(p) ^ 0x3030_3030_3030_3030;
}

/** How many digits the word starts with. A carry can only spoil bytes after the first that is no digit. */
function digitsIn(word: u64): i32 {
  return i32(ctz((word | (word + 0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080)) >> 3;
}

/** The number that eight digits spell: they are joined in twos, in fours and in eights. */
function valueOf(word: u64): u64 {
  const twos = ((word * 0x0a01) >> 8) & 0x00ff_00ff_00ff_00ff;
  const fours = ((twos * 0x0064_0001) >> 16) & 0x0000_ffff_0000_ffff;
  return (fours * 0x2710_0000_0001) >> 32;
}

function power(header: usize, exponent: i32): u64 {
  return load<u64>(header + 8 * exponent, POWERS);
}

function stop(header: usize, field: i32, slot: usize, p: usize): usize {
  store<i32>(header, field, FIELD);
  store<usize>(header, slot, SLOT);
  return p;
}

/**
 * Stores a record's fields from `field`, at `p`, on, and then the records that start before `limit` and cannot be blank.
 * Gives the position of the first field that it leaves to the caller, or of the line ending after the last. The header
 * notes that field, and its record's row and start if it has gone on to another. The text ends with a line ending.
 */
export function storeFields(header: usize, p: usize, field: i32, width: i32, row: i32, limit: usize): usize {
  const delimiter = load<i32>(header, DELIMITER);
  // The ends of fields are found 64 bytes at a time, so that no field waits for the digits of the one before.
  let window = p - 64;
  let ends: u64 = 0;
  for (; ; field++) {
    while (ends === 0) {
      window += 64;
      ends = inline.always(windowAt(window, delimiter));
    }
    const end = window + usize(ctz(ends));
    const length = i32(end - p);
    ends &= ends - 1;
    const state = header + STATE_BYTES * field;
    const kind = load<i32>(state, FIELDS + KIND);
    const column = load<usize>(state, FIELDS + COLUMN);
    if (kind === PACKED || kind === NUMBER) {
      const run = load<i32>(state, FIELDS + RUN);
      if (run > 0 && p >= 8) {
        const step = load<usize>(state, FIELDS + STATE_BYTES + COLUMN) - column;
        const work = header + FIELDS + STATE_BYTES * width;
        const mark = load<i32>(state, FIELDS + MARK);
        const stored = storeRun(
          work,
          p,
          run,
          delimiter,
          mark,
          load<i32>(state, FIELDS + DECIMALS),
          column + 4 * row,
          step,
        );
        if (stored > 0) {
          field += stored - 1;
          p = afterRun(work, stored);
          window = p - 64;
          ends = 0;
          continue;
        }
      }
      const word = wordAt(p);
      const whole = digitsIn(word);
      if (whole === 0) break;
      let value = inline.always(valueOf(word << u64(64 - 8 * whole)));
      let decimals = 0;
      if (whole !== length) {
        if (i32(load<u8>(p + whole)) !== load<i32>(state, FIELDS + MARK)) break;
        const fraction = wordAt(p + whole + 1);
        decimals = digitsIn(fraction);
        if (decimals === 0) break;
        if (whole + 1 + decimals !== length) break;
        if (length > 16) break;
        value = value * power(header, decimals) + inline.always(valueOf(fraction << u64(64 - 8 * decimals)));
      }
      // With at most 15 digits, they and the power of ten are exact, so one division rounds as Number() does.
      if (kind === NUMBER) store<f64>(column + 8 * row, f64(i64(value)) / f64(i64(power(header, decimals))));
      else {
        const spare = load<i32>(state, FIELDS + DECIMALS) - decimals;
        if (spare < 0) break;
        value *= power(header, spare);
        if (value > 0x7fff_ffff) break;
        store<i32>(column + 4 * row, i32(value));
      }
    } else {
      if (kind > LABEL) break;
      if (load<u8>(p) === 0x22) break;
      if (load<u8>(p) === 0x20) break;
      if (length > load<i32>(header, FIELD_BYTES)) break;
      if (kind !== SKIP) {
        if (length > 7) break;
        const past: u64 = 1 << u64(8 * length);
        const label = (load<u64>(p) & (past - 1)) | past;
        const home =
          load<usize>(state, FIELDS + TABLE) + 16 * usize((label * 0x9e37_79b9_7f4a_7c15) >> (64 - TABLE_BITS));
        let slot = home;
        for (; load<u64>(slot) !== label; slot += 16) {
          if (load<u64>(slot) === 0) {
            const code = load<i32>(state, FIELDS + NEXT_CODE);
            const spelling = load<usize>(state, FIELDS + SPELLING);
            store<u64>(slot, label);
            store<i32>(slot, code, 8);
            store<u64>(spelling, label + 9 * past);
            store<i32>(state, code + 1, FIELDS + NEXT_CODE);
            store<usize>(state, spelling + length + 1, FIELDS + SPELLING);
            break;
          }
          if (slot < home + 16 * (PROBES - 1)) continue;
          // The caller finds the label's code, and puts it in the slot.
          store<u64>(home, label);
          return stop(header, field, home + 8, p);
        }
        store<i32>(column + 4 * row, load<i32>(slot, 8));
      }
    }
    const next = i32(load<u8>(end));
    if ((next === delimiter) === (field === width - 1)) break;
    p = end + 1;
    if (next === delimiter) continue;
    if (load<u16>(end) === 0x0a0d) {
      p++;
      // The line feed is an end too, in this window or else at the start of the next.
      if (ends === 0) window = p - 64;
      ends &= ends - 1;
    }
    if (p >= limit || load<u8>(p) <= 0x22 || i32(load<u8>(p)) === delimiter) return stop(header, width, 0, end);
    store<i32>(header, ++row, ROW);
    store<usize>(header, p, RECORD);
    field = -1;
  }
  return stop(header, field, 0, p);
}
