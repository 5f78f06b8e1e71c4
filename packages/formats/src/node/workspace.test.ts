import { LOOPS } from "@svyineq/core/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ThreadPool } from "./pool.ts";
import { CompiledWorkspace } from "./workspace.ts";

function workspaceOf(allowance) {
  const workspace = new CompiledWorkspace(
    new ThreadPool(1),
    new URL("../../../cli/bundle/loops.wasm", import.meta.url),
  );
  workspace.allowance = allowance;
  return workspace;
}

test("arrays do not overlap, and outlive the memory's growth", () => {
  const workspace = workspaceOf(80 << 20);
  const arrays = [3, 5_000_001, 1, 4_000_000].map((length, k) => workspace.zeros(Float64Array, length).fill(k + 1));
  expect(arrays.map((array) => workspace.fold(LOOPS.addUp, array.length, 1000, 0, [array]))).toEqual([
    3, 10_000_002, 3, 16_000_000,
  ]);
});

test("it gives no more than its allowance, and what is freed comes back as zeros", () => {
  const workspace = workspaceOf(1024);
  const first = workspace.zeros(Uint8Array, 1001).fill(7);
  expect(workspace.zeros(Uint8Array, 1)).toBeUndefined();
  workspace.free(first);
  const again = [workspace.zeros(Int32Array, 16), workspace.zeros(Float64Array, 120)];
  expect(again.map((array) => array.byteOffset - first.byteOffset)).toEqual([0, 64]);
  expect(again.map((array) => array.some(Boolean))).toEqual([false, false]);
  expect(workspace.zeros(Uint8Array, 1)).toBeUndefined();
});

test("it gives nothing beyond 4 GB, and its loops reach the far end", () => {
  const workspace = workspaceOf(Infinity);
  for (let k = 0; k < 3; k++) workspace.zeros(Uint8Array, 2 ** 30);
  const far = workspace.zeros(Float64Array, 5).fill(2);
  expect(far.byteOffset).toBeGreaterThan(3 * 2 ** 30);
  expect(workspace.fold(LOOPS.addUp, 5, 8, 0, [far])).toBe(10);
  expect(workspace.zeros(Uint8Array, 2 ** 30)).toBeUndefined();
});

test("it declines a loop that it does not have, and an array that lies elsewhere", () => {
  const workspace = workspaceOf(1024);
  const [own, other] = [workspace.zeros(Float64Array, 2).fill(1), Float64Array.of(1, 1)];
  expect(workspace.sweep(LOOPS.addScaled, 2, 8, [own, other, 1])).toBeUndefined();
  expect(workspace.sweep(() => own.fill(0), 2, 8, [own])).toBeUndefined();
  expect([...own]).toEqual([1, 1]);
});

test("each loop with vector instructions gives the bits that its JavaScript gives, at every length", () => {
  const workspace = workspaceOf(Infinity);
  const cell = fc.oneof(fc.double({ min: -1e6, max: 1e6, noNaN: true }), fc.constantFrom(0, 0.1, 1 / 3, -7.7));
  const rows = fc.array(fc.tuple(cell, cell, fc.nat(2)), { minLength: 1, maxLength: 140, size: "max" });
  function outcome(cells, zeros, sweep, fold) {
    const n = cells.length;
    const column = (Kind, k) =>
      Object.assign(
        zeros(Kind, n),
        cells.map((row) => row[k]),
      );
    const [y, w, units] = [column(Float64Array, 0), column(Float64Array, 1), column(Int32Array, 2)];
    const [u, totals, sums] = [n, 4, 12].map((length) => zeros(Float64Array, length));
    sweep(LOOPS.fillLine, n - 1, 1, u, y, 0.3, -1.1);
    sweep(LOOPS.addScaled, n, u, w, 0.7);
    sweep(LOOPS.copyCells, n >> 1, w, u, 0);
    sweep(LOOPS.sumRows, n, y, w, 0.1, sums, 0);
    sweep(LOOPS.scatter, n, u, w, units, totals, 1, sums, 3);
    sweep(LOOPS.scatter, n, y, w, units, totals, -1, sums, 3);
    const blocks = zeros(Float64Array, 12);
    sweep(LOOPS.gapBlocks, n - 1, blocks, y, w, zeros(Float64Array, 12).fill(0.2), 5.5);
    return [u, totals, sums, blocks, [fold(LOOPS.addUp, n, y), fold(LOOPS.addProducts, n, y, w)]].map((own) => [
      ...own,
    ]);
  }
  const same = (cells) => {
    const compiled = outcome(
      cells,
      (Kind, length) => workspace.zeros(Kind, length),
      (loop, n, ...args) => expect(workspace.sweep(loop, n, 1024, args)).toBe(true),
      (loop, n, ...args) => workspace.fold(loop, n, 1024, 0.5, args),
    );
    const plain = outcome(
      cells,
      (Kind, length) => new Kind(length),
      (loop, n, ...args) => n > 0 && loop(0, n, ...args),
      (loop, n, ...args) => loop(0, n, 0.5, ...args),
    );
    expect(compiled).toEqual(plain);
  };
  fc.assert(fc.property(rows, same), { seed: 3, numRuns: 400 });
});
