import Decimal from "decimal.js";
import { expect, test } from "vitest";
import { fillLogs } from "./moments.loops.ts";

const Exact = Decimal.clone({ precision: 40 });
const exact = (x) => new Exact(`${x < 0 ? "-" : ""}0b${Math.abs(x).toString(2)}`);

test.each([1, 23_456.78, 1e9 + 0.5, 3e-7])("logs about %d are right to two units in the last place", (centre) => {
  const ratios = [
    ...Array.from({ length: 300 }, (_, i) => Math.exp(Math.sin(i + 1) * (i % 3 === 0 ? 30 : 0.75))),
    ...Array.from({ length: 50 }, (_, k) => [1 + 2 ** -(k + 1), 1 - 2 ** -(k + 2)]).flat(),
    ...[0.703125, 1.40625].flatMap((edge) => [edge, edge * (1 - 2 ** -52)]),
  ];
  const y = Float64Array.from(ratios, (ratio) => ratio * centre).sort();
  const logs = new Float64Array(y.length);
  fillLogs(0, y.length, logs, y, centre);
  const errors = [...y].map((value, i) => {
    const expected = exact(value).div(exact(centre)).ln();
    return exact(logs[i]).div(expected).sub(1).abs().toNumber();
  });
  expect(Math.max(...errors)).toBeLessThan(2 * Number.EPSILON);
});

test("the centre, zero and the ends of the range have their logs", () => {
  const logs = new Float64Array(4);
  fillLogs(0, 4, logs, Float64Array.of(0, 1e-305, 2, 1e305), 2);
  expect([...logs]).toEqual([-Infinity, Math.log(5e-306), 0, Math.log(5e304)]);
});
