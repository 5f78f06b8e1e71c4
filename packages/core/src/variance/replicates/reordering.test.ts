import { expect, test } from "vitest";
import { Memory } from "../../data/memory.ts";
import { Ranking } from "../../sample/rows/ranking.ts";
import { reorder } from "./reordering.ts";

test.each([1, 3])("columns come out in the order of a long ranking that leaves rows out, on %i threads", (size) => {
  const length = 1_200_007;
  const rows = new Int32Array(1_100_001).map((_, i) => (i * 7919) % length);
  const memory = new Memory();
  const sweep = (loop, n, stride, args) => {
    for (let k = Math.ceil(n / stride); k > 0; k--) loop((k - 1) * stride, Math.min(k * stride, n), ...args);
    return true;
  };
  memory.share({ size, sweep }, new ArrayBuffer(0), 0);
  const [ranking, out] = [new Ranking("y", rows, new Float64Array(rows.length), memory), new Float64Array(rows.length)];
  for (const shift of [0.5, -3]) {
    const column = new Float64Array(length).map((_, row) => row + shift);
    reorder(ranking, column, out, 80);
    expect(out.findIndex((value, i) => value !== rows[i] + shift)).toBe(-1);
  }
});
