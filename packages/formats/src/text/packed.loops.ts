// Written as core's data/portable.ts describes.
import { type Float, type Floats, type Int, type Ints, type Shorts, whole } from "@svyineq/core/internal";

/** In a slab, a block starts with four words: its first row, its rows, where its cells start, and one unused. */
export const HEAD_WORDS: Int = 4;

/**
 * x/10ᵈ, for d up to 6, exactly as the slower division rounds it. `high` is the first 20 to 22 bits of 1/10ᵈ, so the
 * first product is exact, and the sum is off by 2⁻⁷¹ of itself. No such quotient lies within 2⁻⁶⁸ of a tie.
 */
function divided(x: Float, high: Float, low: Float): Float {
  return x * high + x * low;
}

/** Four cells a turn, since V8 looks both arrays up again after each write. */
function expandNarrow(
  cells: Shorts,
  from: Int,
  n: Int,
  base: Int,
  high: Float,
  low: Float,
  out: Floats,
  at: Int,
): void {
  let i = 0;
  for (; i < (n & 3); i++) out[at + i] = divided(base + ((cells[from + i] - base) & 0xffff), high, low);
  for (; i < n; i += 4) {
    const j = from + i;
    const a = base + ((cells[j] - base) & 0xffff);
    const b = base + ((cells[j + 1] - base) & 0xffff);
    const c = base + ((cells[j + 2] - base) & 0xffff);
    const d = base + ((cells[j + 3] - base) & 0xffff);
    out[at + i] = divided(a, high, low);
    out[at + i + 1] = divided(b, high, low);
    out[at + i + 2] = divided(c, high, low);
    out[at + i + 3] = divided(d, high, low);
  }
}

/** Writes a column's cells in some of the `parts` of a slab's blocks. Its last words, backwards, say where each starts. */
export function unpackBlocks(
  first: Int,
  last: Int,
  parts: Float,
  blocks: Float,
  length: Int,
  words: Ints,
  halves: Shorts,
  floats: Floats,
  column: Int,
  out: Floats,
): void {
  for (let block = whole((first * blocks) / parts); block < whole((last * blocks) / parts); block++) {
    const head = words[length - 1 - block];
    const k = head + HEAD_WORDS + 4 * column;
    const row = words[head];
    const rows = words[head + 1];
    const at = words[head + 2] + (words[k] >> 2);
    let scale: Float = 1;
    let unit: Float = 2_097_152;
    for (let decimals = words[k + 3]; decimals > 0; decimals--) {
      scale *= 10;
      unit *= 8;
    }
    const high = whole(unit / scale) / unit;
    const low = (1 - high * scale) / scale;
    if (words[k + 1] === 2) expandNarrow(halves, 2 * at, rows, words[k + 2], high, low, out, row);
    else if (words[k + 1] === 4) for (let i = 0; i < rows; i++) out[row + i] = divided(words[at + i], high, low);
    else for (let i = 0; i < rows; i++) out[row + i] = floats[(at >> 1) + i];
  }
}
