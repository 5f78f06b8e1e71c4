// Written as core's data/portable.ts describes.
import { expand, type Float, type Floats, type Int, type Ints, type Shorts, whole } from "@svyineq/core/internal";

/** In a slab, a block starts with four words: its first row, its rows, where its cells start, and one unused. */
export const HEAD_WORDS: Int = 4;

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
    // x·high + x·low rounds as the slower x/scale does. With 20 to 22 bits in `high`, the first product is exact, and the
    // sum is off by 2⁻⁷¹ of itself. With up to 6 decimals, no quotient lies within 2⁻⁶⁸ of a tie.
    const high = whole(unit / scale) / unit;
    const low = (1 - high * scale) / scale;
    if (words[k + 1] === 2) expand(halves, 2 * at, rows, words[k + 2], high, low, out, row);
    else if (words[k + 1] === 4)
      for (let i = 0; i < rows; i++) out[row + i] = words[at + i] * high + words[at + i] * low;
    else for (let i = 0; i < rows; i++) out[row + i] = floats[(at >> 1) + i];
  }
}
