// AssemblyScript: replicate weights, which are many and alike, four fields at a time.

// Places in the working space: the constants of a run, and then its delimiters' positions.
const PATTERN: usize = 0;
const LIMITS: usize = 16;
const MOVED: usize = 32;
const DISTANCES: usize = 48;
const TENS: usize = 64;
const HUNDREDS: usize = 80;
const MYRIADS: usize = 96;
const ENDS: usize = 128;

/** A bit for each of 16 bytes that is a delimiter. */
function delimitersAt(p: usize, delimiters: v128): u32 {
  return u32(i8x16.bitmask(i8x16.eq(v128.load(p), delimiters)));
}

/** Lists the positions of `n` delimiters, or of all that fields of 8 bytes could reach. It may write 64 too many. */
export function findEnds(list: usize, p: usize, n: i32, delimiter: i32): i32 {
  const delimiters = i8x16.splat(i8(delimiter));
  let found = 0;
  for (let window = p; found < n && window < p + 9 * n; window += 64) {
    const low =
      inline.always(delimitersAt(window, delimiters)) | (inline.always(delimitersAt(window + 16, delimiters)) << 16);
    const high =
      inline.always(delimitersAt(window + 32, delimiters)) |
      (inline.always(delimitersAt(window + 48, delimiters)) << 16);
    let bits = u64(low) | (u64(high) << 32);
    let at = list + 4 * found;
    found += i32(popcnt(bits));
    do {
      store<usize>(at, window + usize(ctz(bits)));
      bits &= bits - 1;
      store<usize>(at, window + usize(ctz(bits)), 4);
      bits &= bits - 1;
      store<usize>(at, window + usize(ctz(bits)), 8);
      bits &= bits - 1;
      store<usize>(at, window + usize(ctz(bits)), 12);
      bits &= bits - 1;
      at += 16;
    } while (bits !== 0);
  }
  return min(found, n);
}

/** The words that end at two positions, with each digit as its value, and zeros for the mark and before the fields. */
function twoFields(work: usize, at: usize, spans: v128): v128 {
  const words = v128.load_lane<u64>(load<usize>(at, 4) - 8, v128.load_zero<u64>(load<usize>(at) - 8), 1);
  return v128.and(v128.xor(words, v128.load(work, PATTERN)), i8x16.gt_s(spans, v128.load(work, DISTANCES)));
}

/** Closes the mark's gap, and joins the digits in twos and in fours. */
function inFours(work: usize, digits: v128): v128 {
  const closed = v128.bitselect(i64x2.shl(digits, 8), digits, v128.load(work, MOVED));
  const twos = i16x8.shr_u(i16x8.mul(closed, v128.load(work, TENS)), 8);
  return i32x4.dot_i16x8_s(twos, v128.load(work, HUNDREDS));
}

/**
 * Stores up to `n` fields as whole numbers, in cells `step` bytes apart, for as long as each has these decimals, at most
 * 8 bytes and a delimiter after it. Gives how many it stored. `work` has 400 bytes, and 4 for each field.
 */
