import type { Memory } from "../../data/memory.ts";
import { gatherCodeRows } from "../../data/vectors.loops.ts";
import { countGroups, dealToGroups, toStarts } from "./parts.loops.ts";

/** Rows and their values in the order of their `codes`, and where each code's end. Rows coded −1 are left out. */
export function byGroup(
  from: { readonly rows: Int32Array; readonly y: Float64Array; readonly memory: Memory },
  codes: Int32Array,
  groups: number,
): { rows: Int32Array; y: Float64Array; ends: Int32Array } {
  const { memory } = from;
  const n = from.rows.length;
  const parts = memory.parts(n);
  const own = memory.zeros(Int32Array, n);
  memory.sweep(gatherCodeRows, n, codes, from.rows, own);
  // The padding keeps the parts' counts out of each other's cache lines.
  const width = groups + 256;
  const places = memory.zeros(Int32Array, parts * width);
  memory.sweepParts(countGroups, parts, parts, n, own, places, width);
  const kept = memory.fold(toStarts, groups, 0, places, parts, width);
  const [rows, y] = [memory.zeros(Int32Array, kept), memory.zeros(Float64Array, kept)];
  memory.sweepParts(dealToGroups, parts, parts, n, own, places, width, from.rows, from.y, rows, y);
  memory.free(own);
  return { rows, y, ends: places.subarray((parts - 1) * width) };
}
