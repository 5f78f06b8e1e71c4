import { expect, test } from "vitest";
import { Memory } from "../../data/memory.ts";
import { Ranking } from "../../sample/rows/ranking.ts";
import { Parts, reorder } from "./reordering.ts";

test.each([1, 3])("columns come out in the order of a long ranking that leaves rows out, on %i threads", (size) => {
  const length = 1_200_007;
  const rows = new Int32Array(1_100_001).map((_, i) => (i * 7919) % length);
  const memory = new Memory();
  const sweep = (loop, n, stride, args) => {
    for (let k = Math.ceil(n / stride); k > 0; k--) loop((k - 1) * stride, Math.min(k * stride, n), ...args);
    return true;
  };
  memory.lend({ threads: size, sweep, zeros() {}, fold() {}, free() {} });
  const [ranking, out] = [new Ranking("y", rows, new Float64Array(rows.length), memory), new Float64Array(rows.length)];
  for (const shift of [0.5, -3]) {
    const column = new Float64Array(length).map((_, row) => row + shift);
    reorder(ranking, column, out, 80);
    expect(out.findIndex((value, i) => value !== rows[i] + shift)).toBe(-1);
  }
});

test("domains are dealt from the whole, and one that overlaps them or has other sizes is weighed apart", () => {
  const length = 1_200_007;
  const rows = new Int32Array(1_100_001).map((_, i) => (i * 7919) % length);
  const whole = new Ranking("y", rows, new Float64Array(rows.length));
  const domains = whole.split(
    new Int32Array(length).map((_, row) => (row % 5) - 1),
    4,
  );
  const overlapping = whole.filter(new Uint8Array(length).map((_, row) => row % 2));
  domains[3].size = "children";
  const parts = Parts.among([...domains, overlapping, whole], length, 80);
  for (const shift of [0.5, -3]) {
    const asked = [];
    const weigh = parts.over((ranking) => {
      asked.push(ranking);
      return Float64Array.from(ranking.rows).map((row) => row + shift);
    });
    for (const own of [whole, ...domains, overlapping]) {
      const weights = weigh(own);
      expect(own.rows.findIndex((row, i) => weights[i] !== row + shift)).toBe(-1);
    }
    expect(asked.map(({ n }) => n)).toEqual([whole.n, domains[3].n, overlapping.n]);
  }
});