export function storeRun(
  work: usize,
  p: usize,
  n: i32,
  delimiter: i32,
  mark: i32,
  decimals: i32,
  cell: usize,
  step: usize,
): i32 {
  // The word that ends with a field has its mark at a known place.
  const unit: u64 = decimals === 0 ? 0 : 1 << u64(56 - 8 * decimals);
  v128.store(work, i64x2.splat(0x3030_3030_3030_3030 ^ (unit * u64(u8(mark) ^ 0x30))), PATTERN);
  v128.store(work, i64x2.splat(0x0909_0909_0909_0909 - 9 * unit), LIMITS);
  v128.store(work, i64x2.splat(decimals === 0 ? 0 : (unit << 8) - 1), MOVED);
  v128.store(work, i64x2.splat(0x0102_0304_0506_0708), DISTANCES);
  v128.store(work, i16x8.splat(0x0a01), TENS);
  v128.store(work, i32x4.splat(0x0001_0064), HUNDREDS);
  v128.store(work, i32x4.splat(0x0001_2710), MYRIADS);
  store<usize>(work, p - 1, ENDS - 4);
  const found = findEnds(work + ENDS, p, n, delimiter);
  // A field's span includes its delimiter.
  const least = i32x4.splat(decimals === 0 ? 2 : decimals + 3);
  const most = i32x4.splat(9);
  let stored = 0;
  for (; stored + 4 <= found; stored += 4) {
    const at = work + ENDS + 4 * stored;
    const spans = i32x4.sub(v128.load(at), v128.load(at - 4));
    const low = inline.always(
      twoFields(work, at, i8x16.shuffle(spans, spans, 0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 4, 4, 4, 4, 4, 4)),
    );
    const high = inline.always(
      twoFields(work, at + 8, i8x16.shuffle(spans, spans, 8, 8, 8, 8, 8, 8, 8, 8, 12, 12, 12, 12, 12, 12, 12, 12)),
    );
    const misfits = v128.or(i32x4.gt_s(least, spans), i32x4.gt_s(spans, most));
    if (v128.any_true(v128.or(misfits, i8x16.sub_sat_u(i8x16.max_u(low, high), v128.load(work, LIMITS))))) break;
    const fours = i16x8.narrow_i32x4_s(inline.always(inFours(work, low)), inline.always(inFours(work, high)));
    const values = i32x4.dot_i16x8_s(fours, v128.load(work, MYRIADS));
    v128.store_lane<u32>(cell, values, 0);
    v128.store_lane<u32>(cell + step, values, 1);
    v128.store_lane<u32>(cell + 2 * step, values, 2);
    v128.store_lane<u32>(cell + 3 * step, values, 3);
    cell += 4 * step;
  }
  return stored;
}

/** The position of the field that follows those stored. */
export function afterRun(work: usize, stored: i32): usize {
  return load<usize>(work + 4 * stored, ENDS - 4) + 1;
}

/** As in src/text/packed.ts, eight cells at a time. It writes up to 32 bytes past the ends of both arrays. */
function narrow(wholes: usize, n: i32, out: usize): f64 {
  const first = i32x4.splat(load<i32>(wholes));
  v128.store(wholes + 4 * n, first);
  v128.store(wholes + 4 * n, first, 16);
  let low = first;
  let high = first;
  for (let i = 0; i < n; i += 8) {
    const a = v128.load(wholes + 4 * i);
    const b = v128.load(wholes + 4 * i, 16);
    low = i32x4.min_s(low, i32x4.min_s(a, b));
    high = i32x4.max_s(high, i32x4.max_s(a, b));
    v128.store(out + 2 * i, i8x16.shuffle(a, b, 0, 1, 4, 5, 8, 9, 12, 13, 16, 17, 20, 21, 24, 25, 28, 29));
  }
  low = i32x4.min_s(low, i32x4.shuffle(low, low, 2, 3, 0, 1));
  high = i32x4.max_s(high, i32x4.shuffle(high, high, 2, 3, 0, 1));
  const least: f64 = min(i32x4.extract_lane(low, 0), i32x4.extract_lane(low, 1));
  return f64(max(i32x4.extract_lane(high, 0), i32x4.extract_lane(high, 1))) - least <= 0xffff ? least : NaN;
}

/** As `pack` in src/text/packed.ts, for columns that lie `step` bytes apart and are all whole. It leaves their decimals. */
export function packWholes(wholes: usize, step: usize, columns: i32, rows: i32, out: usize, packings: usize): i32 {
  let at = 0;
  for (let k = 0; k < columns; k++) {
    const column = wholes + step * usize(k);
    const base = narrow(column, rows, out + at);
    const bytes = isNaN(base) ? 4 : 2;
    if (bytes === 4) memory.copy(out + at, column, 4 * rows);
    store<i32>(packings + 16 * k, at);
    store<i32>(packings + 16 * k, bytes, 4);
    store<i32>(packings + 16 * k, bytes === 4 ? 0 : i32(base), 8);
    at += (rows * bytes + 7) & ~7;
  }
  return at;
}
