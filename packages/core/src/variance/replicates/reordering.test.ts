import { expect, test } from "vitest";
import { Memory } from "../../data/memory.ts";
import { Ranking } from "../../sample/rows/ranking.ts";
import { reorderingOf } from "./reordering.ts";

const length = 1_200_007;
const rankingOf = (step, memory) => {
  const rows = new Int32Array(1_100_001).map((_, i) => (i * step) % length);
  return new Ranking("y", rows, new Float64Array(rows.length), memory);
};

function expectReordered(rankings, taken) {
  const reorder = reorderingOf(rankings, length, 80);
  for (const shift of [0.5, -3]) {
    const columns = new Map(reorder(new Float64Array(length).map((_, row) => row + shift)));
    expect(rankings.filter((own) => columns.has(own)).map(({ n }) => n)).toEqual(taken.map(({ n }) => n));
    for (const [{ rows }, column] of columns) {
      expect(column.length).toBe(rows.length);
      expect(rows.findIndex((row, i) => column[i] !== row + shift)).toBe(-1);
    }
  }
}

test.each([1, 3])("columns come out in the order of a long ranking that leaves rows out, on %i threads", (threads) => {
  const memory = new Memory();
  const sweep = (loop, n, stride, args) => {
    for (let k = Math.ceil(n / stride); k > 0; k--) loop((k - 1) * stride, Math.min(k * stride, n), ...args);
    return true;
  };
  memory.lend({ threads, sweep, zeros() {}, fold() {}, free() {} });
  const whole = rankingOf(7919, memory);
  expectReordered([whole], [whole]);
});

test("so do those of its domains, however they overlap, and of another variable; a few rows are left to the caller", () => {
  const [whole, other] = [rankingOf(7919), rankingOf(104_729)];
  const codes = new Int32Array(length).map((_, row) => (row % 5) - 1);
  const overlapping = whole.filter(new Uint8Array(length).map((_, row) => row % 2));
  const few = whole.filter(new Uint8Array(length).fill(1, 0, 50));
  const lowest = new Uint8Array(length);
  for (const row of whole.rows.subarray(0, 40_000)) lowest[row] = 1;
  const taken = [...whole.split(codes, 4), overlapping, whole, whole.filter(lowest), other, other.split(codes, 4)[2]];
  expectReordered([few, ...taken], taken);
});
