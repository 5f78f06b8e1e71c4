import fc from "fast-check";
import { expect, test } from "vitest";
import { Ranking } from "../../sample/rows/ranking.ts";
import { PsuRows } from "./psu-rows.ts";
import { PsuSums } from "./psu-sums.ts";

const PSUS = 6;
const row = fc.record({
  y: fc.integer({ min: -5, max: 60 }),
  w: fc.integer({ min: 0, max: 4 }),
  psu: fc.nat(PSUS - 1),
});
const samples = fc.tuple(
  fc.array(row, { minLength: 1, maxLength: 400, size: "max" }),
  fc.array(fc.nat(3), { minLength: PSUS, maxLength: PSUS }),
);

function sumsOf(given, factors, unit = 1) {
  const rows = given.toSorted((a, b) => a.y - b.y);
  const ranking = new Ranking(
    "y",
    Int32Array.from(rows.keys()),
    Float64Array.from(rows, ({ y }) => y),
  );
  const [weights, psuOf] = [Float64Array.from(rows, ({ w }) => unit * w), Int32Array.from(rows, ({ psu }) => psu)];
  const own = new PsuRows(ranking, weights, psuOf, new Int32Array(PSUS).fill(-1));
  const sums = new PsuSums(
    own,
    Float64Array.from(own.psus, (psu) => factors[psu]),
  );
  return { sums, y: ranking.y, w: rows.map(({ w, psu }) => w * factors[psu]) };
}

test("whole weights give the sums and quantiles of the rows, exactly", () => {
  fc.assert(
    fc.property(samples, ([rows, factors]) => {
      const { sums, y, w } = sumsOf(rows, factors);
      const total = (term, end = w.length) => w.slice(0, end).reduce((sum, weight, i) => sum + weight * term(i), 0);
      for (const end of [0, 63, 64, 65, w.length >> 1, w.length].filter((end) => end <= w.length))
        expect([sums.weightOf(end), sums.totalOf(end) + 0]).toEqual([total(() => 1, end), total((i) => y[i], end)]);
      expect(sums.squares()).toBe(total((i) => w[i]));
      expect(sums.dot(y.map((value, i) => (w[i] > 0 ? value * value : Infinity)))).toBe(total((i) => y[i] ** 2));
      for (const p of sums.size > 0 ? [0, 0.25, 0.5, 0.875, 1] : [])
        expect(sums.quantile(p)).toBe(y.find((_, i) => w[i] > 0 && total(() => 1, i + 1) >= p * sums.size));
    }),
  );
});

test("the sums stand exactly still over rows of no weight", () => {
  fc.assert(
    fc.property(samples, ([rows, factors]) => {
      const { sums, w } = sumsOf(rows, factors, Math.PI);
      const moved = w.filter(
        (weight, i) =>
          weight === 0 && (sums.weightOf(i + 1) !== sums.weightOf(i) || sums.totalOf(i + 1) !== sums.totalOf(i)),
      );
      expect(moved).toEqual([]);
    }),
  );
});
